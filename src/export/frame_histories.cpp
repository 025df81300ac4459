#include "export/frame_histories.hpp"

#include "export/node_merger.hpp"
#include "model/errors.hpp"
#include "render/frame_arrays.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

/// The values of one facet in one frame.
struct FacetState {
  double time = 0;
  double overpressure = 0;
  double peak = 0;
  double impulse = 0;
};

/// Extends the curve to a point, by a path that adds the given positive impulse.
void extend_with_impulse(LoadCurve& curve, const PlotPoint& to, double impulse, double ceiling) {
  const PlotPoint from = curve.back();
  const double span = to.x - from.x;
  const double ends = max(from.y, 0) + max(to.y, 0);
  if (span <= 0 || (ends == 0 && impulse <= 0)) return extend(curve, to.x, to.y);
  if (ends > 0 && impulse <= ends * span / 2 &&
      (impulse <= ends * span / 4 || min(from.y, to.y) <= 0)) {
    // The impulse goes into a triangle at each end whose value is positive.
    const double width = 2 * impulse / ends;
    if (from.y > 0) extend(curve, from.x + width, 0);
    if (to.y > 0) extend(curve, to.x - width, 0);
    return extend(curve, to.x, to.y);
  }
  if (from.y < 0) extend(curve, from.x, 0);
  const double knee = 2 * impulse / span - ends / 2;
  if (knee <= ceiling) {
    extend(curve, from.x + span / 2, knee);
  } else {
    // The impulse goes under a flat top, with sides as steep as it needs.
    const double top = max(ceiling, impulse / span);
    const double side = min((top * span - impulse) / max(top - ends / 2, 1e-300), span / 2);
    extend(curve, from.x + side, top);
    extend(curve, to.x - side, top);
  }
  if (to.y < 0) extend(curve, to.x, 0);
  extend(curve, to.x, to.y);
}

/// Returns a curve through the frames that preserves the arrival time, the peak, and the positive
/// impulse up to each frame.
LoadCurve curve_through(std::span<const FacetState> frames, double arrival) {
  LoadCurve curve{{0, frames[0].overpressure}};
  double given = frames[0].impulse;
  for (std::size_t n = 1; n < frames.size(); ++n) {
    const FacetState& now = frames[n];
    // The impulse that a smeared front delivers before its arrival time is added after that time.
    if (now.time <= arrival || arrival < 0) {
      extend(curve, now.time, 0);
      continue;
    }
    const double impulse = max(now.impulse - std::exchange(given, now.impulse), 0);
    const bool arrives = arrival >= frames[n - 1].time;
    if (arrives || now.peak > frames[n - 1].peak * (1 + 1e-3)) {
      const double front = max(arrival, frames[n - 1].time);
      if (front > curve.back().x) extend(curve, front, curve.back().y);
      if (arrives || now.peak > now.overpressure) extend(curve, front, now.peak);
    }
    extend_with_impulse(curve, {now.time, now.overpressure}, impulse, now.peak);
  }
  return curve;
}

class FacetReader {
 public:
  /// No load acts after `end`, though later frames still show the last pressures.
  FacetReader(const SavedRun& run, double end)
      : run_(run), first_(run.folder / result_file::surface_frame(0)) {
    const std::size_t count = bodies_.size();
    states_.resize(count);
    for (int frame = 0; frame < std::ssize(run.frame_times); ++frame) {
      const std::filesystem::path path = run.folder / result_file::surface_frame(frame);
      const VtkReader file(path);
      const auto field = [&](const char* name) {
        const auto values = file.array<float>(name);
        if (values.size() != count || corners_.size() != count * corners_each_ ||
            obstacles_.size() != count)
          throw OutputError("cannot read " + path.string() + ": its arrays do not fit each other");
        return values;
      };
      const auto pressures = field("pressure");
      const auto peaks = field("peak_overpressure");
      const auto impulses = field("positive_impulse");
      const auto arrivals = field("arrival_time");
      arrivals_.assign(arrivals.begin(), arrivals.end());
      for (std::size_t n = 0; n < count; ++n) {
        const double ambient =
            run.outline.ambient_pressure.value_or(first_.array<float>("pressure")[n]);
        states_[n].push_back({min(run.frame_times[frame], end),
                              pressures[n] - static_cast<float>(ambient), peaks[n], impulses[n]});
      }
      if (run.frame_times[frame] >= end) break;
    }
  }

  void add_to(SurfaceHistories& found, bool with_bodies) const {
    const std::size_t first_obstacle = run_.bodies.size();
    const bool takes_walls = found.surfaces.front() == "walls";
    double reach = 0;
    for (const FloatVector& corner : corners_) reach = max(reach, length_of(corner));
    NodeMerger merger(found.nodes, 1e-6 * reach);
    for (std::size_t n = 0; n < bodies_.size(); ++n) {
      const std::size_t surface =
          bodies_[n] >= 0 ? bodies_[n] : first_obstacle + std::max(obstacles_[n], 0);
      if ((bodies_[n] < 0 && obstacles_[n] < 0 && !takes_walls) || surface >= found.surfaces.size())
        continue;
      if (bodies_[n] >= 0 && !with_bodies) continue;
      const bool is_shell =
          bodies_[n] >= 0 && run_.bodies[surface].is_thin && n + 1 < bodies_.size();
      const std::size_t back = n;
      if (is_shell) ++n;
      if (!is_shell && arrivals_[n] < 0) continue;
      FacetHistory facet{
          static_cast<int>(surface), {}, curve_through(states_[n], arrivals_[n]), is_shell};
      if (is_shell)
        facet.curve =
            sum_of(facet.curve, scaled(curve_through(states_[back], arrivals_[back]), -1));
      for (int c = 0; c < corners_each_; ++c) {
        const int node = merger.add(
            facet.surface, is_shell ? 0.5 * (corner(n, c) + corner(back, 3 - c)) : corner(n, c));
        if (std::ranges::count(facet.nodes, node) == 0) facet.nodes.push_back(node);
      }
      if (run_.dimension == 3)
        facet.area = area_vector({corner(n, 0), corner(n, 1), corner(n, 2), corner(n, 3)});
      if (std::ssize(facet.nodes) >= run_.dimension) found.facets.push_back(std::move(facet));
    }
  }

 private:
  Point corner(std::size_t facet, int index) const {
    const FloatVector& at = corners_[facet * corners_each_ + index];
    return {at[0], at[1], at[2]};
  }

  const SavedRun& run_;
  VtkReader first_;
  int corners_each_ = run_.dimension == 2 ? 2 : 4;
  std::span<const FloatVector> corners_ = first_.array<FloatVector>("position");
  std::span<const std::int32_t> bodies_ = first_.array<std::int32_t>("body");
  std::span<const std::int32_t> obstacles_ = first_.array<std::int32_t>("obstacle");
  std::vector<std::vector<FacetState>> states_;
  std::vector<double> arrivals_;
};

}  // namespace

void add_facets_from_frames(const SavedRun& run, bool with_bodies, SurfaceHistories& found) {
  if (!run.frame_times.empty() && run.has(result_file::surface_frame(0)))
    FacetReader(run, found.end).add_to(found, with_bodies);
}

}  // namespace shardwave

#include "export/body_forces.hpp"

#include <fmt/format.h>

#include "results/csv.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

/// The mean force on a body over one step.
struct ForceStep {
  double middle() const { return (start + end) / 2; }

  double start = 0;
  double end = 0;
  Point force{};
};

/// Reads the force on each body at each step. Where the gas has levels, the rows within one step of
/// the base grid repeat that step's mean, and are merged here.
std::vector<std::vector<ForceStep>> read_force_steps(const SavedRun& run) {
  CsvReader table(run.folder / result_file::history);
  const int time = table.column("time");
  std::vector<int> columns;
  columns.reserve(run.bodies.size());
  for (const SavedBody& body : run.bodies)
    columns.push_back(table.column("coupling_force_x", body.name));
  std::vector<std::vector<ForceStep>> bodies(columns.size());
  double before = HUGE_VAL;
  while (time >= 0 && table.next_row()) {
    const double now = table.number(time);
    const double start = std::exchange(before, now);
    for (std::size_t b = 0; b < bodies.size() && now > start; ++b) {
      if (columns[b] < 0) continue;
      const Point force =
          make_vec<3>([&](int k) { return k < run.dimension ? table.number(columns[b] + k) : 0; });
      std::vector<ForceStep>& steps = bodies[b];
      if (force != Point{} && !steps.empty() && steps.back().force == force) {
        steps.back().end = now;
      } else {
        steps.push_back({start, now, force});
      }
    }
  }
  return bodies;
}

/// The sum of a body's exported loads, at the middles of its steps.
class ExportedForce {
 public:
  explicit ExportedForce(std::span<const ForceStep> steps)
      : steps_(steps), jumps_(steps.size() + 1) {}

  /// Each straight piece of the curve is added where it starts, and taken away where it ends.
  void add(const LoadCurve& curve, const Point& direction) {
    impulse += impulse_of(curve) * direction;
    gross_peak += peak_of(curve) * norm(direction);
    gross_impulse += abs(impulse_of(curve)) * norm(direction);
    std::size_t first = 0;
    for (std::size_t n = 1; n < curve.size(); ++n) {
      const std::size_t last =
          std::ranges::lower_bound(steps_, curve[n].x, {}, &ForceStep::middle) - steps_.begin();
      if (last == first) continue;
      const double slope = (curve[n].y - curve[n - 1].y) / (curve[n].x - curve[n - 1].x);
      const Vec<Point, 2> line{(curve[n].y - slope * curve[n].x) * direction, slope * direction};
      jumps_[std::exchange(first, last)] += line;
      jumps_[last] -= line;
    }
  }

  std::vector<Point> forces() const {
    std::vector<Point> found(steps_.size());
    Vec<Point, 2> line{};
    for (std::size_t n = 0; n < found.size(); ++n) {
      line += jumps_[n];
      found[n] = line[0] + steps_[n].middle() * line[1];
    }
    return found;
  }

  Point impulse{};
  /// These sums are of magnitudes, so that the loads on opposite faces do not cancel.
  double gross_peak = 0;
  double gross_impulse = 0;

 private:
  std::span<const ForceStep> steps_;
  /// The change at each step in the intercept and the slope of the force.
  std::vector<Vec<Point, 2>> jumps_;
};

/// Returns the largest error in the peak or the impulse of any component, as a share of the whole
/// force's.
double relative_error(std::span<const ForceStep> steps, const ExportedForce& exported) {
  const std::vector<Point> forces = exported.forces();
  Point impulse{};
  Point peak{};
  Point exported_peak{};
  for (std::size_t n = 0; n < steps.size(); ++n) {
    impulse += (steps[n].end - steps[n].start) * steps[n].force;
    for (int k = 0; k < 3; ++k) {
      peak[k] = max(peak[k], abs(steps[n].force[k]));
      exported_peak[k] = max(exported_peak[k], abs(forces[n][k]));
    }
  }
  // Where faces cancel, as around a charge in a box, the net force is too small a scale for the
  // error. This share of the gross load is then used.
  constexpr double least_share = 0.01;
  return max(
      norm(exported_peak - peak) / max(norm(peak), least_share * exported.gross_peak),
      norm(exported.impulse - impulse) / max(norm(impulse), least_share * exported.gross_impulse));
}

ForceCurves remainder_of(std::span<const ForceStep> steps, const ExportedForce& exported,
                         double end) {
  constexpr std::size_t most_samples = 4096;
  const std::vector<Point> forces = exported.forces();
  ForceCurves curves;
  for (int k = 0; k < 3; ++k) {
    // Like the facets' curves, it keeps its last value up to the end of the loads.
    ThinnedHistory history;
    for (std::size_t n = 0; n < steps.size() && steps[n].middle() < end; ++n) {
      history.add_step(steps[n].start, steps[n].end - steps[n].start,
                       steps[n].force[k] - forces[n][k], most_samples);
    }
    curves[k] = ended_at(curve_of(history.samples_until(min(steps.back().end, end))), end);
  }
  return curves;
}

}  // namespace

void match_body_forces(const SavedRun& run, SurfaceHistories& loads) {
  // The tolerance leaves a margin within the 3% that docs/export.md promises.
  constexpr double tolerable = 0.02;
  // A 2D frame does not give the thickness of its facets.
  if (!run.has(result_file::history) || (run.dimension == 2 && !loads.is_recorded)) return;
  const std::vector<std::vector<ForceStep>> bodies = read_force_steps(run);
  for (int b = 0; b < std::ssize(bodies); ++b) {
    const std::vector<ForceStep>& steps = bodies[b];
    if (std::ranges::all_of(steps, [](const ForceStep& step) { return step.force == Point{}; }))
      continue;
    ExportedForce exported(steps);
    for (const FacetHistory& facet : loads.facets) {
      if (facet.surface == b) exported.add(facet.curve, -facet.area);
    }
    for (const BeamHistory& beam : loads.beams) {
      for (int k = 0; k < 3 && beam.surface == b; ++k)
        exported.add(beam.force[k], make_vec<3>([&](int j) { return j == k ? 1.0 : 0.0; }));
    }
    const bool has_faces = run.coupling_method == "surface" || run.coupling_method == "empirical";
    const char* cause =
        loads.is_recorded ? "The rest acts along its faces, or on parts that turned or broke off"
        : has_faces       ? "This run recorded no load histories: run the case again to have them"
                          : "Only coupling.method = \"surface\" gives the pressures on its faces";
    if (exported.gross_peak == 0) {
      loads.warnings.push_back(
          fmt::format("{} took a load that is not exported. {}", loads.surfaces[b], cause));
    } else if (const double error = relative_error(steps, exported); error > tolerable) {
      // Frames do not say when a peak came, so the difference from them would be mostly spikes.
      if (loads.is_recorded) loads.remainders[b] = remainder_of(steps, exported, loads.end);
      loads.warnings.push_back(fmt::format(
          "the pressures on {} miss its force in history.csv by {:.0f}%{}. {}", loads.surfaces[b],
          100 * error,
          loads.is_recorded ? ", so nodal forces spread evenly over it make up the difference" : "",
          cause));
    }
  }
}

}  // namespace shardwave

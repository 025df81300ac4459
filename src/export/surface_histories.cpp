#include "export/surface_histories.hpp"

#include <fmt/format.h>

#include <set>

#include "export/frame_histories.hpp"
#include "export/node_merger.hpp"
#include "model/errors.hpp"
#include "results/csv.hpp"
#include "results/folder.hpp"
#include "results/load_file.hpp"

namespace shardwave {
namespace {

std::vector<PanelHistory> read_panel_histories(const SavedRun& run) {
  std::vector<PanelHistory> panels;
  for (const SavedGauge& panel : run.panels) {
    CsvReader table(run.folder / result_file::panels);
    const int time = table.column("time");
    const int value = table.column("overpressure", panel.name);
    if (time < 0 || value < 0)
      throw OutputError("cannot read " + (run.folder / result_file::panels).string() +
                        ": it lacks a column");
    LoadCurve curve;
    while (table.next_row()) extend(curve, table.number(time), table.number(value));
    if (!curve.empty()) panels.push_back({panel.name, thinned(curve)});
  }
  return panels;
}

std::vector<std::string> name_surfaces(const SavedRun& run) {
  std::vector<std::string> names;
  names.reserve(run.bodies.size());
  for (const SavedBody& body : run.bodies) names.push_back("body " + body.name);
  for (const auto& [key, name] : run.outline.values) {
    if (key.starts_with("obstacle.") && key.ends_with(".name")) names.push_back("obstacle " + name);
  }
  // The walls of the gas are the structure only where there is no other.
  if (names.empty()) names.emplace_back("walls");
  return names;
}

double end_of_loads(const SavedRun& run) {
  for (const auto& [key, value] : run.outline.values) {
    if (key == "gas.end") return min(run.time, std::strtod(value.c_str(), nullptr));
  }
  return run.time;
}

void add_recorded_loads(const SavedRun& run, const BodyLoads& record, SurfaceHistories& found) {
  double reach = 0;
  for (const LoadChannel& channel : record.channels) {
    for (const Point& corner : channel.corners) reach = max(reach, norm(corner));
  }
  NodeMerger merger(found.nodes, 1e-6 * reach);
  std::span<const LoadSample> samples = record.samples;
  const auto take_curve = [&](const LoadChannel& channel) {
    return curve_of(
        std::exchange(samples, samples.subspan(channel.samples)).first(channel.samples));
  };
  for (std::size_t n = 0; n < record.channels.size();) {
    const LoadChannel& channel = record.channels[n];
    const std::size_t count = channel.is_beam != 0 ? 3 : 1;
    if (channel.body < 0 || channel.body >= std::ssize(run.bodies) ||
        n + count > record.channels.size())
      throw OutputError("cannot read " + (run.folder / result_file::body_loads).string() +
                        ": it is not of this run");
    ForceCurves curves;
    for (std::size_t k = 0; k < count; ++k) curves[k] = take_curve(record.channels[n++]);
    if (channel.is_beam != 0 && std::ranges::all_of(curves, &LoadCurve::empty)) continue;
    const auto body = static_cast<int>(channel.body);
    std::vector<int> nodes;
    for (const Point& corner : channel.corners) {
      const int node = merger.add(body, corner);
      if (std::ranges::count(nodes, node) == 0) nodes.push_back(node);
    }
    if (channel.is_beam != 0) {
      found.beams.push_back({body, nodes, std::move(curves)});
    } else if (std::ssize(nodes) >= run.dimension) {
      found.facets.push_back(
          {body, nodes, std::move(curves[0]), run.bodies[body].is_thin, -channel.direction});
    }
  }
}

/// Measures how much load remained at the end, over curves that have the same unit.
class LoadAtEnd {
 public:
  void add(const LoadCurve& curve, double end) {
    const auto first = std::ranges::find_if(curve, [](const PlotPoint& at) { return at.y != 0; });
    if (first == curve.end() || first->x > end) return;
    peak_ = max(peak_, peak_of(curve));
    impulse_ = max(impulse_, abs(impulse_of(curve)));
    const double last = value_on(curve, end);
    if (last == 0) return;
    // The value shortly before the end is also used, so that a load which is just crossing zero
    // does not seem to be over.
    const double duration = end - first->x;
    const double level = max(abs(last), abs(value_on(curve, end - duration / 20)));
    level_ = max(level_, level);
    impulse_to_come_ = max(impulse_to_come_, level * duration);
  }

  /// Returns whether the remaining load exceeds 2% of the peak, or would add a tenth to the impulse
  /// if it lasted as long again.
  bool matters() const { return level_ > 0.02 * peak_ || impulse_to_come_ > 0.1 * impulse_; }

 private:
  double peak_ = 0;
  double impulse_ = 0;
  double level_ = 0;
  double impulse_to_come_ = 0;
};

/// Ends every curve at zero. Returns the names of the surfaces whose load that cuts short.
std::set<std::string> end_curves(SurfaceHistories& loads) {
  std::map<std::pair<std::string, bool>, LoadAtEnd> left;
  const auto end = [&](const std::string& name, bool is_force, LoadCurve& curve) {
    left[{name, is_force}].add(curve, loads.end);
    curve = ended_at(std::move(curve), loads.end);
  };
  for (PanelHistory& panel : loads.panels) end("panel " + panel.name, false, panel.curve);
  for (FacetHistory& facet : loads.facets) end(loads.surfaces[facet.surface], false, facet.curve);
  for (BeamHistory& beam : loads.beams) {
    for (LoadCurve& curve : beam.force) end(loads.surfaces[beam.surface], true, curve);
  }
  std::set<std::string> names;
  for (const auto& [key, load] : left) {
    if (load.matters()) names.insert(key.first);
  }
  return names;
}

}  // namespace

SurfaceHistories read_surface_histories(const SavedRun& run) {
  SurfaceHistories found;
  found.panels = read_panel_histories(run);
  found.surfaces = name_surfaces(run);
  found.end = end_of_loads(run);
  found.is_recorded = run.has(result_file::body_loads);
  if (!found.is_recorded || found.surfaces.size() > run.bodies.size())
    add_facets_from_frames(run, !found.is_recorded, found);
  const char* ended = found.end < run.time ? "gas" : "run";
  const char* key = found.end < run.time ? "gas.end" : "time.end";
  if (found.is_recorded) {
    const BodyLoads record = read_load_file(run.folder / result_file::body_loads);
    add_recorded_loads(run, record, found);
    if (record.last_arrival > run.time) {
      found.warnings.push_back(fmt::format(
          "the run ended before the blast had reached every face, at {:.4g} s, so the exported "
          "loads are too low. Raise time.end, or leave it out",
          record.last_arrival));
    }
  }
  if (const std::set<std::string> cut = end_curves(found); !cut.empty()) {
    found.warnings.push_back(fmt::format(
        "the {} ended at {:.4g} s, while the load still acted on {}. The exported curves drop to "
        "zero there, and lack the rest of the impulse. Raise {}",
        ended, found.end, fmt::join(cut, ", "), key));
  }
  return found;
}

}  // namespace shardwave

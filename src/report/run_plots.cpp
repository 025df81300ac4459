#include "report/run_plots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "results/csv.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

/// Turns a column's value in each row, at x, into that of a curve.
using CurveRule = std::function<double(double x, double value)>;

CurveRule change_since_start() {
  return [start = std::optional<double>()](double, double value) mutable {
    if (!start) start = value;
    return value - *start;
  };
}

/// Returns the rule for the running integral ∫ (value − base) dx, by the trapezoidal rule.
CurveRule integral_above(double base) {
  return [base, sum = 0.0, last = std::optional<PlotPoint>()](double x, double value) mutable {
    if (last) sum += (x - last->x) * ((value + last->y) / 2 - base);
    last = {x, value};
    return sum;
  };
}

/// Plots of the columns of one CSV file, which is read once for all of them.
class TablePlots {
 public:
  TablePlots(const std::filesystem::path& path, PlotAxis x) : table(path), x_(std::move(x)) {}

  /// Starts a plot, which `read` adds to `group`. A curve that stays within `noise` of zero is left
  /// out.
  void begin_plot(std::vector<Plot>& group, const std::string& title, const PlotAxis& y,
                  double noise = 0) {
    plots_.push_back({&group, {title, x_, y, {}}, noise, {}});
  }

  /// Adds a column, if the table has it, to the latest plot.
  void add_curve(const std::string& label, std::string_view name, std::string_view owner = {},
                 CurveRule rule = {}) {
    const int column = table.column(name, owner);
    if (column >= 0) plots_.back().sources.push_back({label, column, std::move(rule), {}});
  }

  /// Adds the x, y and z columns of a vector. A 2D table has no z column, which is then skipped.
  void add_components(std::string_view name, const std::string& owner) {
    for (const char axis : {'x', 'y', 'z'}) {
      add_curve(fmt::format("{}{}{}", owner, owner.empty() ? "" : ", ", axis),
                fmt::format("{}_{}", name, axis), owner);
    }
  }

  /// Reads the file. `visit_row` is called at each row, and returns its x.
  void read(const std::function<double()>& visit_row) {
    while (table.next_row()) {
      const double x = visit_row();
      for (Pending& plot : plots_) {
        for (Source& source : plot.sources) {
          const double value = table.number(source.column);
          source.curve.add({x, source.rule ? source.rule(x, value) : value});
        }
      }
    }
    for (Pending& plot : plots_) finish(plot);
  }

  Point vector_at(int first_column, int dimension) const {
    return make_vec<3>(
        [&](int axis) { return axis < dimension ? table.number(first_column + axis) : 0; });
  }

  CsvReader table;

 private:
  struct Source {
    std::string label;
    int column;
    CurveRule rule;
    ThinnedCurve curve;
  };

  struct Pending {
    std::vector<Plot>* group;
    Plot plot;
    double noise;
    std::vector<Source> sources;
  };

  static void finish(Pending& pending) {
    for (const Source& source : pending.sources) {
      PlotCurve curve{source.label, source.curve.points()};
      if (curve.peak() > pending.noise) pending.plot.curves.push_back(std::move(curve));
    }
    if (!pending.plot.curves.empty()) pending.group->push_back(std::move(pending.plot));
  }

  PlotAxis x_;
  std::vector<Pending> plots_;
};

void read_gauge_plots(const SavedRun& run, std::vector<Plot>& group) {
  TablePlots plots(run.folder / result_file::gauges, {"time", "s"});
  const auto add_gauges = [&](const CurveRule& rule) {
    for (const SavedGauge& gauge : run.gauges) {
      plots.add_curve(gauge.name, "pressure", gauge.name, rule);
    }
  };
  if (const std::optional<double> ambient = run.outline.ambient_pressure) {
    plots.begin_plot(group, "Overpressure at the gauges", {"overpressure", "Pa"}, -1);
    add_gauges([base = *ambient](double, double pressure) { return pressure - base; });
    plots.begin_plot(group, "Impulse at the gauges", {"impulse", "Pa·s"}, 1e-12);
    add_gauges(integral_above(*ambient));
  } else {
    plots.begin_plot(group, "Pressure at the gauges", {"absolute pressure", "Pa"});
    add_gauges({});
  }
  plots.read([&, time = plots.table.column("time")] { return plots.table.number(time); });
}

void read_panel_plots(const SavedRun& run, std::vector<Plot>& group) {
  TablePlots plots(run.folder / result_file::panels, {"time", "s"});
  const auto add_panels = [&](const CurveRule& rule) {
    for (const SavedGauge& panel : run.panels)
      plots.add_curve(panel.name, "overpressure", panel.name, rule);
  };
  plots.begin_plot(group, "Overpressure on the panels", {"overpressure", "Pa"}, -1);
  add_panels({});
  plots.begin_plot(group, "Impulse on the panels", {"impulse", "Pa·s"}, 1e-12);
  add_panels(integral_above(0));
  plots.read([&, time = plots.table.column("time")] { return plots.table.number(time); });
}

void add_body_plots(TablePlots& plots, const SavedRun& run, std::vector<Plot>& group) {
  plots.begin_plot(group, "Displacement of the trackers", {"displacement", "m"},
                   rounding_noise::displacement);
  for (const std::string& tracker : run.trackers) plots.add_components("displacement", tracker);
  const auto add = [&](const char* title, const PlotAxis& axis, double noise, const char* name) {
    plots.begin_plot(group, title, axis, noise);
    for (const SavedBody& body : run.bodies) plots.add_components(name, body.name);
  };
  add("Force of the gas on each body", {"force", "N"}, rounding_noise::force, "coupling_force");
  add("Reaction of the supports on each body", {"force", "N"}, rounding_noise::force, "reaction");
  add("Displacement of each body's centre", {"displacement", "m"}, rounding_noise::displacement,
      "displacement");
  add("Velocity of each body's centre", {"velocity", "m/s"}, rounding_noise::velocity, "velocity");
  plots.begin_plot(group, "Broken bonds", {"bonds", ""});
  plots.add_curve("", "broken_bonds");
  plots.begin_plot(group, "Mass loss", {"mass loss", "%"});
  plots.add_curve("", "mass_loss");
}

void add_energy_plots(TablePlots& plots, std::vector<Plot>& group) {
  // The gas gets a plot of its own, since its energy often dwarfs that of the bodies.
  plots.begin_plot(group, "Energy of the gas", {"energy", "J"});
  plots.add_curve("change", "gas_energy", {}, change_since_start());
  plots.add_curve("inflow", "energy_inflow");
  plots.add_curve("afterburning", "afterburn_energy");
  plots.begin_plot(group, "Energy of the bodies", {"energy", "J"});
  plots.add_curve("kinetic", "solid_kinetic_energy");
  plots.add_curve("internal", "solid_internal_energy");
  plots.add_curve("coupling dissipation", "coupling_dissipation");
  plots.add_curve("external work", "external_work");
  plots.begin_plot(group, "Energy error", {"share of the energy in play", "%"});
  plots.add_curve("", "energy_error");
}

void read_history_plots(const SavedRun& run, RunPlots& result) {
  TablePlots plots(run.folder / result_file::history, {"time", "s"});
  add_body_plots(plots, run, result.bodies);
  add_energy_plots(plots, result.energy);

  const CsvReader& table = plots.table;
  std::vector<std::pair<int, Peak*>> vectors;
  for (std::size_t body = 0; body < run.bodies.size(); ++body) {
    vectors.emplace_back(table.column("coupling_force_x", run.bodies[body].name),
                         &result.forces[body]);
  }
  for (std::size_t tracker = 0; tracker < run.trackers.size(); ++tracker) {
    vectors.emplace_back(table.column("displacement_x", run.trackers[tracker]),
                         &result.tracker_displacements[tracker]);
  }
  const int time = table.column("time");
  const int error = table.column("energy_error");
  plots.read([&] {
    const double now = table.number(time);
    result.energy_error.add(now, table.number(error));
    for (const auto& [column, peak] : vectors) {
      peak->add(now, norm(plots.vector_at(column, run.dimension)));
    }
    return now;
  });
}

void read_line_plots(const SavedRun& run, const std::string& line, std::vector<Plot>& group) {
  TablePlots plots(run.folder / result_file::line(line), {"distance along the line", "m"});
  plots.begin_plot(group, "Pressure along " + line, {"absolute pressure", "Pa"});
  plots.add_curve("", "pressure");
  plots.begin_plot(group, "Density along " + line, {"density", "kg/m³"});
  plots.add_curve("", "density");
  plots.begin_plot(group, "Velocity along " + line, {"velocity", "m/s"}, rounding_noise::velocity);
  plots.add_components("velocity", "");
  std::optional<Point> start;
  plots.read([&] {
    const Point point = plots.vector_at(0, run.dimension);
    if (!start) start = point;
    return norm(point - *start);
  });
}

}  // namespace

RunPlots read_run_plots(const SavedRun& run) {
  RunPlots plots;
  plots.forces.resize(run.bodies.size());
  plots.tracker_displacements.resize(run.trackers.size());
  if (!run.gauges.empty()) read_gauge_plots(run, plots.gas);
  if (!run.panels.empty()) read_panel_plots(run, plots.panels);
  read_history_plots(run, plots);
  for (int line = 0; line < std::min<int>(most_plotted_lines, std::ssize(run.lines)); ++line) {
    if (run.has(result_file::line(run.lines[line])))
      read_line_plots(run, run.lines[line], plots.gas);
  }
  return plots;
}

}  // namespace shardwave

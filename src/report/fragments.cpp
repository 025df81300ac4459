#include "report/fragments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "render/frame_arrays.hpp"
#include "render/scale.hpp"
#include "render/scene.hpp"
#include "results/csv.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

struct SavedPiece {
  std::size_t body = 0;
  double mass = 0;
  double speed = 0;
  bool lone = false;
  /// Where the piece lands. It is unset without gravity, and for a piece that stays where it is.
  std::optional<Point> landing{};
};

/// Returns the pieces in the file's order, which is heaviest first, and adds the first few to the
/// table `heaviest`.
std::vector<SavedPiece> read_pieces(const SavedRun& run, TableRows& heaviest) {
  constexpr std::size_t rows_shown = 10;
  std::map<std::string, std::size_t> body_named;
  for (std::size_t body = 0; body < run.bodies.size(); ++body) {
    // The table puts an apostrophe before a name that a spreadsheet would take for a formula.
    body_named.emplace("'" + run.bodies[body].name, body);
    body_named[run.bodies[body].name] = body;
  }
  CsvReader table(run.folder / result_file::fragments);
  const int name = table.column("body");
  const int nodes = table.column("nodes");
  const int mass = table.column("mass");
  const int velocity = table.column("velocity_x");
  const int landing = table.column("landing_x");
  const int center = table.column("x");
  const auto point_at = [&](int column) {
    return make_vec<3>(
        [&](int axis) { return axis < run.dimension ? table.number(column + axis) : 0; });
  };
  std::vector<SavedPiece> pieces;
  while (table.next_row()) {
    const double speed = norm(point_at(velocity));
    const SavedPiece piece{body_named.at(table.text(name)), table.number(mass), speed,
                           table.number(nodes) == 1};
    if (!(piece.mass > 0) || !std::isfinite(speed)) continue;
    pieces.push_back(piece);
    if (landing >= 0 && point_at(landing) != point_at(center))
      pieces.back().landing = point_at(landing);
    if (pieces.size() > rows_shown) continue;
    heaviest.push_back({table.text(table.column("id")), run.bodies[piece.body].name,
                        display_count(std::llround(table.number(nodes))),
                        display_quantity(piece.mass, "kg"), display_quantity(speed, "m/s"),
                        display_quantity(table.number(table.column("kinetic_energy")), "J")});
  }
  return pieces;
}

PlotAxis fragment_mass_axis() { return {"fragment mass", "kg", true}; }

/// Plots the cumulative distribution of mass, with a step at each fragment's mass.
Plot mass_distribution(const std::vector<SavedPiece>& pieces, double total_mass) {
  ThinnedCurve curve;
  double lighter = 0;
  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
    curve.add({piece->mass, lighter / total_mass});
    lighter += piece->mass;
    curve.add({piece->mass, lighter / total_mass});
  }
  return {"Fragment mass distribution",
          fragment_mass_axis(),
          {"cumulative share of mass", "%"},
          {{"", curve.points()}}};
}

/// Plots a histogram of speed. It is a density, so that it can be overlaid on one with other bins.
Plot speed_distribution(const std::vector<SavedPiece>& pieces, double total_mass) {
  const double fastest = std::ranges::max(pieces, {}, &SavedPiece::speed).speed;
  const double width = round_step(std::max(fastest, 1e-3) / 40);
  std::vector<double> shares(static_cast<std::size_t>(fastest / width) + 1);
  for (const SavedPiece& piece : pieces) {
    shares[static_cast<std::size_t>(piece.speed / width)] += piece.mass / total_mass / width;
  }
  std::vector<PlotPoint> outline{{0, 0}};
  for (std::size_t bin = 0; bin < shares.size(); ++bin) {
    outline.insert(outline.end(), {{bin * width, shares[bin]}, {(bin + 1) * width, shares[bin]}});
  }
  outline.push_back({outline.back().x, 0});
  return {"Fragment speeds",
          {"speed", "m/s"},
          {"share of mass per m/s", "%"},
          {{"", outline}},
          PlotMarks::areas};
}

/// Plots speed against mass. To keep the page small, only one dot is kept in each cell of a grid
/// over the plot.
Plot mass_against_speed(const std::vector<SavedPiece>& pieces) {
  constexpr double cells = 80;
  const double fastest = std::max(std::ranges::max(pieces, {}, &SavedPiece::speed).speed, 1e-9);
  const double lightest = pieces.back().mass;
  const double span = std::max(std::log(pieces.front().mass / lightest), 1.0);
  std::set<std::pair<long, long>> taken;
  std::vector<PlotPoint> dots;
  for (const SavedPiece& piece : pieces) {
    const std::pair cell{std::lround(cells * std::log(piece.mass / lightest) / span),
                         std::lround(cells * piece.speed / fastest)};
    if (taken.insert(cell).second) dots.push_back({piece.mass, piece.speed});
  }
  return {"Fragment speed against mass",
          fragment_mass_axis(),
          {"speed", "m/s"},
          {{"", dots}},
          PlotMarks::dots};
}

/// Plots where the pieces land, seen from above.
Plot landing_plan(const SavedRun& run, const std::vector<SavedPiece>& pieces) {
  constexpr std::size_t most_dots = 2000;
  Box box{filled<Point>(HUGE_VAL), filled<Point>(-HUGE_VAL)};
  std::vector<Point> landings;
  for (const SavedPiece& piece : pieces) {
    if (!piece.landing || landings.size() == most_dots) continue;
    landings.push_back(*piece.landing);
    grow_to_hold(box, *piece.landing, 0);
  }
  const Point size = box.max - box.min;
  const int up = size[2] == 0 && run.dimension == 3 ? 2 : size[1] == 0 ? 1 : 0;
  const int first = up == 0 ? 1 : 0;
  const int second = up == 2 ? 1 : 2;
  const auto on_ground = [&](const std::vector<Point>& points) {
    std::vector<PlotPoint> dots(points.size());
    std::ranges::transform(points, dots.begin(), [&](const Point& at) {
      return PlotPoint{at[first], at[second]};
    });
    return dots;
  };
  Plot plan{"Where the pieces land, from above",
            {std::string(1, "xyz"[first]), "m"},
            {std::string(1, "xyz"[second]), "m"},
            {},
            PlotMarks::dots};
  if (landings.empty()) return plan;
  plan.curves.push_back({fmt::format("the {} heaviest pieces", display_count(std::ssize(landings))),
                         on_ground(landings)});
  if (!run.outline.charges.empty())
    plan.curves.push_back({"charge", on_ground(run.outline.charges)});
  if (run.frame_times.empty()) return plan;
  const SolidArrays start(run.folder, 0);
  std::vector<Point> footprint;
  for (std::size_t n = 0; n < start.count; n += 1 + start.count / 400)
    footprint.push_back(start.position[n]);
  plan.curves.push_back({"bodies at the start", on_ground(footprint), 6});
  return plan;
}

}  // namespace

FragmentDigest digest_fragments(const SavedRun& run) {
  FragmentDigest digest;
  if (run.bodies.empty() || !run.has(result_file::fragments)) return digest;
  std::vector<SavedPiece> pieces = read_pieces(run, digest.heaviest);
  digest.bodies.resize(run.bodies.size());
  for (const SavedPiece& piece : pieces) {
    BodyPieces& body = digest.bodies[piece.body];
    ++body.count;
    body.mass += piece.mass;
    body.heaviest = std::max(body.heaviest, piece.mass);
  }
  std::erase_if(pieces, [&](const SavedPiece& piece) {
    return digest.bodies[piece.body].count == 1 || !run.outline.bodies[piece.body].can_break;
  });
  if (pieces.empty()) return digest;

  double total_mass = 0;
  for (const SavedPiece& piece : pieces) {
    total_mass += piece.mass;
    digest.lone_nodes += piece.lone ? 1 : 0;
    if (!piece.lone) digest.top_speed = std::max(digest.top_speed, piece.speed);
  }
  digest.count = std::ssize(pieces);
  digest.plots = {mass_distribution(pieces, total_mass), speed_distribution(pieces, total_mass),
                  mass_against_speed(pieces), landing_plan(run, pieces)};
  return digest;
}

}  // namespace shardwave

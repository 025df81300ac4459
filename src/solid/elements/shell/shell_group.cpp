#include "solid/elements/shell/shell_group.hpp"

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "materials/continuum/crack_band.hpp"
#include "model/mesh.hpp"
#include "parallel/row_order.hpp"

namespace shardwave {
namespace {

/// The minimum of a field over a shell, from samples no further apart than the field's cells.
double weakest_in(const std::array<Point, 4>& at, const WeibullField& field, double cell) {
  const auto count = [&](const Point& side) {
    return static_cast<int>(min(std::ceil(norm(side) / cell - 1e-6), 64));
  };
  const int across = std::max(count(at[1] - at[0]), 1);
  const int up = std::max(count(at[3] - at[0]), 1);
  double least = HUGE_VAL;
  for (int n = 0; n < across * up; ++n) {
    const int row = n / across;
    const double s = (n % across + 0.5) / across;
    const double t = (row + 0.5) / up;
    least = min(least,
                field((1 - t) * ((1 - s) * at[0] + s * at[1]) + t * ((1 - s) * at[3] + s * at[2])));
  }
  return least;
}

}  // namespace

Layup layup_of(const Body& body, int material) {
  Layup layup(body.layup(material), body.points);
  double thinnest = HUGE_VAL;
  for (const ThinElement& element : body.mesh->thin.elements)
    thinnest = element.is_beam() ? thinnest : min(thinnest, element.thickness);
  for (const BarSheet& sheet : body.bar_sheets) layup.add_bars(sheet, thinnest);
  return layup;
}

ShellGeometry<double> first_geometry(const std::array<Point, 4>& corners) {
  // With no second direction, the first axis lies along ξ.
  return {{corners[0], corners[1], corners[2], corners[3]},
          {Vec<double, 2>{1, 0}, Vec<double, 2>{}}};
}

ShellGroup::ShellGroup(const Nodes<3>& nodes, const Patches& patches, Layup layup,
                       std::vector<int> members)
    : patches_(patches),
      layup_(std::move(layup)),
      members_(std::move(members)),
      primaries_(blocks() * block_size),
      state_(primaries_.size() * layup_.rows) {
  first_axes_.resize(layup_.smears_cracks ? primaries_.size() : 0);
  // The unused lanes of the last block repeat the last element.
  parallel_for_each(std::ssize(primaries_), [&](int e) {
    const Patch& own = patch(std::min(e, count() - 1));
    const auto shape = first_geometry(corners_of(own, [&](int i) { return nodes.position(i); }));
    if (layup_.smears_cracks) first_axes_[e] = shape.axes;
    for (int k = 0; k < 4; ++k) at(e, ShellRow::dual + k) = shape.dual[k / 2][k % 2];
    at(e, ShellRow::mass) = own.mass * own.lightest_corner();
    at(e, ShellRow::rotary_inertia) = own.rotary_inertia;
    at(e, ShellRow::first_thickness) = at(e, ShellRow::thickness) = own.thickness;
    at(e, ShellRow::triangle) = own.corners == 3 ? 1 : 0;
    at(e, ShellRow::in_use) = e < count() ? 1 : 0;
    // The frequency has a floor, as interlayers stay stiff and torn elements regain their
    // stiffness.
    const bool slips = own.slip_inertia > 0;
    at(e, ShellRow::stiffness_floor) =
        slips ? own.slip_stiffness / own.slip_inertia : square(patches.frequencies[own.body] / 2);
    at(e, ShellRow::slip_inverse_inertia) =
        slips ? 2 * layup_.slip_bending / (layup_.bending * own.slip_inertia) : 0;
    at(e, ShellRow::stiffness_cap) = e < count() ? 1e100 : square(patches.frequencies[own.body]);
    for (const Ply& ply : layup_.plies) at(e, ply.row) = 1;
    for (const BarPly& bars : layup_.bars) {
      const Point way = product(shape.axes, layup_.sheet_of(bars).direction);
      at(e, bars.row) = layup_.sheet_of(bars).thicknesses[own.element] * shape.area;
      for (int k = 0; k < 3; ++k)
        at(e, bars.row + BarPly::direction + k) = way[k % 2] * way[k == 0 ? 0 : 1];
    }
    refresh(nodes, e, own);
  });
}

void ShellGroup::refresh(const Nodes<3>& nodes, int element, const Patch& own) {
  at(element, ShellRow::membrane_left) = at(element, ShellRow::bending_left) = 1;
  for (int row = ShellRow::shear; row < ShellRow::count; ++row) at(element, row) = 0;
  const auto start = corners_of(own, [&](int i) { return nodes.reference.vec<3>(i); });
  int layer = 0;
  for (const Ply& ply : layup_.plies) {
    std::vector<double> variables = fresh_variables(
        ply.law, band_width(element), layer++,
        [&](const WeibullField& field, double cell) { return weakest_in(start, field, cell); });
    if (const int place = ply.law.row_of(variable::crush_band); place >= 0)
      variables[place] = own.size / band_width(element);
    at(element, ply.row + 1) = 0;
    for (const PlyPoint& point : ply.points) {
      for (int k = 0; k < PlyPoint::variables; ++k)
        at(element, point.row + k) = k == PlyPoint::intact ? 1 : 0;
      for (int k = 0; k < std::ssize(variables); ++k)
        at(element, point.row + PlyPoint::variables + k) = variables[k];
    }
  }
  for (const BarPly& bars : layup_.bars) {
    at(element, bars.row + BarPly::stress) = 0;
    at(element, bars.row + BarPly::intact) = 1;
    int row = bars.row + BarPly::variables;
    for (const double value :
         fresh_variables(bars.law, own.size, 0, [](const WeibullField&, double) { return 1.0; }))
      at(element, row++) = value;
  }
}

ShellRun ShellGroup::run(int first_block, int block_count, const NodeStep* steps, double* forces) {
  const std::size_t first = static_cast<std::size_t>(first_block) * block_size;
  return {layup_.view(),
          steps,
          &primaries_[first],
          &state_[first * layup_.rows],
          forces + first * 4 * corner_values,
          block_count};
}

void ShellGroup::follow_primaries(const Nodes<3>& nodes) {
  for (int e = 0; e < std::ssize(primaries_); ++e) {
    for (int c = 0; c < 4; ++c)
      primaries_[e][c] = nodes.primary[patch(std::min(e, count() - 1)).nodes[c]];
  }
}

Mat<double, 3> ShellGroup::axes_of(int element, const std::array<Point, 4>& corners) const {
  const auto dual = make_vec<2>([&](int a) {
    return make_vec<2>([&](int k) { return at(element, ShellRow::dual + 2 * a + k); });
  });
  return ShellGeometry<double>({corners[0], corners[1], corners[2], corners[3]}, dual).axes;
}

double ShellGroup::plastic_strain_of(int element) const {
  double most = at(element, ShellRow::strain_when_torn);
  for (const Ply& ply : layup_.plies) {
    const int place = ply.law.row_of(variable::plastic_strain);
    for (const PlyPoint& point : ply.points)
      most = max(most, place < 0 ? 0 : at(element, point.row + PlyPoint::variables + place));
  }
  return most;
}

NodeMaterial ShellGroup::material_of(const Nodes<3>& nodes, int element) const {
  NodeMaterial found{.plastic_strain = plastic_strain_of(element)};
  if (layup_.smears_cracks) found.cracks = cracks_of(element);
  Point worst{};
  for (const Ply& ply : layup_.plies) {
    for (const PlyPoint& point : ply.points) {
      const Point s = at(element, point.row + PlyPoint::intact) * stress_at(element, point);
      const double von_mises = sqrt(square(s[0]) - s[0] * s[1] + square(s[1]) + 3 * square(s[2]));
      // In pure bending both faces have the same stress, and the front is taken.
      if (von_mises >= (1 - 1e-6) * found.von_mises)
        std::tie(found.von_mises, worst) = std::pair(von_mises, s);
    }
  }
  const Mat<double, 3> axes =
      axes_of(element, corners_of(patch(element), [&](int i) { return nodes.position(i); }));
  const auto& [x, y, normal] = axes.entry;
  const Mat<double, 3> stress =
      outer(worst[0] * x + worst[2] * y, x) + outer(worst[1] * y + worst[2] * x, y);
  found.stress = make_symmetric<3>(0.0, [&](int i, int j) { return stress[i][j]; });
  return found;
}

void ShellGroup::serialize(const Archive& archive, const std::string& name) {
  Columns columns{{"most_stiffness"}, {"thickness"},        {"stiffness_left", 2},
                  {"weakened"},       {"strain_when_torn"}, {"adrift"},
                  {"shear", 4},       {"hourglass", 4},     {"drilling", 4}};
  for (std::size_t p = 0; p < layup_.plies.size(); ++p) {
    columns.insert(columns.end(), {{fmt::format("stretch_{}", p)}, {fmt::format("cracked_{}", p)}});
    for (std::size_t n = 0; n < layup_.plies[p].points.size(); ++n) {
      const auto named = [&](std::string_view what) { return fmt::format("{}_{}_{}", what, p, n); };
      columns.insert(columns.end(), {{named("stress"), 3}, {named("intact")}});
      for (const StateVariable& variable : layup_.plies[p].law.variables())
        columns.push_back({named(variable.name)});
    }
  }

  for (std::size_t n = 0; n < layup_.bars.size(); ++n) {
    columns.push_back({fmt::format("bars_{}", n), BarPly::variables});
    for (const StateVariable& variable : layup_.bars[n].law.variables())
      columns.push_back({fmt::format("bars_{}_{}", n, variable.name)});
  }
  std::vector<RowOrder::Item> items(count());
  for (int e = 0; e < count(); ++e) items[e] = {patch(e).number};
  RowOrder(std::move(items))
      .serialize(archive, name, columns, [&](int element, int /*row*/, int k) -> double& {
        return at(element, ShellRow::stiffness_cap + k);
      });
}

}  // namespace shardwave

#include "assessment/tributary_areas.hpp"

#include "exec/loops.hpp"
#include "model/body_form.hpp"

namespace shardwave {
namespace {

/// Cuts an element into `parts` by `parts` cells. One that lies wholly on a support has none.
std::vector<std::pair<int, TributaryArea::Cell>> cut_element(const Case& spec, int body, int index,
                                                             int parts, const SupportLines& lines) {
  const ThinMesh& mesh = spec.bodies[body].mesh->thin;
  const ThinElement& element = mesh.elements[index];
  const std::array<Point, 4> at = mesh.corners_of(element);
  const auto is_held = [&](const Point& corner) {
    return norm(lines.nearest(corner).second) < 1e-6 * norm(at[2] - at[0]);
  };
  if (element.is_beam() || std::ranges::all_of(at, is_held)) return {};
  const auto place = [&](double s, double t) {
    s /= parts;
    t /= parts;
    return (1 - t) * ((1 - s) * at[0] + s * at[1]) + t * ((1 - s) * at[3] + s * at[2]);
  };
  std::vector<std::pair<int, TributaryArea::Cell>> cells;
  for (int i = 0; i < parts; ++i) {
    for (int j = 0; j < parts; ++j) {
      const double area =
          norm(area_vector({place(i, j), place(i + 1, j), place(i + 1, j + 1), place(i, j + 1)}));
      const auto [line, way] = lines.nearest(place(i + 0.5, j + 0.5));
      cells.push_back({line, {body, index, area, norm(way), unit_vector(way)}});
    }
  }
  return cells;
}

}  // namespace

double TributaryArea::area_beyond(double distance) const {
  double area = 0;
  for (const Cell& cell : cells)
    area += cell.area * std::clamp((cell.distance - distance) / width + 0.5, 0.0, 1.0);
  return area;
}

double TributaryArea::reach() const {
  return std::ranges::max(cells, {}, &Cell::distance).distance + width / 2;
}

double TributaryArea::length_at(double distance) const {
  const double from = max(distance - width, 0);
  const double to = min(distance + width, reach());
  return (area_beyond(from) - area_beyond(to)) / (to - from);
}

/// UFC 3-340-02 takes two thirds of the shear over the half of each sector that is next to a
/// corner. That makes the section as long as the one a sixth of the way on to the yield line.
double TributaryArea::shear_at(double distance) const {
  if (distance >= reach() - width) return 0;
  return std::lerp(gain.at_face, gain.inside, min(distance / inner_distance, 1)) * overload *
         area_beyond(distance) /
         min(length_at(distance), length_at(std::lerp(distance, reach(), 1 / 6.0)));
}

double TributaryArea::shear_at_face(double depth) const {
  const bool spreads = depth / 2 < reach() - width && length_at(depth / 2) > 1.05 * length_at(0);
  return spreads ? gain.at_face * overload * area_beyond(0) / length_at(depth / 2) : shear_at(0);
}

std::vector<TributaryArea::Cell> TributaryArea::cells_at(double distance) const {
  std::vector<Cell> found = cells;
  distance = min(distance, reach() - width);
  std::erase_if(found, [&](const Cell& cell) { return abs(cell.distance - distance) > width; });
  return found;
}

std::vector<TributaryArea> find_tributary_areas(const Evidence& evidence,
                                                const ResistanceRecord& member) {
  const Case& spec = evidence.spec;
  constexpr double most_cells = 2e4;
  double spacing = 0;
  double thickness = HUGE_VAL;
  std::vector<std::array<int, 2>> elements;
  for (const int b : member.bodies) {
    const BodyForm form(spec.bodies[b], 3);
    spacing = max(spacing, form.element_size);
    thickness = min(thickness, form.thickness);
    for (int e = 0; e < std::ssize(spec.bodies[b].mesh->thin.elements); ++e)
      elements.push_back({b, e});
  }
  // Cells a quarter of the thickness wide resolve a section at one depth from the support.
  const auto parts =
      static_cast<int>(max(min(std::ceil(4 * spacing / thickness),
                               sqrt(most_cells / static_cast<double>(elements.size()))),
                           1));
  const SupportLines lines(member.supports, evidence.form.normal, spacing);
  std::vector<std::vector<std::pair<int, TributaryArea::Cell>>> cut(elements.size());
  parallel_for_each(std::ssize(elements), [&](int n) {
    cut[n] = cut_element(spec, elements[n][0], elements[n][1], parts, lines);
  });
  std::map<int, TributaryArea> areas;
  std::map<int, double> sizes;
  double size = 0;
  for (const auto& cells : cut) {
    for (const auto& [line, cell] : cells) {
      areas[line].cells.push_back(cell);
      sizes[line] += cell.area;
      size += cell.area;
    }
  }
  std::map<int, double> reactions;
  double reaction = 0;
  for (int n = 0; n < std::ssize(member.supports); ++n) {
    reactions[lines.line_of(n)] += member.supports[n].reaction_weight;
    reaction += member.supports[n].reaction_weight;
  }
  std::map<int, double> overloads;
  for (const auto& [line, own] : sizes)
    overloads[line] = reaction > 0 ? max(min(reactions[line] / reaction, 1) * size / own, 1) : 1;
  const bool loads_are_given = spec.charges.empty() && !spec.gas && spec.solid.ties.empty();
  const double local_gain = max(member.local_peak / max(std::ranges::max(member.peaks), 1e-300), 1);
  // The usual effective depth to the bars.
  const double inner_distance = 0.8 * thickness;
  const std::map<int, ShearGain> gains = find_shear_gains(
      member.points, lines, overloads,
      {inner_distance, spacing, loads_are_given, local_gain, evidence.record.stage.has_peaked});
  std::vector<TributaryArea> found;
  for (auto& [line, area] : areas) {
    area.support = member.supports[line].place;
    area.width = spacing / parts;
    area.overload = overloads.at(line);
    area.gain = gains.at(line);
    area.inner_distance = inner_distance;
    found.push_back(std::move(area));
  }
  return found;
}

}  // namespace shardwave

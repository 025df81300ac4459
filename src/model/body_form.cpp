#include "model/body_form.hpp"

#include <algorithm>

namespace shardwave {
namespace {

/// Unit vectors count as parallel, within about 2.5°, if their mean is at least this long.
constexpr double parallel_mean = 0.999;

void measure_thin(const Body& body, BodyForm& form) {
  const ThinMesh& mesh = body.mesh->thin;
  Point sum{};
  double size = 0;
  for (const ThinElement& element : mesh.elements) {
    if (element.is_beam() != (body.kind == BodyKind::beam)) continue;
    const std::array<Point, 4> at = mesh.corners_of(element);
    Point own = element.is_beam() ? at[1] - at[0] : area_vector(at);
    if (element.is_beam() && dot(own, sum) < 0) own = -own;
    sum += own;
    size += norm(own);
    for (int c = 0; c < element.corners; ++c)
      form.element_size = max(form.element_size, norm(at[(c + 1) % element.corners] - at[c]));
    form.thickness = min(form.thickness, element.is_beam() ? mesh.sections[element.section].height
                                                           : element.thickness);
  }
  // Parallel beams that lie side by side are a grid, and not a single member.
  const bool single =
      body.kind == BodyKind::shell || size <= 1.01 * norm(form.box.max - form.box.min);
  if (norm(sum) > parallel_mean * size && single)
    (body.kind == BodyKind::beam ? form.axis : form.normal) = unit_vector(sum);
  if (body.kind == BodyKind::shell && norm(sum) > 0.1 * size) form.facing = unit_vector(sum);
}

}  // namespace

BodyForm::BodyForm(const Body& body, int dimension) : box(bounding_box(body.shape, dimension)) {
  const Point size = box.max - box.min;
  const auto shortest =
      static_cast<int>(std::min_element(size.entry, size.entry + dimension) - size.entry);
  facing[shortest] = 1;
  if (body.is_thin()) {
    measure_thin(body, *this);
    return;
  }
  thickness = size[shortest];
  element_size = body.spacing;
  if (!body.mesh) return;
  for (const MeshCell& cell : body.mesh->cells)
    element_size = max(element_size, std::pow(cell.measure, 1.0 / dimension));
}

double last_change_of_loads(const Body& body) {
  double last = 0;
  for (const PressureLoad& load : body.pressures)
    last = std::max({last, load.ramp, load.history.last_change()});
  for (const Load& load : body.loads) last = max(last, load.ramp);
  for (const Constraint& constraint : body.constraints) {
    for (int k = 0; k < 3; ++k) {
      if (constraint.velocity[k].value_or(0) != 0 ||
          constraint.angular_velocity[k].value_or(0) != 0)
        last = HUGE_VAL;
    }
  }
  return last;
}

bool has_concrete(const Body& body) {
  return !body.fixed && std::ranges::any_of(body.materials(), &Material::is_concrete);
}

bool has_glass(const Body& body) {
  return !body.fixed && std::ranges::any_of(body.materials(), &Material::is_glass);
}

}  // namespace shardwave

#include "simulation/mesh_quality.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/assembly/make_solid.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {
namespace {

/// The share of a body's volume in elements above this aspect ratio, or 0 if it is fixed.
double share_flatter_than(const Body& body, double aspect) {
  if (!body.mesh || body.fixed) return 0;
  double flat = 0;
  double all = 0;
  for (std::size_t c = 0; c < body.mesh->aspects.size(); ++c) {
    all += body.mesh->cells[c].measure;
    if (body.mesh->aspects[c] > aspect) flat += body.mesh->cells[c].measure;
  }
  return all > 0 ? flat / all : 0;
}

}  // namespace

void refuse_flat_elements(const Case& spec) {
  // A strip of bricks 4 times as long as thick bends 1.5 times too far, and at 8 up to 13 times.
  constexpr double flattest = 3.9;
  for (std::size_t b = 0; b < spec.bodies.size(); ++b) {
    const double share = share_flatter_than(spec.bodies[b], flattest);
    if (share < 0.5) continue;
    throw InputError(
        body_key(b, "mesh"),
        fmt::format(
            "{:.0f}% of body '{}' is in flat or stretched elements, with an aspect ratio of 4 or "
            "more. Its stiffness in bending would be wrong by a factor of up to 10. Mesh it with "
            "elements of nearly equal sides, or give it as a shape or an STL",
            100 * share, spec.bodies[b].name));
  }
}

std::vector<std::string> filling_warnings(const Case& spec, std::span<const double> volumes) {
  constexpr double tolerance = 0.02;
  std::vector<std::string> warnings;
  for (std::size_t b = 0; b < volumes.size(); ++b) {
    const Body& body = spec.bodies[b];
    if (!body.mesh || body.mesh->surface.empty()) continue;
    const double enclosed = volume_inside_surface(body);
    if (abs(volumes[b] - enclosed) <= tolerance * enclosed) continue;
    warnings.push_back(fmt::format(
        "body '{}' is filled with {:.4g} m^3, but its surface encloses {:.4g} m^3: an error of "
        "{:+.1f}% in its mass. Use a finer spacing, or one that divides its thickness",
        body.name, volumes[b], enclosed, 100 * (volumes[b] / enclosed - 1)));
  }
  return warnings;
}

std::vector<std::string> hourglass_warnings(const Measurements& now) {
  // 10% is the customary limit. Energy below a thousandth of the kinetic energy is ignored.
  constexpr double most_share = 0.1;
  const double work = now.solid_internal_energy + 1e-3 * now.solid_kinetic_energy;
  if (!(now.hourglass_energy > most_share * work) || work <= 0) return {};
  return {
      fmt::format("{:.0f}% of the internal energy is in the hourglass modes of shells, which "
                  "cannot yield or crack rightly. Use smaller elements",
                  100 * now.hourglass_energy / work)};
}

std::vector<std::string> mesh_warnings(const Case& spec) {
  std::vector<std::string> warnings;
  for (const Body& body : spec.bodies) {
    if (body.mesh)
      warnings.insert(warnings.end(), body.mesh->notes.begin(), body.mesh->notes.end());
    if (const double share = share_flatter_than(body, 2.9); share > 0.1) {
      warnings.push_back(fmt::format(
          "{:.0f}% of body '{}' is in flat or stretched elements, with an aspect ratio of 3 or "
          "more, which do not bend rightly. Mesh it with elements of nearly equal sides",
          100 * share, body.name));
    }
  }
  return warnings;
}

}  // namespace shardwave

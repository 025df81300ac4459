/// Estimates how long a case with no time.end will run. The run itself decides when it is over; the
/// estimate spaces its frames and sets an upper bound on its length.

#include <numbers>

#include "case/sections.hpp"
#include "gas/equations/kingery_bulmash.hpp"
#include "model/body_form.hpp"

namespace shardwave {
namespace {

constexpr double speed_of_sound = 340;

/// Returns the time, in seconds, at which the blast of the charges has passed a box.
double time_of_passing(const Case& spec, const Box& box) {
  using namespace kingery_bulmash;
  // The scaled duration of the negative phase in s/kg^(1/3), from figure 2-8 of UFC 3-340-02.
  constexpr double negative_phase_duration = 11.2e-3;
  double last = 0;
  for (const Charge& charge : charges_of(spec)) {
    const double range =
        norm(0.5 * (box.min + box.max) - charge.center) + norm(box.max - box.min) / 2;
    const double beyond = max(range - most_z * cube_root_of_mass(charge), 0);
    const bool has_negative_phase = charge.negative_phase || (spec.gas && spec.bodies.empty());
    last =
        max(last, value_of(arrival, charge, range) + beyond / speed_of_sound +
                      value_of(duration, charge, range) +
                      (has_negative_phase ? negative_phase_duration * std::cbrt(charge.mass) : 0));
  }
  return last;
}

/// Returns the natural period, in seconds, of a simply supported strip that spans the shorter side
/// of a panel or the length of a beam.
double estimate_period(const Body& body, int dimension) {
  const BodyForm form(body, dimension);
  Point size = form.box.max - form.box.min;
  std::ranges::sort(size.entry);
  const bool is_panel = body.edges != EdgeSupport::free;
  const double span = is_panel ? size[1] : size[2];
  double speed = 0;
  for (const Material& material : body.materials())
    speed = max(speed, sqrt(material.youngs_modulus / material.density));
  // A thin sheet stiffens as a membrane, so its period is taken at a slenderness of at most 200.
  const double slenderness = std::clamp(span / form.thickness, 2.0, 200.0);
  return 2 * sqrt(12.0) / std::numbers::pi * slenderness * span / speed;
}

}  // namespace

void estimate_end(const Entry& end, Case& spec) {
  // The estimate allows two cycles, because cracks and yield lengthen the period, and a member may
  // span more than its shorter side.
  constexpr double cycles = 2;
  constexpr double most_overrun = 15;
  double load = 0;
  double period = 0;
  for (const Body& body : spec.bodies) {
    if (body.fixed || body.host >= 0) continue;
    load = std::max({load, last_change_of_loads(body),
                     time_of_passing(spec, bounding_box(body.shape, spec.dimension))});
    period = max(period, estimate_period(body, spec.dimension));
  }
  for (const Probe& gauge : spec.gauges)
    load = max(load, time_of_passing(spec, {gauge.at, gauge.at}));
  for (const LoadPanel& panel : spec.panels) {
    const auto half = filled<Point>(norm(panel.edges[0] + panel.edges[1]) / 2);
    load = max(load, time_of_passing(spec, {panel.center - half, panel.center + half}));
  }
  end.require(std::isfinite(load),
              "a constraint drives a body for as long as the run lasts, so give an end");
  if (spec.gas && (period == 0 || spec.gas->charges.empty())) {
    end.require(
        period > 0 || load > 0,
        "with no body that moves and no charge, nothing says when the run is over, so give an end");
    load += norm(spec.gas->box.max - spec.gas->box.min) / speed_of_sound;
  }
  const double estimate = load + cycles * period;
  end.require(estimate > 0, "no body can move, so give an end");
  spec.time.estimated_end = estimate;
  spec.time.end = period > 0 ? most_overrun * estimate : estimate;
}

}  // namespace shardwave

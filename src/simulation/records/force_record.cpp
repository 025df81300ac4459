#include "simulation/records/force_record.hpp"

#include "exec/loops.hpp"

namespace shardwave {

template <int D>
ForceRecord<D>::ForceRecord(const WatchedSolid<D>& solid, const SupportRecord<D>& supports)
    : solid_(solid),
      resistances_(solid, supports),
      support_shears_(solid),
      sums_(solid.spec.bodies.size()) {
  has_members_ = std::ranges::any_of(
      solid.bodies, [&](int b) { return resistances_.watches(b) || solid.forms[b].is_straight(); });
}

/// The force in each section is the sum of the nodal forces up to it. The compression is the mean
/// along the beam, and each shear the largest. Stress waves neither buckle a beam nor shear it off,
/// so all three are smoothed over their period.
template <int D>
void ForceRecord<D>::measure_beam(int body, const NodeArray& force, double elapsed) {
  const BodyForm& form = solid_.forms[body];
  const Body& beam = solid_.spec.bodies[body];
  const double length = norm(form.box.max - form.box.min);
  struct Station {
    std::pair<double, std::int64_t> order() const { return {along, id}; }

    double along;
    std::int64_t id;
    Point position;
    Point force;
  };
  std::vector<Station> stations;
  for (const int i : solid_.members[body]) {
    stations.push_back({dot(solid_.start(i), form.axis), solid_.nodes.id[i],
                        resized<3>(solid_.nodes.position(i)), solid_.at(force, i)});
  }
  stations = concatenate_ranks(stations);
  std::ranges::sort(stations, {}, &Station::order);
  const Point up = beam.mesh->thin.elements[0].up;
  Point found{};
  Point sum{};
  for (std::size_t n = 1; n < stations.size(); ++n) {
    sum += stations[n - 1].force;
    const double step = stations[n].along - stations[n - 1].along;
    if (step == 0) continue;
    const Point axis = unit_vector(stations[n].position - stations[n - 1].position);
    const Point height = unit_across(axis, up);
    found = {found[0] - dot(sum, axis) * step / length, max(found[1], abs(dot(sum, height))),
             max(found[2], abs(dot(sum, cross(axis, height))))};
  }

  if (!std::isfinite(norm(found))) return;
  const double period = 4 * length * sqrt(beam.material.density / beam.material.youngs_modulus);
  Sums& own = sums_[body];
  own.section_forces += elapsed / (elapsed + period) * (found - own.section_forces);
  for (int k = 0; k < 3; ++k)
    own.peak_section_forces[k] = max(own.peak_section_forces[k], own.section_forces[k]);
}

/// In a step dt of central differences, a node gains dt²/8 times the change of f²/m beyond the work
/// of its forces. The sum of that over a body is the error of its own energy balance.
template <int D>
void ForceRecord<D>::measure_energy(int body, const NodeArray* force) {
  const Nodes<D>& nodes = solid_.nodes;
  const NodeRange range = nodes.bodies[body];
  // Σ f²/m, and twice the kinetic and the elastic energy.
  const auto [squared_force, kinetic, elastic] =
      sum_over_ranks(ordered_sum<Point>(range.end - range.begin, 2048, [&](int first, int last) {
        Point sum{};
        for (int k = 0; k < D; ++k) {
          for (int i = range.begin + first; i < range.begin + last; ++i) {
            sum[0] += nodes.inverse_mass[k][i] * square(nodes.force[k][i]);
            sum[1] += nodes.mass[i] * square(nodes.velocity[k][i]);
            if (force != nullptr) sum[2] -= (*force)[k][i] * nodes.displacement[k][i];
          }
        }
        return sum;
      })).entry;
  if (!std::isfinite(squared_force + kinetic + elastic)) return;
  Sums& own = sums_[body];
  const double factor = square(solid_.solid.last_step()) / 8;
  own.energy_error += factor * (squared_force - std::exchange(own.squared_force, squared_force));
  own.most_kinetic_energy = max(own.most_kinetic_energy, kinetic / 2);
  // The part that vanishes with the forces is no real gain; see SolidSolver::energy_overstated.
  const double error =
      own.energy_error -
      std::clamp(own.energy_error, 0.0, min(factor * squared_force, own.most_kinetic_energy));
  if (abs(error) > abs(own.worst_energy_error)) own.worst_energy_error = error;
  own.most_energy = max(own.most_energy, (kinetic + max(elastic, 0)) / 2);
}

template <int D>
void ForceRecord<D>::measure() {
  // The elastic energy only sets a scale, and is expensive to find.
  constexpr int elastic_interval = 8;
  const double elapsed = solid_.solid.time() - std::exchange(last_time_, solid_.solid.time());
  support_shears_.measure(elapsed);
  std::optional<NodeArray> force;
  if (count_++ % elastic_interval == 0 || has_members_) force = solid_.solid.element_forces();
  const bool central = solid_.spec.solid.integrator == Integrator::central_difference &&
                       !(solid_.spec.gas && solid_.spec.coupling.method == CouplingMethod::strong);
  for (const int b : solid_.bodies) {
    if (force && resistances_.watches(b)) resistances_.measure(b, *force, elapsed);
    if (force && solid_.forms[b].is_straight()) measure_beam(b, *force, elapsed);
    if (central) measure_energy(b, force ? &*force : nullptr);
  }
}

template <int D>
void ForceRecord<D>::add_to(int body, BodyRecord& record) const {
  // An unloaded body has only rounding errors, so the scale is at least its energy at 1 mm/s.
  double least_energy = 0;
  for (const int i : solid_.members[body]) least_energy += 0.5e-6 * solid_.nodes.mass[i];
  const Sums& own = sums_[body];
  record.energy_error = own.worst_energy_error / max(own.most_energy, sum_over_ranks(least_energy));
  record.compression = own.peak_section_forces[0];
  record.shear = {own.peak_section_forces[1], own.peak_section_forces[2]};
  record.resistance = resistances_.record_of(body);
  record.element_shear = support_shears_.peak_of(body);
}

template <int D>
void ForceRecord<D>::serialize(const Archive& archive) {
  archive.value("force_time", last_time_);
  archive.value("force_count", count_);
  archive.list("forces",
               {{"section_forces", 3},
                {"peak_section_forces", 3},
                {"squared_force"},
                {"energy_error"},
                {"worst_energy_error"},
                {"most_energy"},
                {"most_kinetic_energy"}},
               sums_);
  archive.require(sums_.size() == solid_.spec.bodies.size(), "forces");
  resistances_.serialize(archive);
}

template class ForceRecord<2>;
template class ForceRecord<3>;

}  // namespace shardwave

#include "solid/elements/beam/beam_forces.hpp"

#include "exec/loops.hpp"
#include "materials/continuum/crack_band.hpp"
#include "solid/guests.hpp"
#include "solid/joints/element_results.hpp"

namespace shardwave {
namespace {

struct FibreRows {
  double get(int row) const { return values[2 + row]; }
  void set(int row, double value) const { values[2 + row] = value; }

  double* values;
};

}  // namespace

template <class Self, class Visit>
void BeamForces::for_fibres(Self& self, const Beam& beam, const Visit& visit) {
  const FibreSection& section = self.sections_[beam.section];
  auto* values = &self.fibres_[beam.first_value];
  for (const Fibre& fibre : section.fibres) {
    visit(fibre, values);
    values += 2 + section.law.variables().size();
  }
}

BeamForces::BeamForces(const Nodes<3>& nodes, std::span<const Body> bodies,
                       std::shared_ptr<Joints> joints, Tears& tears)
    : joints_(std::move(joints)),
      patches_(joints_->patches->list),
      tears_(tears),
      fastest_(first_vibration(*joints_->patches)) {
  std::map<std::tuple<int, int, int, double>, int> known;
  for (int p = 0; p < std::ssize(patches_); ++p) {
    const Patch& patch = patches_[p];
    if (!patch.is_beam() || bodies[patch.body].fixed) continue;
    const auto [entry, is_new] = known.try_emplace(
        {patch.body, patch.section, patch.material, patch.section_share}, sections_.size());
    if (is_new)
      sections_.emplace_back(patch.shape, patch.section_share,
                             bodies[patch.body].materials()[patch.material]);
    const FibreSection& section = sections_[entry->second];
    Beam& beam = beams_.emplace_back(Beam{p, entry->second, fibres_.size(), {patch.up}});
    fibres_.resize(fibres_.size() + section.fibres.size() * (2 + section.law.variables().size()));
    refresh(nodes, beam);
  }
  tears.watch([this](Nodes<3>& now) {
    for (Beam& beam : beams_) look_for_failure(now, beam);
  });
}

void BeamForces::refresh(const Nodes<3>& nodes, Beam& beam) {
  const FibreSection& section = sections_[beam.section];
  const Patch& patch = patches_[beam.patch];
  const Point middle =
      0.5 * (nodes.reference.vec<3>(patch.nodes[0]) + nodes.reference.vec<3>(patch.nodes[1]));
  const std::vector<double> variables =
      fresh_variables(section.material, section.law, patch.size, 0,
                      [&](const WeibullField& field, double) { return field(middle); });
  for_fibres(*this, beam, [&](const Fibre& /*fibre*/, double* values) {
    values[0] = 0;
    values[1] = 1;
    std::ranges::copy(variables, values + 2);
  });
  beam.state.elastic = {};
}

void BeamForces::advance(Beam& beam, double dt) {
  const Patch& patch = patches_[beam.patch];
  const FibreSection& section = sections_[beam.section];
  const JointStep& first = joints_->steps[joints_->heads[patch.nodes[0]]];
  const JointStep& second = joints_->steps[joints_->heads[patch.nodes[1]]];
  State& state = beam.state;
  const Point chord = second.position - first.position;
  const Point move = second.move - first.move;
  const Point middle = chord - 0.5 * move;
  const Point turn = 0.5 * (first.turn + second.turn);
  const double length = norm(chord);
  const Point axis = (1 / length) * chord;
  const Point swing = cross(turn, state.up);
  state.up = unit_across(axis, state.up + swing + 0.5 * cross(turn, swing));
  const Mat<double, 3> axes{axis, cross(state.up, axis), state.up};

  const double strain = dot(middle, move) / dot(middle, middle);
  const Point bend = (1 / length) * product(axes, second.turn - first.turn);
  const Point shear = (1 / length) * product(axes, move - cross(turn, middle));
  // The normal force, and the moments about y and z.
  Point sums{};
  double power = 0;
  double narrowing = 0;
  for_fibres(*this, beam, [&](const Fibre& fibre, double* values) {
    const Point lever{1, state.scale * fibre.z, -state.scale * fibre.y};
    const double step = strain + lever[1] * bend[1] + lever[2] * bend[2];
    MaterialPoint<double, 2> point{{values[0]}, values[1]};
    narrowing += fibre.area * section.law.advance_unconfined<2>(
                                  point, FibreRows{values}, MaterialStep<double, 2>{{step}, dt});
    if (tears_.is_adrift(beam.patch)) point.intact = 1;
    const double area = square(state.scale) * fibre.area;
    power += area * step * (values[0] * values[1] + point.stress[0] * point.intact) / 2;
    values[0] = point.stress[0];
    values[1] = point.intact;
    sums += (area * values[0] * values[1]) * lever;
  });
  state.scale *= 1 + narrowing / section.area;

  const Vec<double, 2> moduli = section.shear_stiffness(length);
  const Point steps{shear[1], shear[2], bend[0]};
  const Point rise{moduli[0] * steps[0], moduli[1] * steps[1],
                   Elasticity(section.material).shear * section.torsion_constant * steps[2]};
  beam.work = length * (power + dot(state.elastic + 0.5 * rise, steps));
  state.elastic += rise;
  beam.force = dot(Point{sums[0], state.elastic[0], state.elastic[1]}, axes);
  const Point moment = dot(Point{state.elastic[2], sums[1], sums[2]}, axes);
  const Point couple = 0.5 * cross(chord, beam.force);
  beam.moments = {couple + moment, couple - moment};
  beam.highest = square(max(state.scale, 1)) *
                 section.stiffness(length).highest(patch.mass, patch.rotary_inertia);
}

void BeamForces::look_for_failure(Nodes<3>& nodes, Beam& beam) {
  const FibreSection& section = sections_[beam.section];
  if (!section.law.breaks()) return;
  double failed = 0;
  double damage = 0;
  for_fibres(*this, beam, [&](const Fibre& fibre, const double* values) {
    failed += values[1] <= 0 ? fibre.area / section.area : 0;
    damage += (1 - values[1]) * fibre.area / section.area;
  });
  for (const int node : patches_[beam.patch].own_nodes())
    nodes.damage[node] = max(nodes.damage[node], torn_damage * min(damage, 1));
  const auto first_fibre = [&](int row) { return fibres_[beam.first_value + 2 + row]; };
  // With its tension half gone, a beam in bending is a hinge.
  if (failed == 0 || (failed < 0.4 && !snaps_through(section.material, section.law, first_fibre)))
    return;
  tears_.tear(nodes, beam.patch, {});
  beam.state.strain_when_torn = material_of(beam).plastic_strain;
  refresh(nodes, beam);
}

void BeamForces::add_internal_forces(Nodes<3>& nodes, const NodeArray& /*displacement*/, double dt,
                                     bool /*commit*/, NodeArray& force) {
  parallel_ranges(std::ssize(beams_), 32, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) advance(beams_[n], dt);
  });
  Vibration fastest;
  for (const Beam& beam : beams_) {
    const Patch& patch = patches_[beam.patch];
    for (int end = 0; end < 2; ++end) {
      const int primary = nodes.primary[patch.nodes[end]];
      force.at(primary).add(0, (1.0 - 2 * end) * beam.force);
      joints_->states[primary].moment += resized<6>(beam.moments[end]);
    }
    work_ += beam.work;
    if (!(beam.highest <= fastest.frequency)) fastest = {beam.highest, patch.body};
  }
  fastest_ = first_ranks_vibration(fastest);
}

NodeMaterial BeamForces::material_of(const Beam& beam) const {
  const int place =
      find_variable(sections_[beam.section].law.variables(), variable::plastic_strain);
  NodeMaterial found{.plastic_strain = beam.state.strain_when_torn};
  double stress = 0;
  for_fibres(*this, beam, [&](const Fibre& /*fibre*/, const double* values) {
    if (abs(values[0] * values[1]) >= (1 - 1e-6) * abs(stress)) stress = values[0] * values[1];
    if (place >= 0) found.plastic_strain = max(found.plastic_strain, values[2 + place]);
  });
  const auto at = corners_of(patches_[beam.patch],
                             [&](int i) { return joints_->steps[joints_->heads[i]].position; });
  const Point axis = unit_vector(at[1] - at[0]);
  found.stress = make_symmetric<3>(0.0, [&](int i, int j) { return stress * axis[i] * axis[j]; });
  found.von_mises = abs(stress);
  return found;
}

std::optional<NodeMaterial> BeamForces::material_at(int node) const {
  return mean_around(*joints_, node, [&](int patch) -> std::optional<NodeMaterial> {
    const auto beam = std::ranges::lower_bound(beams_, patch, {}, &Beam::patch);
    if (beam == beams_.end() || beam->patch != patch) return std::nullopt;
    return material_of(*beam);
  });
}

void BeamForces::serialize(const Archive& solid_archive, Nodes<3>& /*nodes*/, double /*time*/) {
  const Archive archive = solid_archive.part("beams", 1);
  archive.value("frequency", fastest_.frequency);
  archive.value("stiffest_body", fastest_.body);
  archive.sum("work", work_);
  serialize_first_ranks(archive, "elements",
                        {{"up", 3}, {"elastic", 3}, {"scale"}, {"strain_when_torn"}},
                        std::ssize(beams_), [&](int n, int k) -> double& {
                          State& state = beams_[n].state;
                          if (k < 6) return (k < 3 ? state.up : state.elastic)[k % 3];
                          return k == 6 ? state.scale : state.strain_when_torn;
                        });
  serialize_first_ranks(archive, "fibres", {{"value"}}, std::ssize(fibres_),
                        [&](int n, int /*column*/) -> double& { return fibres_[n]; });
}

}  // namespace shardwave

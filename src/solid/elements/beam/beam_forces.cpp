#include "solid/elements/beam/beam_forces.hpp"

#include <map>

#include "materials/continuum/crack_band.hpp"
#include "parallel/row_order.hpp"

namespace shardwave {

template <class Self, class Visit>
void BeamForces::for_fibres(Self& self, const Beam& beam, const Visit& visit) {
  const FibreSection& section = self.sections_[beam.section];
  auto* values = &self.fibres_[beam.first_value];
  for (const Fibre& fibre : section.fibres) {
    visit(fibre, values);
    values += section.values_per_fibre();
  }
}

BeamForces::BeamForces(const Nodes<3>& nodes, std::span<const Body> bodies, const Patches& patches,
                       const Tears& tears)
    : patches_(patches), tears_(tears) {
  std::map<std::tuple<int, int, int, double>, int> known;
  for (int p = 0; p < std::ssize(patches.own()); ++p) {
    const Patch& patch = patches[p];
    if (!patch.is_beam() || bodies[patch.body].fixed) continue;
    const auto [entry, is_new] = known.try_emplace(
        {patch.body, patch.section, patch.material, patch.section_share}, sections_.size());
    if (is_new)
      sections_.emplace_back(patch.shape, patch.section_share,
                             bodies[patch.body].materials()[patch.material]);
    Beam& beam = beams_.emplace_back(Beam{p, entry->second, fibres_.size(), {patch.up}});
    fibres_.resize(fibres_.size() + sections_[entry->second].values());
    refresh(nodes, beam);
  }
  forces_.resize(beams_.size() * 2 * first_slip);
}

int BeamForces::index_of(int patch) const {
  const auto beam = std::ranges::lower_bound(beams_, patch, {}, &Beam::patch);
  return beam != beams_.end() && beam->patch == patch ? static_cast<int>(beam - beams_.begin())
                                                      : -1;
}

void BeamForces::refresh(const Nodes<3>& nodes, Beam& beam) {
  const Patch& patch = patches_[beam.patch];
  const Point middle =
      0.5 * (nodes.reference.vec<3>(patch.nodes[0]) + nodes.reference.vec<3>(patch.nodes[1]));
  const std::vector<double> variables =
      fresh_variables(sections_[beam.section].law, patch.size, 0,
                      [&](const WeibullField& field, double) { return field(middle); });
  for_fibres(*this, beam, [&](const Fibre& /*fibre*/, double* values) {
    values[0] = 0;
    values[1] = 1;
    std::ranges::copy(variables, values + 2);
  });
  beam.state.elastic = {};
}

Vibration BeamForces::add_forces(const Nodes<3>& nodes, double dt, NodeArray& force) {
  struct Tally {
    void operator+=(const Tally& other) {
      work += other.work;
      if (!(other.squared.frequency <= squared.frequency)) squared = other.squared;
    }

    double work = 0;
    Vibration squared{};
  };
  if (beams_.empty()) return {};
  corners_.follow(nodes, [&](const auto& visit) {
    for (int end = 0; end < 2 * std::ssize(beams_); ++end)
      visit(patches_[beams_[end / 2].patch].nodes[end % 2], end * first_slip);
  });
  const auto tally = ordered_sum<Tally>(std::ssize(beams_), grain, [&](int begin, int end) {
    Tally sum;
    for (int n = begin; n < end; ++n) {
      Beam& beam = beams_[n];
      const Patch& patch = patches_[beam.patch];
      const FibreSection& section = sections_[beam.section];
      const NodeStep& first = nodes.steps[nodes.primary[patch.nodes[0]]];
      const NodeStep& second = nodes.steps[nodes.primary[patch.nodes[1]]];
      const BeamResponse response = advance_beam(section, beam.state, &fibres_[beam.first_value],
                                                 first, second, tears_.is_adrift(beam.patch), dt);
      std::memcpy(&forces_[n * 2 * first_slip], response.ends, sizeof(response.ends));
      const auto stiffness = section.stiffness(norm(second.position - first.position));
      sum +=
          {response.work,
           {square(max(beam.state.scale, 1)) * stiffness.highest(patch.mass, patch.rotary_inertia),
            patch.body}};
    }
    return sum;
  });
  corners_.subtract<first_slip, 1>(forces_.data(), force);
  work_ += tally.work;
  return {sqrt(tally.squared.frequency), tally.squared.body};
}

bool BeamForces::has_failed(Nodes<3>& nodes, const Beam& beam) const {
  const FibreSection& section = sections_[beam.section];
  if (!section.law.breaks()) return false;
  double failed = 0;
  double damage = 0;
  for_fibres(*this, beam, [&](const Fibre& fibre, const double* values) {
    failed += values[1] <= 0 ? fibre.area / section.area : 0;
    damage += (1 - values[1]) * fibre.area / section.area;
  });
  tears_.show_damage(nodes, beam.patch, damage);
  const auto first_fibre = [&](int row) { return fibres_[beam.first_value + 2 + row]; };
  // A beam in bending is a hinge once the fibres on its tension side, about half, have failed.
  return failed > 0 && (failed >= 0.4 || snaps_through(section.law, first_fibre));
}

std::vector<Failure> BeamForces::find_failures(Nodes<3>& nodes) const {
  constexpr int many = 8 * grain;
  std::vector<std::vector<Failure>> found((beams_.size() + many - 1) / many);
  parallel_ranges(std::ssize(beams_), many, [&](int begin, int end) {
    for (int n = begin; n < end; ++n) {
      if (has_failed(nodes, beams_[n])) found[begin / many].push_back({beams_[n].patch});
    }
  });
  return concatenated(std::move(found));
}

void BeamForces::renew(const Nodes<3>& nodes, std::span<const Failure> failures) {
  for (const Failure& failure : failures) {
    Beam& beam = beams_[index_of(failure.patch)];
    beam.state.strain_when_torn = material_of(nodes, beam).plastic_strain;
    refresh(nodes, beam);
  }
}

NodeMaterial BeamForces::material_of(const Nodes<3>& nodes, const Beam& beam) const {
  const int place = sections_[beam.section].law.row_of(variable::plastic_strain);
  NodeMaterial found{.plastic_strain = beam.state.strain_when_torn};
  double stress = 0;
  for_fibres(*this, beam, [&](const Fibre& /*fibre*/, const double* values) {
    if (abs(values[0] * values[1]) >= (1 - 1e-6) * abs(stress)) stress = values[0] * values[1];
    if (place >= 0) found.plastic_strain = max(found.plastic_strain, values[2 + place]);
  });
  const auto at = corners_of(patches_[beam.patch], [&](int i) { return nodes.position(i); });
  const Point axis = unit_vector(at[1] - at[0]);
  found.stress = make_symmetric<3>(0.0, [&](int i, int j) { return stress * axis[i] * axis[j]; });
  found.von_mises = abs(stress);
  return found;
}

std::optional<NodeMaterial> BeamForces::material_of(const Nodes<3>& nodes, int patch) const {
  const int n = index_of(patch);
  return n < 0 ? std::nullopt : std::optional(material_of(nodes, beams_[n]));
}

void BeamForces::serialize(const Archive& archive) {
  archive.sum("work", work_);
  std::vector<RowOrder::Item> items;
  items.reserve(beams_.size());
  for (const Beam& beam : beams_) items.push_back({patches_[beam.patch].number});
  RowOrder(items).serialize(archive, "elements",
                            {{"up", 3}, {"elastic", 3}, {"scale"}, {"strain_when_torn"}},
                            [&](int n, int /*row*/, int k) -> double& {
                              BeamState& state = beams_[n].state;
                              if (k < 6) return (k < 3 ? state.up : state.elastic)[k % 3];
                              return k == 6 ? state.scale : state.strain_when_torn;
                            });
  for (std::size_t n = 0; n < items.size(); ++n)
    items[n].rows = sections_[beams_[n].section].values();
  RowOrder(items).serialize(archive, "fibres", {{"value"}}, [&](int n, int row, int) -> double& {
    return fibres_[beams_[n].first_value + row];
  });
}

}  // namespace shardwave

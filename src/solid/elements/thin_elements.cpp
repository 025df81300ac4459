#include "solid/elements/thin_elements.hpp"

namespace shardwave {
namespace {

/// A frequency that is NaN counts as the higher, so that it is noticed.
Vibration faster_of(const Vibration& first, const Vibration& second) {
  return second.frequency <= first.frequency ? first : second;
}

}  // namespace

ThinElements::ThinElements(const Nodes<3>& nodes, std::shared_ptr<const Patches> patches,
                           std::span<const Body> bodies, const Connections<3>& connections,
                           Diagnostics notes)
    : patches_(std::move(patches)),
      tears_(*patches_, connections),
      shells_(nodes, bodies, *patches_, tears_),
      beams_(nodes, bodies, *patches_, tears_),
      notes_(std::move(notes)),
      can_tear_(std::ranges::any_of(bodies,
                                    [](auto& body) { return body.is_thin() && can_tear(body); })) {
  const auto first = std::ranges::max_element(patches_->frequencies);
  vibrations_.fill(fastest_ = {*first, static_cast<int>(first - patches_->frequencies.begin())});
}

void ThinElements::add_forces(Nodes<3>& nodes, const ElementStep& step, NodeArray& force) {
  if (tears_.is_due() && can_tear_) {
    const std::vector<Failure> of_shells = shells_.find_failures(nodes);
    const std::vector<Failure> of_beams = beams_.find_failures(nodes);
    tears_.tear(nodes, concatenated(std::vector{of_shells, of_beams}));
    shells_.renew(nodes, of_shells, vibrations_[0].frequency);
    beams_.renew(nodes, of_beams);
  }
  const std::array own{shells_.add_forces(nodes, step.dt, force),
                       beams_.add_forces(nodes, step.dt, force)};
  vibrations_ = {};
  for (const auto& other : gather_from_ranks(own)) {
    for (int k = 0; k < 2; ++k) vibrations_[k] = faster_of(vibrations_[k], other[k]);
  }
  fastest_ = faster_of(vibrations_[0], vibrations_[1]);
}

std::optional<NodeMaterial> ThinElements::material_of(const Nodes<3>& nodes, int patch) const {
  return (*patches_)[patch].is_beam() ? beams_.material_of(nodes, patch)
                                      : shells_.material_of(nodes, patch);
}

/// A node takes the mean of the shells around it or, if there are none, of the beams.
MaterialLookup ThinElements::materials(const Nodes<3>& nodes) const {
  const auto own_count = std::ssize(patches_->own());
  std::vector<std::optional<NodeMaterial>> of_ghosts(patches_->known().size() - own_count);
  patches_->ghosts.refresh(
      [&](int p) { return material_of(nodes, p); },
      [&](int p, const std::optional<NodeMaterial>& found) { of_ghosts[p - own_count] = found; });
  return [this, &nodes, own_count, of_ghosts](int node) -> std::optional<NodeMaterial> {
    NodeMaterial sum;
    double count = 0;
    for (const bool beams : {false, true}) {
      for (const int p : patches_->around(node)) {
        const Patch& patch = (*patches_)[p];
        if (patch.is_beam() != beams || std::ranges::count(patch.nodes, node) == 0) continue;
        const auto own = patches_->is_ghost(p) ? of_ghosts[p - own_count] : material_of(nodes, p);
        if (!own) continue;
        sum = {sum.stress + own->stress, sum.von_mises + own->von_mises,
               sum.plastic_strain + own->plastic_strain, sum.cracks};
        sum.cracks.take_worst(own->cracks);
        ++count;
      }
      if (count == 0) continue;
      return NodeMaterial{(1 / count) * sum.stress, sum.von_mises / count,
                          sum.plastic_strain / count, sum.cracks};
    }
    return std::nullopt;
  };
}

Compression ThinElements::most_compressed(const Nodes<3>& nodes) const {
  Compression most;
  for (const Patch& patch : patches_->own()) {
    const auto measure = [&](const std::array<Point, 4>& at) {
      return norm(patch.is_beam() ? at[1] - at[0] : area_vector(at));
    };
    const double stretch =
        measure(corners_of(patch, [&](int i) { return nodes.position(i); })) /
        measure(corners_of(patch, [&](int i) { return nodes.reference.vec<3>(i); }));
    if (stretch < most.stretch) most = {stretch, nodes.position(patch.nodes[0])};
  }
  return most;
}

SolidEnergies ThinElements::energies() const {
  SolidEnergies sum = shells_.energies();
  sum.internal += beams_.work();
  return sum;
}

void ThinElements::diagnose(Diagnostics& diagnostics) const {
  shells_.diagnose(diagnostics);
  diagnostics.fallbacks.insert(notes_.fallbacks.begin(), notes_.fallbacks.end());
  diagnostics.places.insert(notes_.places.begin(), notes_.places.end());
  std::ranges::copy(notes_.warnings, std::back_inserter(diagnostics.warnings));
}

void ThinElements::serialize(const Archive& solid_archive, Nodes<3>& nodes, double /*time*/) {
  const Archive joints = solid_archive.part("joints", 3);
  nodes.serialize_rotations(joints, joints.version() > 2);
  shells_.interlayers().serialize(joints, nodes);
  tears_.serialize(solid_archive, nodes);
  const std::array archives{solid_archive.part("shells", 3), solid_archive.part("beams", 1)};
  for (int k = 0; k < 2; ++k) {
    archives[k].value("frequency", vibrations_[k].frequency);
    archives[k].value("stiffest_body", vibrations_[k].body);
  }
  fastest_ = faster_of(vibrations_[0], vibrations_[1]);
  shells_.serialize(archives[0]);
  beams_.serialize(archives[1]);
}

}  // namespace shardwave

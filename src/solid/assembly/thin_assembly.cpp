#include "solid/assembly/thin_assembly.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/assembly/sills.hpp"
#include "solid/contact/patch_contact.hpp"
#include "solid/elements/beam/beam_forces.hpp"
#include "solid/elements/shell/shell_forces.hpp"
#include "solid/joints/joint_motion.hpp"
#include "solid/ties/ties.hpp"

namespace shardwave {
namespace {

/// Says what was done about small elements.
class MassScaling final : public SolidTerm<3> {
 public:
  MassScaling(std::span<const Body> bodies, const std::map<int, ThinLayout>& layouts) {
    for (const auto& [index, layout] : layouts) {
      const Body& body = bodies[index];
      if (body.fixed || (layout.scaled_elements == 0 && layout.slowdown < 3)) continue;
      const ThinElement& smallest = body.mesh->thin.elements[layout.smallest];
      const Point place = body.mesh->thin.center_of(smallest);
      count_ += layout.scaled_elements;
      places_.add(place);
      warnings_.push_back(fmt::format(
          "body '{}' has {} small elements whose mass was scaled up to keep the step, by {:.3g} kg "
          "or "
          "{:.2g}% of its own. The smallest is element {}, at {}",
          body.name, layout.scaled_elements, layout.added_mass,
          100 * layout.added_mass / layout.mass, smallest.id, describe_position(place, 3)));
      if (layout.slowdown >= 3)
        warnings_.back() += fmt::format(
            ". The step is still {:.2g} times shorter than most need; mesh it more evenly",
            layout.slowdown);
    }
  }

  void add_fallbacks(Fallbacks& fallbacks) const override {
    fallbacks["mass_scaled_elements"] += count_;
  }
  void add_fallback_places(FallbackPlaces& places) const override {
    places["mass_scaled_elements"] = places_;
  }
  void add_warnings(std::vector<std::string>& warnings) const override {
    warnings.insert(warnings.end(), warnings_.begin(), warnings_.end());
  }
  void serialize(const Archive& /*solid_archive*/, Nodes<3>& /*nodes*/, double /*time*/) override {}

 private:
  std::int64_t count_ = 0;
  Extent places_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<PlacedPart> ThinAssembly::place(std::size_t body, std::span<const RigidWall> walls) {
  const ThinLayout& layout = layouts_[static_cast<int>(body)] =
      lay_out_thin_body(bodies_[body], static_cast<int>(body), walls);
  return {{bodies_[body].material, rank_index() == 0 ? layout.nodes : std::vector<PlacedNode>{}}};
}

std::shared_ptr<const Patches> ThinAssembly::hold(Nodes<3>& nodes,
                                                  std::span<const RigidWall> walls) {
  const auto patches = std::make_shared<Patches>();
  if (layouts_.empty() && spec_.ties.empty()) return patches;
  patches->added_mass = patches->frequencies =
      std::vector<double>(layouts_.empty() ? 0 : bodies_.size());
  for (const auto& [index, layout] : layouts_) {
    patches->added_mass[index] = layout.added_mass;
    patches->frequencies[index] = layout.frequency;
    patches->spare_nodes += std::ssize(layout.nodes) - std::ssize(bodies_[index].mesh->thin.nodes);
    for (std::size_t p = 0; p < layout.patches.size() && rank_index() == 0; ++p) {
      for (int& node : patches->list.emplace_back(layout.patches[p]).nodes)
        node += nodes.bodies[index].begin;
    }
  }
  patches->index(nodes);
  joints_ = std::make_shared<Joints>(nodes, bodies_, patches);
  edges_ = hold_edges(nodes, *joints_, bodies_, walls);
  return patches;
}

void ThinAssembly::add_elements(const Nodes<3>& nodes, Terms& terms) {
  if (!layouts_.empty()) {
    auto tears = std::make_unique<Tears>(joints_);
    auto shells = std::make_unique<ShellForces>(nodes, bodies_, joints_, *tears);
    auto beams = std::make_unique<BeamForces>(nodes, bodies_, joints_, *tears);
    terms.push_back(std::move(tears));
    terms.push_back(std::move(shells));
    terms.push_back(std::move(beams));
    terms.push_back(std::make_unique<MassScaling>(bodies_, layouts_));
  }
  if (spec_.ties.empty() && !on_any_rank(!edges_.anchors.empty())) return;
  double frequency = 0;
  for (const auto& term : terms) {
    if (const auto* element = dynamic_cast<const ElementTerm<3>*>(term.get()))
      frequency = max(frequency, element->fastest_vibration().frequency);
  }
  terms.push_back(
      std::make_unique<Ties>(nodes, bodies_, spec_.ties, edges_.anchors, joints_, frequency));
}

void ThinAssembly::add_contact(const Nodes<3>& nodes,
                               const std::shared_ptr<const Surface<3>>& surface, Terms& terms) {
  if (std::ranges::any_of(bodies_,
                          [](const Body& body) { return body.is_thin() && body.host < 0; }))
    terms.push_back(std::make_unique<PatchContact>(nodes, bodies_, surface, spec_));
}

void ThinAssembly::finish(Nodes<3>& nodes, Terms& terms) {
  if (layouts_.empty()) return;
  auto motion = std::make_unique<JointMotion>(nodes, joints_, bodies_, edges_.skew);
  if (spec_.gravity != Point{}) {
    terms.push_back(std::make_unique<Sills>(nodes, edges_, spec_.gravity));
  }
  terms.push_back(std::move(motion));
}

}  // namespace shardwave

/// The bonds as elements of the solid: the internal force of the paper's (9), from the
/// displacement.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solid/bonded_cells.hpp"
#include "solid/elements/peridynamic/bonds.hpp"
#include "solid/elements/peridynamic/bulk_viscosity.hpp"
#include "solid/elements/peridynamic/current_families.hpp"
#include "solid/interfaces.hpp"

namespace shardwave {

template <int D>
class BondForces final : public Elements<D>, public BondedCells<D> {
 public:
  /// Collective. Throws InputError for a node with no bonds, or a body too thin to hold together.
  BondForces(Nodes<D>& nodes, std::span<const Body> bodies, const SolidSpec& spec,
             std::span<const RigidWall> walls = {});

  /// Estimates the memory per node without building any node.
  static double bytes_per_node(const Body& body, const SolidSpec& spec);

  /// Collective. Computes `force`; see ElementStep for the arguments. Throws SimulationError if
  /// material that cannot break is inverted.
  void evaluate(const NodeArray& displacement, double dt, bool commit);
  const double* force(int component) const { return bonds_.fields[Field::force + component]; }
  const Bonds<D>& bonds() const { return bonds_; }

  void add_forces(Nodes<D>& nodes, const ElementStep& step, NodeArray& sum) override;
  /// Every rank holds the total work, so only the first reports it.
  SolidEnergies energies() const override { return {rank_index() == 0 ? work_ : 0}; }
  void diagnose(Diagnostics& diagnostics) const override;
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

  Vibration fastest_vibration() const override { return {highest_frequency_, stiffest_body_}; }
  std::int64_t count_bonds() const override { return bonds_.count_pairs(); }
  std::int64_t broken() const override { return broken_; }
  double reach() const override { return bonds_.influence.horizon; }
  bool surrounds(int node) const override;
  bool joins(const Nodes<D>& nodes, int node, std::int64_t other) const override;
  Mat<double, D> deformation(int node) const override;
  bool holds_on_to(const Nodes<D>& nodes, int node, const Point& start) const override;
  void spread_labels(const Nodes<D>& nodes, std::span<std::int64_t> labels) const override;
  bool reports_cracks() const override {
    return find_variable(bonds_.variables, variable::crack_width) >= 0;
  }
  MaterialLookup materials(const Nodes<D>& /*nodes*/) const override {
    return [this](int node) { return material_at(node); };
  }
  Compression most_compressed(const Nodes<D>& nodes) const override;

 private:
  using Field = NodeField<D>;

  /// The time step of static evaluations, which makes every rate zero.
  static constexpr double endless_step = std::numeric_limits<double>::infinity();

  /// There is one for each NodePart. A pair between parts takes the law of the earlier, weaker one.
  struct Part {
    int body;
    std::string name;
    double vibration_speed;
    bool fixed;
    /// It is false until the body first moves, and its bonds are skipped until then.
    bool awake = true;
    double frequency = 0;
  };

  void check_families(const FamilyLists& families, std::span<const Body> bodies) const;
  void check_weights(std::span<const Body> bodies);
  void calibrate_frequencies(const Nodes<D>& nodes, std::span<const Body> bodies);
  void take_displacement(const NodeArray& displacement, bool commit);
  void wake_moved_parts(const NodeArray& displacement);
  void list_awake_chunks();
  void copy_damage(Nodes<D>& nodes, NodeRun run) const;
  std::optional<NodeMaterial> material_at(int node) const;
  void sweep(double dt, bool commit);
  void account_for_sweep();
  std::string describe_node(int node) const;
  Part& part_of(const Chunk& chunk) { return parts_[chunk.range % parts_.size()]; }
  const MaterialLaw& law_of(const Chunk& chunk) const {
    return bonds_.laws[chunk.range % parts_.size()];
  }
  NodeRange range_of(std::size_t part) const { return bonds_.parts[part].range; }

  BondKernels<D> kernels_;
  int order_;
  /// Whether the families have been reduced to the nearest bonds.
  bool nearest_;
  std::vector<Part> parts_;

  Bonds<D> bonds_;
  std::optional<CurrentFamilies<D>> current_;
  std::optional<BulkViscosity<D>> viscosity_;
  NodeArray committed_displacement_;
  /// This rank's own chunks, followed by the chunks of ghosts that hold pairs.
  std::vector<Chunk> awake_chunks_;
  int own_chunks_ = 0;
  std::vector<SweepTally> tallies_;
  double highest_frequency_ = 0;
  int stiffest_body_ = 0;
  double work_ = 0;
  std::int64_t broken_ = 0;
  std::int64_t inverted_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace shardwave

/// Steps the blocks of one level: a sweep along each axis, in an order that reverses from step to
/// step (Strang, SIAM J. Numer. Anal. 5, 1968), and then a survey.
#pragma once

#include "gas/finite_volume/flux_registers.hpp"
#include "gas/finite_volume/ghost_planes.hpp"

namespace shardwave {

/// How much fuel a survey burns; see SurveyJob.
struct Burning {
  double burnt_share = 0;
  double unburnable_share = 0;
  double room_pressure = 0;
};

/// A step of `dt` has ended at `time`.
struct StepEnd {
  double time = 0;
  double dt = 0;
  Burning burning{};
};

/// Its public members are collective.
class LevelSweeper {
 public:
  /// All three must outlive it. There are registers for each level but the finest.
  LevelSweeper(Hierarchy& grid, const BoundaryGhosts& boundaries,
               std::span<FluxRegisters> registers);

  /// Sweeps a level along every axis, and starts its tallies anew. A step of 0 only finds the
  /// fronts. `progress` is the share of the coarser level's step that has passed. If `ending` is
  /// given, each block is surveyed while it is still in the cache.
  void sweep(int level, double dt, double progress, const StepEnd* ending = nullptr);

  /// Surveys some of a level's own blocks.
  void survey(int level, std::span<const BlockId> blocks, const StepEnd& ending);

 private:
  struct Scratch {
    AlignedVector<std::byte> pencils[2];
    AlignedVector<std::byte> fluxes;
    AlignedVector<std::byte> normals;
    AlignedVector<std::byte> weights;
    std::uint32_t marks[most_lanes];
  };

  /// Which of a block's cells get a weight of 1: those that no finer block covers, or those that no
  /// finer block with walls covers.
  enum class Counted { uncovered, unfrozen };

  void prepare_scratch();
  const std::byte* weights_of(const Block& block, int axis, Counted counted,
                              Scratch& scratch) const;
  void sweep_run(const GhostPlanes& plan, std::size_t index, int axis, double dt,
                 const StepEnd* ending);
  void survey_block(Block& block, const StepEnd& ending);
  void sweep_block(Block& block, int axis, double dt, std::byte* pencil, const Block& upcoming);
  void set_normals(const Block& block, int axis, float scale, Scratch& scratch) const;
  void add_inflow(Block& block, int axis, double dt, Scratch& scratch) const;

  Hierarchy& grid_;
  const BoundaryGhosts& boundaries_;
  std::span<FluxRegisters> registers_;
  std::size_t plane_bytes_;
  /// The runs of blocks, as [level][axis].
  std::vector<std::array<std::optional<GhostPlanes>, 3>> plans_;
  AlignedVector<std::byte> ghosts_;
  AlignedVector<std::byte> ones_;
  std::vector<Scratch> scratch_;
  ReachFinder near_front_;
  ReachFinder far_from_front_;
  ReachFinder near_disturbance_;
};

}  // namespace shardwave

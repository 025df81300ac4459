/// Compressible Navier–Stokes on quadratic B-splines, stepped by explicit generalized-α.
///
/// For every spline N_A, with f the force of the penalties, the gas's part of the paper's (21) is
///
///     ∫ N_A U,t − ∫ N_A,i (F_i^euler − F_i^viscous − τ A_i Res − ν U,i) = f_A
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "model/time_spec.hpp"
#include "paper/scheme/grid_scheme.hpp"
#include "paper/spline/penalty_table.hpp"

namespace shardwave {

template <int D>
class SplineScheme final : public GridScheme<D> {
 public:
  /// The number of fields that it needs at each point of the gas's time level.
  static constexpr int level_fields = GasFields<D>::per_level;

  SplineScheme(GridGas<D>& gas, const TimeSpec& time);

  /// The memory that the scheme takes, including the gas's time level.
  static double memory_bytes(const GasSpec& spec);

  double stable_step() const override;
  double step_limit() const override;
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

  /// Collective. Lets the next step start from points that another scheme has changed, with no
  /// memory of the last one.
  void restart(const IndexBox<D>& changed);

  /// Still gas is skipped unless that is switched off here. Skipping changes no bit of the result.
  void skip_still_gas(bool skip) { skip_still_gas_ = skip; }

 private:
  using GridScheme<D>::gas_;

  /// The scratch memory and the findings of one thread.
  struct Worker {
    AlignedVector<double> scratch;
    std::vector<IndexBox<D>> disturbed;
    std::vector<GridIndex<D>> troubled;
    double fastest = 0;
  };

  void begin_step() override;
  std::optional<GridIndex<D>> try_step(double dt) override;
  void sweep(bool predictor);

  TimeSpec time_;
  GasKernels<D> kernels_;
  PenaltyTable<D> penalties_;
  GridArray<D> next_level_;
  std::array<GridArray<D>, 2> splines_;
  std::vector<Worker> workers_;
  Pass<D> pass_;
  bool skip_still_gas_ = true;
  /// The number of faces that this rank has limited.
  std::int64_t limited_faces_ = 0;
};

}  // namespace shardwave

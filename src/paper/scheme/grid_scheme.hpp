/// What the schemes that step a GridGas share: how it is read, and how a step that fails is
/// retaken.
#pragma once

#include <optional>

#include "gas/common/gas_scheme.hpp"
#include "paper/scheme/grid_gas.hpp"

namespace shardwave {

template <int D>
class GridScheme : public GasScheme {
 public:
  /// A step that is over the limit, or fails, is taken in halves and counted.
  void step(double dt) final;

  void sample(std::span<const Point> points, std::span<GasSample> samples) const final;
  void fill(GasFrame& frame) const final;
  void add_totals(GasTotals& totals) const override;
  void add_fallbacks(Fallbacks& fallbacks) const override;

 protected:
  /// `gas` must outlive it. `subject` says in a message what could not be kept positive.
  GridScheme(GridGas<D>& gas, const char* subject) : gas_(gas), subject_(subject) {}

  /// Reads the gas's penalties, once in each step.
  virtual void begin_step() = 0;

  /// Adds to the penalties' impulses. Returns the point where the step failed, if it did; the
  /// state is then as it was.
  virtual std::optional<GridIndex<D>> try_step(double dt) = 0;

  GridGas<D>& gas_;
  std::int64_t halved_steps_ = 0;

 private:
  void advance(double dt, int halvings);

  const char* subject_;
};

}  // namespace shardwave

/// The three phases of charges in a gas on splines.
///
/// 1. The blasts are radial, and the splines step the rest of the gas.
/// 2. All blasts are put on the control points, which are finite volumes while products are dense.
/// 3. The splines go on alone.
#pragma once

#include "gas/charge_phases.hpp"
#include "paper/dense_products/dense_products_scheme.hpp"
#include "paper/spline/spline_scheme.hpp"

namespace shardwave {

class SplineCharges final : public ChargePhases {
 public:
  /// `gas` and `splines` must outlive it. Throws InputError.
  SplineCharges(GridGas<3>& gas, SplineScheme<3>& splines);

  std::vector<GasScheme*> schemes() override;
  double look_ahead(std::span<const Sphere> nodes, std::span<const Point> gauges) override;
  /// Ends the second phase if the products have become thin.
  void after_step() override;
  /// The stable step of dense products depends on the momentum that the bodies have given them.
  void after_exchange() override {
    if (dense_products_) dense_products_->survey({});
  }
  void add_totals(GasTotals& totals) const override { totals.energy_inflow += energy_inflow_; }
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

 private:
  std::vector<Sphere> in_the_way(std::span<const Sphere> nodes) const;
  void put_on_grid(const RadialScheme::Blast& blast, int index, DenseProductsScheme& flow);

  GridGas<3>& gas_;
  SplineScheme<3>& splines_;
  Mixture mixture_;
  std::optional<DenseProductsScheme> dense_products_;
  /// These two are the totals of the phases that have ended.
  Fallbacks fallbacks_;
  double energy_inflow_ = 0;
};

}  // namespace shardwave

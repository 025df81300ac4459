/// Second-order finite volumes on the control points, in 3D, for air and detonation products: MUSCL
/// with HLLC, van Leer's predictor and corrector (Stone and Gardiner, New Astron. 14, 2009), and no
/// viscosity.
///
/// The gas's time level holds air of the mixture's density, velocity and pressure. This class holds
/// the rest.
#pragma once

#include <optional>

#include "paper/dense_products/mixed_primitive.hpp"
#include "paper/grid/box_array.hpp"
#include "paper/scheme/grid_scheme.hpp"

namespace shardwave {

class DenseProductsScheme final : public GridScheme<3> {
 public:
  using Index = GridIndex<3>;

  /// An upper bound on the memory that it takes for each control point.
  static constexpr double bytes_per_point =
      4 * sizeof(MixedState) + 2 * sizeof(MixedPrimitive) + 40;

  /// `survey` must come before the first step.
  DenseProductsScheme(GridGas<3>& gas, const Mixture& mixture);

  MixedState state(const Index& point) const;
  /// Threads may set different points at the same time. `survey` must follow.
  void set_state(const Index& point, const MixedState& state);
  /// Extends the active box over the points that were set, and finds the stable step.
  void survey(const IndexBox<3>& changed);

  /// The method is stable up to a CFL number of 1, summed over the axes.
  double stable_step() const override { return 0.8 * step_limit(); }
  double step_limit() const override { return 1 / fastest_; }
  void add_totals(GasTotals& totals) const override;
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

  /// Whether the time level holds the whole state, so that a scheme for air can take over.
  bool is_air() const { return mixture_.counts_as_air(densest_products_); }
  /// The gas outside this box is still.
  const IndexBox<3>& box() const { return box_; }
  double energy_inflow() const { return energy_inflow_; }

 private:
  struct Remainder {
    double products_density = 0;
    /// The internal energy beyond that of air at the same pressure: ρe − p/(γ − 1).
    double energy = 0;
  };
  struct Mark {
    /// The point's index in the gas's penalties, or −1.
    int penalty = -1;
    /// Whether the point's faces fell back to first order.
    bool first_order = false;
    double blocking = 0;
  };
  enum class Stage { predictor, corrector };

  void begin_step() override;
  std::optional<Index> try_step(double dt) override;
  void fill_ghosts(BoxArray<MixedPrimitive>& states) const;
  void mark(const Index& point, const Mark& mark);
  /// Collective: gives first-order faces to the points of all ranks, and returns those nearby.
  std::vector<Index> make_first_order(const std::vector<Index>& points);
  /// The flux through the face above `point`.
  MixedState face_flux(Stage stage, int axis, const Index& point) const;
  void find_fluxes(Stage stage);
  /// The state after `dt`; with `impulse`, adds what the point's penalty gave to it.
  MixedState updated(const Index& point, double dt, Point* impulse = nullptr) const;
  std::optional<Index> repair_positivity(double dt);
  /// Collective. Adds up the energy that has crossed the boundaries in the step.
  void account_for_inflow(double dt);

  Mixture mixture_;
  const GasGrid<3>& grid_;
  BoxArray<Remainder> remainders_;
  BoxArray<Mark> marks_;
  IndexBox<3> box_;
  /// This rank's part of `box_` during a step.
  IndexBox<3> own_;
  /// The primitive states at the start and in the middle of a step.
  BoxArray<MixedPrimitive> start_;
  BoxArray<MixedPrimitive> middle_;
  std::array<BoxArray<MixedState>, 3> fluxes_;
  double fastest_ = 0;
  double densest_products_ = 0;
  double energy_beyond_air_ = 0;
  double energy_inflow_ = 0;
  std::int64_t first_order_points_ = 0;
};

}  // namespace shardwave

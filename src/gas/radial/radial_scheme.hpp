/// The blasts of charges while they are still spherical, each on shells of its own. A blast stands
/// in for the grid's gas within its extent, and the grid steps on beside it.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "gas/common/gas_scheme.hpp"
#include "gas/radial/placement.hpp"
#include "gas/radial/radial_blast.hpp"

namespace shardwave {

class RadialScheme final : public GasScheme {
 public:
  struct Blast {
    Placement place;
    /// The still air that it has replaced.
    MixedState air;
    RadialBlast gas;
    /// How much farther its extent may go.
    double room = 0;
    /// Rays from the centre by their length within the box, each with the sum of the directions of
    /// itself and all longer ones. Empty unless the blast may leave the box.
    std::vector<std::pair<double, Point>> rays{};
  };

  /// Charges afterburn only in a mixture with hot air.
  RadialScheme(const GasSpec& spec, const Mixture& mixture, std::span<const Placement> places);

  /// The shells take steps of their own, within a step of any length.
  double stable_step() const override { return std::numeric_limits<double>::infinity(); }
  double step_limit() const override { return stable_step(); }
  void step(double dt) override;

  void sample(std::span<const Point> points, std::span<GasSample> samples) const override;
  void fill(GasFrame& frame) const override;
  /// Overwrites the facets within the blasts.
  void fill(SurfaceFrame& frame) const;
  void add_totals(GasTotals& totals) const override;
  void add_fallbacks(Fallbacks& fallbacks) const override;
  void serialize(const Archive& gas_archive) override;

  /// Collective. Finds how far the blasts may still go, and returns whether all have room left.
  bool find_room(std::span<const Sphere> obstacles);

  /// A step that takes no blast past its room, and is short while a shock passes a gauge.
  double longest_step(std::span<const Point> gauges) const;

  /// Whether no wall cuts a blast off its centre.
  bool is_whole() const;

  const std::vector<Blast>& blasts() const { return blasts_; }

 private:
  /// Returns null if no blast has reached the point.
  const Blast* blast_at(const Point& point) const;

  std::vector<Blast> blasts_;
};

}  // namespace shardwave

/// The plies of a shell, their points, and its elastic stiffness. Lengths are shares of its
/// thickness.
#pragma once

#include <span>

#include "materials/continuum/material_law.hpp"

namespace shardwave {

/// The first rows of an element's state.
struct ShellRow {
  /// The dual basis at the start, in the element's own axes: G¹ and G².
  static constexpr int dual = 0;
  static constexpr int mass = 4;
  static constexpr int rotary_inertia = 5;
  static constexpr int first_thickness = 6;
  /// 1 or 0.
  static constexpr int triangle = 7;
  static constexpr int in_use = 8;
  /// The square of its frequency is never taken as less than the first. A slip of its plies adds
  /// the second to that, for each unit of its stiffness in bending.
  static constexpr int least_stiffness = 9;
  static constexpr int slip_mobility = 10;
  /// From here on they change. A torn element is softened to stay under this square of a frequency.
  static constexpr int most_stiffness = 11;
  static constexpr int thickness = 12;
  /// The shares of its stiffness that damage has left, and whether they have changed.
  static constexpr int membrane_left = 13;
  static constexpr int bending_left = 14;
  static constexpr int weakened = 15;
  static constexpr int strain_when_torn = 16;
  /// 1 once it is a piece by itself.
  static constexpr int adrift = 17;
  /// The generalised forces: four of transverse shear, four against hourglass modes, and four of
  /// drilling.
  static constexpr int shear = 18;
  static constexpr int hourglass = 22;
  static constexpr int drilling = 26;
  static constexpr int count = 30;
};

/// A point's rows are σ_xx, σ_yy, σ_xy, 1 − damage, and its law's variables.
struct PlyPoint {
  auto operator<=>(const PlyPoint&) const = default;

  static constexpr int intact = 3;
  static constexpr int variables = 4;

  double height;
  double weight;
  /// What a slip of the plies turns it by; see Layup::slip_shear.
  double lever;
  int row;
};

/// Its rows are its stretch through the thickness, and whether it has cracked through.
struct Ply {
  MaterialLaw law;
  std::span<const PlyPoint> points;
  int row;
  double share;
  /// E / (1 − ν²)
  double modulus;
  double poissons_ratio;
};

/// A sheet of bars. Its rows are their volume, the factors that take a strain to that along the
/// bars, and then those of one point in uniaxial stress.
struct BarPly {
  static constexpr int direction = 1;
  static constexpr int stress = 4;
  static constexpr int intact = 5;
  static constexpr int variables = 6;

  MaterialLaw law;
  /// From the mid-surface, in metres.
  double height;
  int row;
};

struct LayupConstants {
  int rows = ShellRow::count;
  bool breaks = false;
  bool softens = false;
  /// Whether the law of any ply smears its cracks.
  bool smears_cracks = false;
  /// Whether a ply yields or smears its cracks.
  bool flows = false;
  double density = 0;
  /// ∫ ρ z² dz
  double rotary_density = 0;
  /// ∫ Q dz and ∫ Q z² dz, of the plane-stress modulus Q; and ⅚ ∫ G dz.
  double membrane = 0;
  double bending = 0;
  double shear = 0;
  double poissons_ratio = 0;
  /// What the coupling of stretch, bending and slip may raise the squares of frequencies by.
  double coupling = 1;
  /// Soft interlayers let the plies slide: u = z θ + φ(z) s, as in the zigzag theory of Tessler, Di
  /// Sciuva and Gherlone (2009). These are ∫ G φ′² dz and ∫ Q φ² dz, or 0 with no such layer.
  double slip_shear = 0;
  double slip_bending = 0;
};

/// What the element's kernel reads. It is plain bytes and two tables.
struct LayupView : LayupConstants {
  std::span<const Ply> plies;
  std::span<const BarPly> bars;
};

struct Layup : LayupConstants {
  /// `points` is for each layer, or 0 to have them chosen.
  Layup(std::span<const Layer> layers, int points);
  /// `thickness` is the least of the shells'.
  void add_bars(const BarSheet& sheet, double thickness);

  LayupView view() const { return {*this, plies, bars}; }
  const BarSheet& sheet_of(const BarPly& own) const { return sheets[&own - bars.data()]; }

  std::vector<Ply> plies;
  std::vector<BarPly> bars;
  std::vector<BarSheet> sheets;
};

static_assert(std::is_trivially_copyable_v<LayupView> && std::is_trivially_copyable_v<Ply>);

}  // namespace shardwave

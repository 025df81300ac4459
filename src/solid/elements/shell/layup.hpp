/// The plies of a shell, their integration points, and its elastic stiffness. Lengths are fractions
/// of the shell's thickness.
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
  /// These two are flags: 1 or 0.
  static constexpr int triangle = 7;
  static constexpr int in_use = 8;
  /// `stiffness_floor` is a lower bound on the squared frequency. Slip of the plies adds
  /// `slip_inverse_inertia` to it for each unit of bending stiffness.
  static constexpr int stiffness_floor = 9;
  static constexpr int slip_inverse_inertia = 10;
  /// The rows from here on change in a run. A torn element is softened to keep its squared
  /// frequency below `stiffness_cap`.
  static constexpr int stiffness_cap = 11;
  static constexpr int thickness = 12;
  /// The shares of its stiffness that damage has left, and whether they have changed.
  static constexpr int membrane_left = 13;
  static constexpr int bending_left = 14;
  static constexpr int weakened = 15;
  static constexpr int strain_when_torn = 16;
  /// It is 1 once the element has torn free of all its neighbours.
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
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied "< 0" for a pointer.
  auto operator<=>(const PlyPoint&) const = default;

  static constexpr int intact = 3;
  static constexpr int variables = 4;

  double height;
  double weight;
  /// The point's displacement for a unit slip: φ(z) in LayupConstants::slip_shear.
  double lever;
  int row;
};

/// A ply's two rows of state are its stretch through the thickness, and whether it has cracked
/// through.
struct Ply {
  MaterialLaw law;
  std::span<const PlyPoint> points;
  int row;
  double share;
  /// The plane-stress modulus E / (1 − ν²).
  double modulus;
  double poissons_ratio;
};

/// A sheet of reinforcing bars. Its rows are the bars' volume, the factors that project a strain
/// onto their direction, and then the state of one point in uniaxial stress.
struct BarPly {
  static constexpr int direction = 1;
  static constexpr int stress = 4;
  static constexpr int intact = 5;
  static constexpr int variables = 6;

  MaterialLaw law;
  /// The distance from the midsurface, in m.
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
  /// The rotary inertia of the section, ∫ ρ z² dz.
  double rotary_density = 0;
  /// ∫ Q dz and ∫ Q z² dz, of the plane-stress modulus Q; and ⅚ ∫ G dz.
  double membrane = 0;
  double bending = 0;
  double shear = 0;
  double poissons_ratio = 0;
  /// The factor by which the coupling of stretch, bending and slip can raise squared frequencies.
  double coupling = 1;
  /// Soft interlayers let the plies slide: u = z θ + φ(z) s, as in the zigzag theory of Tessler, Di
  /// Sciuva and Gherlone (2009). These are ∫ G φ′² dz and ∫ Q φ² dz, or 0 with no such layer.
  double slip_shear = 0;
  double slip_bending = 0;
};

/// The layup as the element's kernel reads it: plain data and views of two tables.
struct LayupView : LayupConstants {
  std::span<const Ply> plies;
  std::span<const BarPly> bars;
};

struct Layup : LayupConstants {
  /// `points` is the number of integration points in each layer, or 0 to choose it automatically.
  Layup(std::span<const Layer> layers, int points);
  /// `thickness` is that of the thinnest shell with this layup.
  void add_bars(const BarSheet& sheet, double thickness);

  LayupView view() const { return {*this, plies, bars}; }
  const BarSheet& sheet_of(const BarPly& own) const { return sheets[&own - bars.data()]; }

  std::vector<Ply> plies;
  std::vector<BarPly> bars;
  std::vector<BarSheet> sheets;
};

static_assert(std::is_trivially_copyable_v<LayupView> && std::is_trivially_copyable_v<Ply>);

}  // namespace shardwave

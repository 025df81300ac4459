/// A beam's cross-section as longitudinal fibres. z points up from the line of the nodes.
#pragma once

#include <vector>

#include "materials/continuum/material_law.hpp"
#include "model/thin_mesh.hpp"

namespace shardwave {

struct Fibre {
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied "< 0" for a pointer.
  auto operator<=>(const Fibre&) const = default;

  double y;
  double z;
  double area;
};

struct FibreSection {
  /// Each fibre's area is scaled by `share`.
  FibreSection(const BeamSection& shape, double share, const Material& made_of);

  /// The shear stiffness along y and z, in N per unit strain. It includes the residual bending
  /// flexibility (MacNeal, 1978), which makes one element exact at its ends.
  SHARDWAVE_INLINE Vec<double, 2> shear_stiffness(double length) const {
    return make_vec<2>([&](int k) {
      return 1 / (1 / (shear_modulus * shear_areas[k]) +
                  square(length) / (12 * law.youngs_modulus() * moments[k]));
    });
  }

  /// The stiffness of the highest axial, transverse and rotational modes.
  struct Stiffness {
    /// A bound on the square of the highest frequency.
    SHARDWAVE_INLINE double highest(double mass, double rotary_inertia) const {
      return max(along / mass, across / mass + turning / rotary_inertia);
    }
    double along;
    double across;
    double turning;
  };
  SHARDWAVE_INLINE Stiffness stiffness(double length) const {
    const double about_nodes = moments[1] + area * square(offset);
    const double modulus = law.youngs_modulus() * (1 + abs(offset) * sqrt(area / about_nodes));
    const Vec<double, 2> shears = shear_stiffness(length);
    const double shear = max(shears[0], shears[1]);
    const double rigidity =
        max(modulus * max(moments[0], about_nodes), shear_modulus * torsion_constant);
    return {4 * modulus * area / length, 4 * shear / length,
            4 * rigidity / length + shear * length};
  }

  /// Each fibre keeps its stress, 1 − damage, and its law's variables.
  SHARDWAVE_INLINE int values_per_fibre() const {
    return 2 + static_cast<int>(law.variables().size());
  }
  int values() const { return static_cast<int>(fibres.size()) * values_per_fibre(); }

  MaterialLaw law;
  double shear_modulus;
  std::span<const Fibre> fibres;
  double area = 0;
  double offset;
  /// ∫ y² dA and ∫ z² dA, about the centroid.
  Vec<double, 2> moments{};
  Vec<double, 2> shear_areas{};
  /// Saint-Venant's torsion constant, in m⁴.
  double torsion_constant = 0;
};

}  // namespace shardwave

/// The section of a beam as fibres along it. z is up, from the line of the nodes.
#pragma once

#include <vector>

#include "materials/continuum/material_law.hpp"
#include "model/thin_mesh.hpp"

namespace shardwave {

struct Fibre {
  double y;
  double z;
  double area;
};

struct FibreSection {
  /// With `share` of the area of each fibre.
  FibreSection(const BeamSection& shape, double share, const Material& made_of);

  /// Against shear along y and z, as a force for each unit of strain. With the flexibility in
  /// bending that two nodes cannot show (MacNeal, 1978), one element is exact at its ends.
  Vec<double, 2> shear_stiffness(double length) const;

  /// The stiffest modes of stretch, of deflection and of rotation.
  struct Stiffness {
    /// A bound on the square of the highest frequency.
    double highest(double mass, double rotary_inertia) const {
      return max(along / mass, across / mass + turning / rotary_inertia);
    }
    double along;
    double across;
    double turning;
  };
  Stiffness stiffness(double length) const;

  Material material;
  MaterialLaw law;
  std::vector<Fibre> fibres;
  double area = 0;
  double offset;
  /// ∫ y² dA and ∫ z² dA, about the centroid.
  Vec<double, 2> moments{};
  Vec<double, 2> shear_areas{};
  /// Saint-Venant's.
  double torsion_constant = 0;
};

}  // namespace shardwave

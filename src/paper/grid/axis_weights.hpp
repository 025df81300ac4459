/// The one-dimensional weights that the tensor-product kernels contract with.
///
/// dN_A/dx = M_(A−1) − M_A, where M are the degree-1 splines scaled to integral 1. So the Galerkin
/// term −∫∇N_A·F is a difference of face fluxes H = ∫ M_A(x) N_B(y) F_x / m_B.
#pragma once

#include <vector>

#include "model/gas_spec.hpp"
#include "paper/grid/spline_axis.hpp"

namespace shardwave {

/// The weights for element i, control point i, and the face between points i and i + 1. The last
/// index of a matrix is the Gauss point.
template <class Real>
struct AxisWeights {
  /// N and dN/dx of points i − 1 and i + 1 in the element; point i makes up the rest.
  Mat<Real, 2> value;
  Mat<Real, 2> slope;
  /// The value of point i's own spline N at each Gauss point.
  Vec<Real, 2> own_value;
  /// Times U,t of point i, this is a flux in the element whose face fluxes are (M − M_lumped) U,t.
  Vec<Real, 2> mass_correction;
  Real half_width;
  /// The weights of the Gauss points of elements i and i + 1 in the face's flux.
  Mat<Real, 2> to_face;
  /// This is 0 at a wall, which no mass or energy crosses, and 1 elsewhere.
  Real permeable;
  /// The weights of the Gauss points of elements i − 1, i and i + 1 at the control point.
  Mat<Real, 3, 2> to_point;
  /// The lumped mass ∫N dx, which is 0 for a ghost point.
  Real mass;
  Real inverse_mass;
  /// The inverse size 1/h that sets the stable step.
  Real inverse_size;
  Real index;
};

/// The table starts this far before index 0, and goes on for a pack or two past the end.
inline constexpr int weights_margin = 2;

std::vector<AxisWeights<double>> tabulate_weights(const SplineAxis& axis,
                                                  const std::array<Boundary, 2>& sides);

}  // namespace shardwave

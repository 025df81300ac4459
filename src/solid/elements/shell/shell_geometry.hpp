/// The shape of a four-node shell, x = x₀ + g₁ ξ + g₂ η + h ξ η, in its own axes. A triangle has
/// its last node twice.
#pragma once

#include "solid/elements/shell/layup.hpp"

namespace shardwave {

/// Transforms values at the corners to modes: their mean, and their parts along ξ, η and ξ η.
template <class Value>
SHARDWAVE_INLINE Vec<Value, 4> modes_of(const Vec<Value, 4>& at) {
  const typename ScalarOf<Value>::type quarter(0.25);
  const Value even = at[0] + at[2];
  const Value odd = at[1] + at[3];
  const Value rising = at[2] - at[0];
  const Value falling = at[1] - at[3];
  return {quarter * (even + odd), quarter * (rising + falling), quarter * (rising - falling),
          quarter * (even - odd)};
}

/// The transpose of modes_of, which takes the forces on the modes to the corners.
template <class Value>
SHARDWAVE_INLINE Vec<Value, 4> to_corners(const Vec<Value, 4>& modes) {
  const typename ScalarOf<Value>::type quarter(0.25);
  const Value even = modes[0] + modes[3];
  const Value odd = modes[0] - modes[3];
  const Value rising = modes[1] + modes[2];
  const Value falling = modes[1] - modes[2];
  return {quarter * (even - rising), quarter * (odd + falling), quarter * (even + rising),
          quarter * (odd - falling)};
}

template <class Real>
struct ShellGeometry {
  using Vector = Vec<Real, 3>;
  using Flat = Vec<Real, 2>;

  /// The axes turn with the polar rotation of the mid-surface, which `first_dual` lets it find.
  SHARDWAVE_INLINE ShellGeometry(const Vec<Vector, 4>& corners, const Vec<Flat, 2>& first_dual) {
    const Vec<Vector, 4> x = modes_of(corners);
    const Vector normal = cross(x[1], x[2]);
    const Real jacobian = sqrt(max(dot(normal, normal), Real(1e-200)));
    const Real inverse = Real(1) / jacobian;
    area = Real(4) * jacobian;
    axes[2] = inverse * normal;
    const Vector way = first_dual[0][0] * x[1] + first_dual[1][0] * x[2] +
                       cross(first_dual[0][1] * x[1] + first_dual[1][1] * x[2], axes[2]);
    axes[0] = (Real(1) / sqrt(max(dot(way, way), Real(1e-200)))) * way;
    axes[1] = cross(axes[2], axes[0]);
    for (int a = 0; a < 2; ++a) base[a] = {dot(axes[0], x[1 + a]), dot(axes[1], x[1 + a])};
    dual = {inverse * Flat{base[1][1], -base[1][0]}, inverse * Flat{-base[0][1], base[0][0]}};
    twist = product(axes, x[3]);
    for (int a = 0; a < 2; ++a) skew[a] = dual[a][0] * twist[0] + dual[a][1] * twist[1];
    spread = {square(dual[0][0]) + square(dual[1][0]), square(dual[0][1]) + square(dual[1][1]),
              dual[0][0] * dual[0][1] + dual[1][0] * dual[1][1]};
  }

  /// The rows are the two in-plane axes and the normal.
  Mat<Real, 3> axes;
  Real area;
  /// The covariant basis gₐ and its dual gᵃ, in the element's plane.
  Vec<Flat, 2> base;
  Vec<Flat, 2> dual;
  /// `twist` is h, whose last component is the warp, and `skew` is h · gᵃ.
  Vector twist;
  Flat skew;
  /// The components xx, yy and xy of Σ gᵃ ⊗ gᵃ.
  Vector spread;
};

/// An element's elastic stiffnesses, each integrated over its area.
template <class Real>
struct ShellStiffness {
  /// `membrane_left` and `bending_left` are the shares of stiffness that damage has left.
  SHARDWAVE_INLINE ShellStiffness(const LayupConstants& layup, const ShellGeometry<Real>& shape,
                                  const Real& thickness, const Real& triangle,
                                  const Real& membrane_left, const Real& bending_left) {
    // The residual bending flexibility that a side's two nodes cannot represent, in units of h² /
    // D. It is that of Lyly, Stenberg and Vihinen's stabilisation (1993), with α = 0.1, and 0.2 for
    // triangles.
    constexpr double residual = 0.03;
    const Real volume = shape.area * thickness;
    membrane = layup.membrane * membrane_left * volume;
    const Real rigidity = layup.bending * bending_left * square(thickness);
    bending = rigidity * volume;
    const Real solid_shear = layup.shear * membrane_left;
    const Real size_squared = residual * (Real(1) + Real(3) * triangle) * shape.area;
    shear = volume * solid_shear * rigidity / (rigidity + size_squared * solid_shear);
    // The drilling stiffness keeps warped shells from hinging, but does not stiffen curved ones.
    drilling = min(Real(0.25) * rigidity * thickness, Real(0.01) * solid_shear * volume);

    const Real mean = Real(0.5) * (shape.spread[0] + shape.spread[1]);
    const Real largest = mean + sqrt(square(shape.spread[0] - mean) + square(shape.spread[2]));
    // A triangle's doubled node has a third of its mass, and not a half.
    const Real lumping = Real(1) + Real(0.5) * triangle;
    const double nu = layup.poissons_ratio;
    // Taper mixes the hourglass modes with the linear ones, and a triangle has no such mode. Warp
    // mixes stretch with deflection. Both are 0 in a flat parallelogram.
    const Real taper = (Real(1) - triangle) * dot(shape.skew, shape.skew);
    const Real distorted = lumping * (Real(1) + Real(2) * mean * square(shape.twist[2]));
    reach = distorted * (Real(1) + Real(0.5) * taper) * layup.coupling *
            ((1 - nu) * largest + 2 * max(nu, 0.0) * mean);
    across = distorted * shear * (largest + Real(2) * mean * taper);
    turning = (layup.slip_shear > 0 ? 2 : 1) * bending * reach +
              distorted * (shear * shear_of_rotations(shape, largest) + drilling);
  }

  /// A bound on the squared transverse shear strain, for nodal rotations with a mean square of 1.
  /// It is 1 in a rectangle. In a slender triangle or a sharp rhombus, a rotation acts along a long
  /// side and the shear varies over a short height, so it grows as the square of their ratio.
  SHARDWAVE_INLINE static Real shear_of_rotations(const ShellGeometry<Real>& shape,
                                                  const Real& largest) {
    const Vec<Real, 2> twist{shape.twist[0], shape.twist[1]};
    // What the gradients of the rotation give to the uniform shear, and to its two slopes.
    const Real uniform = largest * dot(twist, twist);
    Real slopes(0);
    for (int a = 0; a < 2; ++a) {
      const Vec<Real, 2> lever = shape.base[a] - shape.skew[a] * twist;
      slopes += Real(1.0 / 3) * dot(shape.dual[a], shape.dual[a]) *
                (dot(lever, lever) + square(shape.skew[1 - a]) * dot(twist, twist));
    }
    // The larger eigenvalue of [1, √uniform; √uniform, uniform + slopes].
    const Real middle = Real(0.5) * (Real(1) + uniform + slopes);
    return middle + sqrt(square(middle - Real(1)) + uniform);
  }

  /// A bound on the square of its highest frequency.
  SHARDWAVE_INLINE Real highest(const Real& mass, const Real& rotary_inertia) const {
    return max(membrane * reach * rotary_inertia, across * rotary_inertia + turning * mass) /
           (mass * rotary_inertia);
  }

  Real membrane;
  Real bending;
  Real shear;
  Real drilling;
  /// A bound on the squared strain, for nodal displacements with a mean square of 1.
  Real reach;
  /// The stiffness of the highest modes of deflection and of rotation.
  Real across;
  Real turning;
};

}  // namespace shardwave

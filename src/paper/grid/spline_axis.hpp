/// C¹ quadratic B-splines along one axis, on knots of any spacing.
///
/// n elements carry n control points, and element e is covered by control points e − 1, e and
/// e + 1. The knots go on past each end, mirrored or periodic, so the ghost control points −1 and
/// n are images of real ones, and an end has no control point of unusually small mass.
#pragma once

#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

class SplineAxis {
 public:
  SplineAxis() = default;
  /// `edges` are the n + 1 element edges, ascending.
  SplineAxis(const std::vector<double>& edges, bool periodic);

  int elements() const { return elements_; }
  bool periodic() const { return periodic_; }

  /// The lower edge of an element, from −3 to n + 3.
  double edge(int element) const { return knots_[element + margin]; }
  double width(int element) const { return edge(element + 1) - edge(element); }
  double lower() const { return edge(0); }
  double upper() const { return edge(elements_); }

  /// The element that holds x; the first or last one when x is outside.
  int locate(double x) const;

  /// N(x) of control points e − 1, e and e + 1.
  Vec<double, 3> values(int element, double x) const {
    const double below = square(edge(element + 1) - x) * curvature_[element + 1][0];
    const double above = square(x - edge(element)) * curvature_[element + 1][1];
    return {below, 1 - below - above, above};
  }

  /// dN/dx of control points e − 1, e and e + 1.
  Vec<double, 3> slopes(int element, double x) const {
    const double below = -2 * (edge(element + 1) - x) * curvature_[element + 1][0];
    const double above = 2 * (x - edge(element)) * curvature_[element + 1][1];
    return {below, -below - above, above};
  }

  /// ∫N dx of a control point, its image beyond an end included.
  double mass(int point) const { return (edge(point + 2) - edge(point - 1)) / 3; }

  /// The real control point (or element) that a ghost is the image of; a real one is its own.
  int image(int point) const;

 private:
  static constexpr int margin = 3;

  int elements_ = 0;
  bool periodic_ = false;
  std::vector<double> knots_;
  /// ½ d²N/dx² of the outer two splines, for elements −1 to n.
  std::vector<Vec<double, 2>> curvature_;
};

}  // namespace shardwave

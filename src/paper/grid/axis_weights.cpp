#include "paper/grid/axis_weights.hpp"

namespace shardwave {
namespace {

/// Fills in element `e`, and what it gives to its points and faces.
void tabulate_element(const SplineAxis& axis, int e, AxisWeights<double>* table) {
  // Both copies of a periodic element must have the very same weights, or mass would drift.
  const int source = axis.periodic() ? axis.image(e) : e;
  const auto mass = [&](int offset) { return axis.mass(axis.image(e + offset)); };
  AxisWeights<double>& own = table[e];
  own.half_width = axis.width(source) / 2;
  Vec<double, 2>& lower_face = table[e - 1].to_face[1];
  Vec<double, 2>& upper_face = own.to_face[0];
  for (int q = 0; q < 2; ++q) {
    const double x = axis.edge(source) + own.half_width * (1 + (2 * q - 1) / sqrt(3.0));
    const auto values = axis.values(source, x);
    const auto slopes = axis.slopes(source, x);
    own.own_value[q] = values[1];
    for (int side = 0; side < 2; ++side) {
      own.value[side][q] = values[2 * side];
      own.slope[side][q] = slopes[2 * side];
    }
    for (int a = -1; a <= 1; ++a) {
      table[e + a].to_point[1 - a][q] = own.half_width * values[a + 1] / mass(a);
    }
    lower_face[q] = -own.half_width * slopes[0];
    upper_face[q] = own.half_width * slopes[2];
  }
  // (M − M_lumped) U,t is close to the face flux (h/4) (U,t above − U,t below). With more than
  // 2/9 for 1/4, short waves would have less than their consistent mass, and SUPG would feed them.
  constexpr double weight = 2.0 / 9;
  const Mat<double, 2> to_faces{{lower_face, upper_face}};
  const Vec<double, 2> wanted{{weight * min(mass(-1), mass(0)), -weight * min(mass(0), mass(1))}};
  const auto cofactors = cofactor(to_faces);
  own.mass_correction = (1 / dot(to_faces[0], cofactors[0])) * dot(wanted, cofactors);
}

}  // namespace

std::vector<AxisWeights<double>> tabulate_weights(const SplineAxis& axis,
                                                  const std::array<Boundary, 2>& sides) {
  const int n = axis.elements();
  std::vector<AxisWeights<double>> weights(weights_margin + n + 2 * max_lanes);
  AxisWeights<double>* table = weights.data() + weights_margin;
  for (int e = -1; e <= n; ++e) tabulate_element(axis, e, table);
  for (int i = 0; i < n; ++i) {
    table[i].permeable = 1;
    table[i].mass = axis.mass(i);
    table[i].inverse_mass = 1 / axis.mass(i);
    table[i].inverse_size = 1 / min(axis.mass(i), axis.width(i));
    table[i].index = i;
  }
  table[-1].permeable = is_wall(sides[0].kind) ? 0 : 1;
  table[n - 1].permeable = is_wall(sides[1].kind) ? 0 : 1;
  return weights;
}

}  // namespace shardwave

/// Reinforcing bars, as sheets in a shell or as beams in a solid.
#pragma once

#include <optional>
#include <span>

#include "model/mesh.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

struct Bar {
  Point from{};
  Point to{};
  /// The offset to the next bar of its row, in metres; zero for a single bar.
  Point step{};
  double diameter = 0;
};

/// Returns whether two bars are parallel and intersect. Bars that cross at an angle may lie at the
/// same depth.
bool bars_overlap(const Bar& one, const Bar& other);

/// Returns points along a bar, no farther apart than `spacing`, including both ends.
std::vector<Point> points_along(const Bar& bar, double spacing);

/// Smears a bar over a strip as wide as its step, or as an element if that is wider. Returns a
/// point of the bar that lies outside the shell, if there is one.
std::optional<Point> smear_bar(const Bar& bar, const Material& material, const ThinMesh& shell,
                               std::vector<BarSheet>& sheets);

/// Adds beams with the mesh's last section. Bars whose ends meet are joined, as in a stirrup.
class BarMesher {
 public:
  BarMesher(Mesh& mesh, double spacing) : mesh_(mesh), spacing_(spacing) {}

  void add(const Bar& bar, const std::string& set);

 private:
  Mesh& mesh_;
  double spacing_;
  std::map<std::array<double, 3>, int> ends_;
};

}  // namespace shardwave

/// A rigid, fixed object that stops gas and bodies.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "math/shape.hpp"

namespace shardwave {

struct Mesh;

struct Obstacle {
  std::string name;
  /// For an obstacle with a mesh, this is the mesh's bounding box.
  Shape shape;
  std::vector<Shape> subtract;
  std::shared_ptr<const Mesh> mesh;
};

}  // namespace shardwave

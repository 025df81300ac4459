/// Draws the facets of a surface frame: as a map of one field, and where they cross a cut.
#pragma once

#include <filesystem>
#include <functional>

#include "render/scene.hpp"
#include "render/section_view.hpp"
#include "results/vtk_file.hpp"

namespace shardwave {

class SurfaceView {
 public:
  /// Opens a surface frame. Throws OutputError.
  SurfaceView(const std::filesystem::path& frame, int dimension);

  /// Returns a PNG map of one field, or an empty string if no wave has arrived. In 3D it has two
  /// views from opposite sides, each without the facets that face away, so that the walls of a room
  /// hide nothing. Facets that no wave has reached are grey.
  std::string draw_map(const SceneField& field) const;

  void draw_obstacles(Canvas& canvas, const SectionView& view) const;

 private:
  bool is_wall(std::size_t facet) const { return obstacles_[facet] < 0 && bodies_[facet] < 0; }
  Point corner(std::size_t facet, int index) const;
  /// Returns a facet's normal, whose length is proportional to its area.
  Point normal(std::size_t facet) const;
  void draw_view(Canvas& canvas, const PixelBox& box, double side, const Palette& palette,
                 const std::function<float(std::size_t)>& share_of) const;

  VtkReader file_;
  int corners_each_;
  std::span<const FloatVector> corners_;
  std::span<const float> impulses_;
  std::span<const float> arrivals_;
  std::span<const std::int32_t> obstacles_;
  std::span<const std::int32_t> bodies_;
};

}  // namespace shardwave

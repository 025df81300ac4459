/// What is shown of a run, and how it looks. The PNG pictures and the report's animation both draw
/// from this description; the animation gets it as JSON.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/case.hpp"
#include "render/cut.hpp"

namespace shardwave {

enum class FieldScale { from_zero, from_lowest, logarithmic };

struct SceneField {
  /// The name of the field's array in the frames.
  const char* array;
  const char* label;
  const char* unit;
  FieldScale scale = FieldScale::from_zero;
  /// The top of the field's colour scale; 0 to take it from the run.
  double top = 0;
};

namespace scene_field {
inline constexpr SceneField air_speed{"velocity", "air speed", "m/s"};
inline constexpr SceneField damage{"damage", "damage", "", FieldScale::from_zero, 1};
inline constexpr SceneField plastic_strain{"plastic_strain", "plastic strain", "%"};
inline constexpr SceneField von_mises{"von_mises", "von Mises stress", "Pa"};

inline constexpr std::array<SceneField, 6> of_gas{
    {{"pressure", "overpressure", "Pa"},
     air_speed,
     {"density", "density", "kg/m³", FieldScale::from_lowest},
     {"temperature", "temperature", "K", FieldScale::from_lowest},
     {"peak_overpressure", "peak overpressure", "Pa", FieldScale::logarithmic},
     {"positive_impulse", "impulse", "Pa·s", FieldScale::logarithmic}}};
inline constexpr std::array<SceneField, 4> of_solid{
    {damage, plastic_strain, von_mises, {"velocity", "speed", "m/s"}}};
inline constexpr std::array<SceneField, 3> of_surfaces{
    {of_gas[4], of_gas[5], {"arrival_time", "arrival time", "s"}}};
}  // namespace scene_field

/// Returns the field that colours the bodies: damage if one can break, else plastic strain if one
/// can yield, else von Mises stress.
SceneField choose_colouring(const Case& spec);

/// These constants of the drawing style were chosen by eye.
namespace scene_style {
/// A node with more damage has lost nearly all its bonds, and does not widen the view.
inline constexpr float dust_damage = 0.9F;
/// The half width of a node, in spacings. Nodes overlap slightly, so that a stretched or rotated
/// lattice shows no gaps.
inline constexpr double node_half_width = 0.56;
/// Plastic flow pulls nodes apart in metal that is still intact, so they are drawn wider by this
/// share of their plastic strain, up to `most_widened_strain`.
inline constexpr double widening = 0.5;
inline constexpr float most_widened_strain = 2;
/// A colour scale covers the peaks of this share of the frames, because the first instants of a
/// blast would leave all later frames pale. A peak below `rounding_noise` is ignored.
inline constexpr double share_of_peaks = 0.75;
inline constexpr float rounding_noise = 1e-9F;
/// The direction to the lamp, as components right, down and away. It is above the viewer's left
/// shoulder.
inline constexpr Point to_lamp{-0.36, -0.8, -0.48};
/// A pixel is on an edge if the slopes of depth on its two sides differ by more than this.
inline constexpr double edge_slope = 1.5;
}  // namespace scene_style

enum class MarkKind { charge, gauge, tracker };

struct Mark {
  MarkKind kind = MarkKind::gauge;
  std::string name;
  Point at{};
};

/// The positions of the bodies, charges and probes of a case.
struct Scene {
  /// Returns a plane perpendicular to each axis, the most informative first; in 2D, the plane of
  /// the case. Each goes through the first charge, or else the first gas region, or else the first
  /// body. They are ranked by how near they come to the bodies, then to the gauges, and then by
  /// area.
  std::vector<CutPlane> cuts() const;

  int dimension = 2;
  Box domain;
  /// The bounds of the bodies and of the obstacles.
  std::vector<Box> bodies;
  /// The bounds of the first gas region.
  std::optional<Box> region;
  std::vector<Mark> marks;
};

Scene describe_scene(const Case& spec, const Box& domain);

}  // namespace shardwave

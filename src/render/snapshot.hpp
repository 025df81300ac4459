/// What the pictures show of one frame, read in place from the time series on disk.
#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <span>

#include "model/case.hpp"
#include "render/scene.hpp"

namespace shardwave {

/// The arrays of one frame. Those of the gas or the solid are empty if the case has none.
class Snapshot {
 public:
  /// Makes an empty snapshot, whose arrays the caller points at its own data.
  Snapshot() = default;
  Snapshot(const Case& spec, const std::filesystem::path& folder, int frame);

  /// Returns the field that colours the gas, at the grid lines on the plane: `gas_value` if it is
  /// set, or else the speed.
  std::vector<float> gas_on_cut(const CutPlane& cut) const;

  /// Returns whether a node is drawn as a part of its shells or beams, and not by itself.
  bool is_thin(std::size_t node) const { return !thickness.empty() && thickness[node] > 0; }

  std::array<std::span<const double>, 3> coordinates;
  std::span<const FloatVector> gas_velocity;
  std::span<const float> gas_value;

  std::span<const Point> position;
  std::span<const float> spacing;
  std::span<const float> damage;
  std::span<const float> plastic_strain;
  /// These have the same meaning as in SolidFrame.
  std::span<const float> thickness;
  std::span<const std::array<std::int32_t, 4>> elements;
  /// The field that `choose_colouring` names.
  std::span<const float> value;

 private:
  std::shared_ptr<const GasArrays> gas_;
  std::shared_ptr<const SolidArrays> solid_;
};

}  // namespace shardwave

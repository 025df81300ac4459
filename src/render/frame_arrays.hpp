/// The arrays of one frame's files, in place. Each is checked to have an entry for every point.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "math/tensor.hpp"
#include "results/vtk_file.hpp"

namespace shardwave {

using FloatVector = std::array<float, 3>;

/// Returns the length of a vector, limited to the largest finite float.
inline float length_of(const FloatVector& vector) {
  const double length = norm(Point{vector[0], vector[1], vector[2]});
  return static_cast<float>(std::min<double>(length, std::numeric_limits<float>::max()));
}

/// Everything here throws OutputError.
class FrameArrays {
 public:
  std::span<const float> numbers(std::string_view name) const { return checked<float>(name); }
  std::span<const FloatVector> vectors(std::string_view name) const {
    return checked<FloatVector>(name);
  }

  bool has(std::string_view name) const;

  /// The number of grid points or of nodes.
  std::size_t count = 0;

 protected:
  explicit FrameArrays(const std::filesystem::path& path) : file_(path), path_(path) {}

  template <class Tuple>
  std::span<const Tuple> checked(std::string_view name) const {
    const std::span<const Tuple> values = file_.array<Tuple>(name);
    require_count(values.size());
    return values;
  }
  void require_count(std::size_t found) const;

  VtkReader file_;

 private:
  std::filesystem::path path_;
};

/// The arrays of a gas frame. If `expected` is given, the frame must have that many points.
struct GasArrays : FrameArrays {
  GasArrays(const std::filesystem::path& folder, int frame,
            std::optional<std::size_t> expected = {});

  std::array<std::span<const double>, 3> coordinates;
};

struct SolidArrays : FrameArrays {
  SolidArrays(const std::filesystem::path& folder, int frame,
              std::optional<std::size_t> expected = {});

  std::span<const Point> position;
  std::span<const std::int32_t> body;
  /// These have the same meaning as in SolidFrame.
  std::span<const float> thickness;
  std::vector<std::array<std::int32_t, 4>> elements;
};

/// Calls `work` for each frame, on all threads. If several frames throw, the earliest one's
/// exception is rethrown.
void for_each_frame(int frames, const std::function<void(int)>& work);

}  // namespace shardwave

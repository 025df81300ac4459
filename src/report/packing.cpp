#include "report/packing.hpp"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>

#include "report/html.hpp"
#include "text/base64.hpp"

namespace shardwave {

ByteScale FramePacker::add_field(std::span<const float> values, float knee_share) {
  const auto [lowest, highest] = std::ranges::minmax(values);
  const float knee = std::max(knee_share * std::max(-lowest, highest), 1e-30F);
  const auto compress = [inverse = 1 / knee](float value) {
    return value == 0 ? 0 : std::copysign(std::log(1 + std::abs(value) * inverse), value);
  };
  const float start = compress(lowest);
  const float length = compress(highest) - start;
  const std::size_t first = bytes_.size();
  bytes_.resize(first + values.size());
  if (length > 0) {
    std::ranges::transform(values, &bytes_[first], [&, steps = 255 / length](float value) {
      return static_cast<std::uint8_t>(std::min(255.0F, (compress(value) - start) * steps + 0.5F));
    });
  }
  return {lowest, highest, knee};
}

float FramePacker::add_vectors(std::span<const FloatVector> vectors, int dimension, float limit) {
  float reach = 1e-30F;
  for (const auto& [x, y, z] : vectors)
    reach = std::max({reach, std::abs(x), std::abs(y), std::abs(z)});
  reach = std::min(reach, limit);
  const std::size_t count = vectors.size();
  for (int axis = 0; axis < dimension; ++axis) {
    // The high bytes are stored together, since they differ little from node to node and so
    // compress well.
    const std::size_t first = bytes_.size();
    bytes_.resize(first + 2 * count);
    for (std::size_t node = 0; node < count; ++node) {
      const float share = std::clamp(vectors[node][axis] / reach, -1.0F, 1.0F);
      const auto code = static_cast<unsigned>(32767 * share + 32768.5F);
      bytes_[first + node] = static_cast<std::uint8_t>(code >> 8);
      bytes_[first + count + node] = static_cast<std::uint8_t>(code);
    }
  }
  return reach;
}

std::string FramePacker::finish() {
  std::adjacent_difference(bytes_.begin(), bytes_.end(), bytes_.begin());
  z_stream stream{};
  if (deflateInit2(&stream, 1, Z_DEFLATED, MAX_WBITS, 8, Z_RLE) != Z_OK) throw std::bad_alloc();
  std::string packed(deflateBound(&stream, bytes_.size()), '\0');
  stream.next_in = bytes_.data();
  stream.avail_in = static_cast<uInt>(bytes_.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  // The buffer has the size that deflateBound asks for, so one call compresses everything.
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return encode_base64(packed);
}

}  // namespace shardwave

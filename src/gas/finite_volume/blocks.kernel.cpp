#include "gas/finite_volume/block_survey.hpp"
#include "gas/finite_volume/transpose.hpp"

namespace shardwave {
namespace {

template <class Number, int D, int fields>
struct BlockKernelsFor {
  using Real = Pack<Number>;
  static constexpr int side = block_side(D);
  static constexpr int plane = block_plane(D);
  static constexpr int pitch = plane_pitch(D);
  static constexpr int cells = side * plane;

  /// Calls copy(place in the block, place in the pencil, bytes) for each run along x of one field.
  template <class Copy>
  SHARDWAVE_INLINE static void for_each_run(int axis, const Copy& copy) {
    for (int i = 0; i < side; ++i) {
      if (axis == D - 1) {
        copy(i * plane, i * fields * pitch, plane * sizeof(Number));
        continue;
      }
      for (int z = 0; z < side; ++z)
        copy(z * plane + i * side, i * fields * pitch + z * side, side * sizeof(Number));
    }
  }

  SHARDWAVE_KERNEL static void gather(const void* state, int axis, void* planes) {
    for (int f = 0; f < fields; ++f) {
      const Number* from = static_cast<const Number*>(state) + f * cells;
      Number* to = static_cast<Number*>(planes) + f * pitch;
      if (axis == 0) {
        transpose_numbers<plane, side>(from, side, to, fields * pitch);
      } else {
        for_each_run(axis, [&](int cell, int lane, std::size_t bytes) {
          std::memcpy(to + lane, from + cell, bytes);
        });
      }
    }
  }

  SHARDWAVE_KERNEL static void scatter(const void* planes, int axis, void* state) {
    for (int f = 0; f < fields; ++f) {
      const Number* from = static_cast<const Number*>(planes) + f * pitch;
      Number* to = static_cast<Number*>(state) + f * cells;
      if (axis == 0) {
        transpose_numbers<side, plane>(from, fields * pitch, to, side);
      } else {
        for_each_run(axis, [&](int cell, int lane, std::size_t bytes) {
          std::memcpy(to + cell, from + lane, bytes);
        });
      }
    }
  }

  template <bool hot, bool walls>
  [[gnu::noinline]] SHARDWAVE_KERNEL static bool sweep_lanes(const SweepJob& job, int lane) {
    return PencilSweep<Real, D, fields, hot, walls>(job, lane).run();
  }

  SHARDWAVE_KERNEL static bool sweep(const SweepJob& job) {
    [[maybe_unused]] const FlushDenormals flush;
    bool troubled = false;
    for (int lane = 0; lane < plane; lane += lanes<Real>) {
      Real shut(0);
      for (int c = 0; job.normals != nullptr && c < job.length + 3; ++c)
        shut += load<Real>(static_cast<const Number*>(job.normals) + c * D * pitch + lane);
      const bool walls = any(shut > Real(0));
      if constexpr (fields > D + 2) {
        bool hot = false;
        for (int c = 0; c < job.length + 4; ++c) {
          const Number* at = static_cast<const Number*>(job.pencil) + c * fields * pitch + lane;
          hot |= any(is_hot(load<Real>(at), load<Real>(at + cell_field::energy * pitch),
                            load<Real>(at + cell_field::products * pitch)));
        }
        if (hot) {
          troubled |=
              walls ? sweep_lanes<true, true>(job, lane) : sweep_lanes<true, false>(job, lane);
          continue;
        }
      }
      troubled |=
          walls ? sweep_lanes<false, true>(job, lane) : sweep_lanes<false, false>(job, lane);
    }
    return troubled;
  }

  SHARDWAVE_KERNEL static SurveyResult survey(const SurveyJob& job) {
    [[maybe_unused]] const FlushDenormals flush;
    return survey_block<Real, D, fields>(job);
  }

  static BlockKernels table() { return {gather, scatter, sweep, survey}; }
};

template <class Number>
BlockKernels block_kernels_in(int dimension, bool hot) {
  if (dimension == 2) return BlockKernelsFor<Number, 2, 4>::table();
  return hot ? BlockKernelsFor<Number, 3, 7>::table() : BlockKernelsFor<Number, 3, 5>::table();
}

}  // namespace

template <>
BlockKernels make_block_kernels<this_isa>(int dimension, bool single, bool hot) {
  return single ? block_kernels_in<float>(dimension, hot)
                : block_kernels_in<double>(dimension, hot);
}

}  // namespace shardwave

/// Advances one pack of lanes along the length of a pencil. Only kernel files include this.
#pragma once

#include "exec/aligned.hpp"
#include "gas/equations/muscl_hancock.hpp"
#include "gas/finite_volume/kernels.hpp"

namespace shardwave {

template <class Real>
SHARDWAVE_INLINE void store_bits(std::uint32_t* to, const Real& bits) {
  Lane<Real> numbers[lanes<Real>];
  store_to(numbers, bits);
  for (int k = 0; k < lanes<Real>; ++k) to[k] = static_cast<std::int32_t>(numbers[k]);
}

/// The pencil stores `fields` fields. Only a `hot` sweep reads the species among them.
template <class Real, int D, int fields, bool hot, bool walls>
class PencilSweep {
 public:
  SHARDWAVE_INLINE PencilSweep(const SweepJob& job, int lane) : job_(job), lane_(lane) {
    for (int f = 0; f < used; ++f) {
      const bool is_momentum = f >= 1 && f <= D;
      offsets_[f] = pitch * (is_momentum ? 1 + (f - 1 + job.axis) % D : f) + lane;
    }
  }

  /// Returns whether a cell has lost its positive state.
  SHARDWAVE_INLINE bool run() {
    const Mixture gas = job_.gas;
    const int length = job_.length;
    auto* pencil = static_cast<Number*>(job_.pencil);
    typename Scheme::Cell cells[side + 4];
    for (int c = 0; c < length + 4; ++c) cells[c] = Scheme::cell(gas, read(pencil, c));
    if (job_.fronts != nullptr) find_fronts(cells);

    const Real ratio(job_.ratio);
    Primitive lowers[side + 2];
    Primitive uppers[side + 2];
    for (int c = 1; c < length + 3; ++c) {
      Scheme::predict(cells[c], difference(cells, c, -1), difference(cells, c, 1), ratio,
                      lowers[c - 1], uppers[c - 1]);
    }

    const auto* weights = static_cast<const Number*>(job_.weights) + lane_;
    Conserved entering = filled<Conserved>(0);
    Real least(1);
    for (int face = 0; face <= length; ++face) {
      const Real& left_sound = cells[face + 1].sound_speed;
      const Real& right_sound = cells[face + 2].sound_speed;
      Conserved below =
          Scheme::flux(gas, uppers[face], lowers[face + 1], max(left_sound, right_sound));
      Conserved above = below;
      if constexpr (walls) {
        const Vec<Real, D> normal = normal_at(face + 1);
        if (const auto shut = normal[0] > Real(0); any(shut)) {
          below = select_each(
              shut, Scheme::wall_flux(gas, uppers[face], left_sound, normal, 1, ratio), below);
          above = select_each(
              shut, Scheme::wall_flux(gas, lowers[face + 1], right_sound, normal, -1, ratio),
              above);
        }
      }
      if (job_.fluxes != nullptr) keep_flux(face, below);
      if (face > 0) {
        prefetch_share(face - 1);
        const Real step = ratio * load<Real>(weights + (face > side / 2 ? pitch : 0));
        const Conserved next = read(pencil, face + 1) + step * (entering - below);
        write(pencil, face + 1, next);
        Real twice_kinetic(0);
        for (int k = 1; k <= D; ++k) twice_kinetic += next[k] * next[k];
        const Real margin = next[0] * next[Scheme::energy] - Real(0.5) * twice_kinetic;
        least = select(margin > Real(0), min(least, next[0]), Real(0));
      }
      entering = above;
    }
    return any(least <= Real(0));
  }

 private:
  using Scheme = MusclHancock<Real, D, hot>;
  using Conserved = typename Scheme::Conserved;
  using Primitive = typename Scheme::Primitive;
  using Number = Lane<Real>;
  static constexpr int used = sizeof(Conserved) / sizeof(Real);
  static constexpr int side = block_side(D);
  static constexpr int pitch = plane_pitch(D);

  SHARDWAVE_INLINE Conserved read(const Number* planes, int plane) const {
    return make_vec<used>(
        [&](int f) { return load<Real>(planes + plane * fields * pitch + offsets_[f]); });
  }
  SHARDWAVE_INLINE void write(Number* planes, int plane, const Conserved& values) const {
#pragma GCC unroll 7
    for (int f = 0; f < used; ++f)
      store_to(planes + plane * fields * pitch + offsets_[f], values[f]);
  }

  /// The normal of the wall on the face above plane `c` of the pencil.
  SHARDWAVE_INLINE Vec<Real, D> normal_at(int c) const {
    const auto* normals = static_cast<const Number*>(job_.normals);
    return make_vec<D>([&](int k) { return load<Real>(normals + (c * D + k) * pitch + lane_); });
  }

  /// The difference of the state across the face above (`way` = 1) or below (−1) a cell.
  SHARDWAVE_INLINE Primitive difference(const typename Scheme::Cell* cells, int c, int way) const {
    const int lower = way > 0 ? c : c - 1;
    const Primitive open = cells[lower + 1].state - cells[lower].state;
    if constexpr (walls) {
      const Vec<Real, D> normal = normal_at(lower);
      if (const auto shut = normal[0] > Real(0); any(shut))
        return select_each(shut, Real(-way) * Scheme::jump_to_image(cells[c].state, normal), open);
    }
    return open;
  }

  SHARDWAVE_INLINE void find_fronts(const typename Scheme::Cell* cells) const {
    Real bits(0);
    for (int i = job_.length - 1; i >= 0; --i) {
      const Real bend = difference(cells, i + 2, 1)[Scheme::pressure] -
                        difference(cells, i + 2, -1)[Scheme::pressure];
      const auto sharp =
          abs(bend) > Real(job_.front_threshold) * cells[i + 2].state[Scheme::pressure];
      bits = bits + bits + select(sharp, Real(1), Real(0));
    }
    store_bits(job_.fronts + lane_, bits);
  }

  /// Prefetches a part of the upcoming block. The calls for all lanes and planes cover it.
  SHARDWAVE_INLINE void prefetch_share(int plane) const {
    const Number* at =
        static_cast<const Number*>(job_.upcoming) + lane_ * side + plane * lanes<Real>;
    if (plane * lanes<Real> % per_cache_line<Number> != 0) return;
    for (int f = 0; f < fields; ++f) __builtin_prefetch(at + f * side * block_plane(D), 0, 2);
  }

  SHARDWAVE_INLINE void keep_flux(int face, const Conserved& flux) const {
    auto* planes = static_cast<Number*>(job_.fluxes);
    const int kept[] = {0, side / 2, job_.length};
    for (int plane = 0; plane < 3; ++plane) {
      if (face != kept[plane]) continue;
      write(planes, plane, flux);
      for (int f = used; f < fields; ++f)
        store_to(planes + (plane * fields + f) * pitch + lane_, Real(0));
    }
  }

  const SweepJob& job_;
  int lane_;
  int offsets_[used];
};

}  // namespace shardwave

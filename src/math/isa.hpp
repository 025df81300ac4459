/// The instruction sets that kernels are built for, and the choice between them at run time.
///
/// A layer declares `template <Isa> Kernels make_kernels();`, specialises it for `this_isa` in a
/// *.kernel.cpp file (see math/target.hpp), and picks one with `dispatch`.
#pragma once

#include <optional>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <vector>

namespace shardwave {

enum class Isa { scalar, sse2, neon, avx2, avx512 };

constexpr std::string_view name_of(Isa isa) {
  switch (isa) {
    case Isa::sse2:
      return "sse2";
    case Isa::neon:
      return "neon";
    case Isa::avx2:
      return "avx2";
    case Isa::avx512:
      return "avx512";
    default:
      return "scalar";
  }
}

constexpr bool is_built(Isa isa) {
  return std::string_view(SHARDWAVE_BUILT_ISAS).find(name_of(isa)) != std::string_view::npos;
}

/// The instruction sets that are built and that this processor supports, narrowest first.
std::vector<Isa> available_isas();

std::optional<Isa> available_isa_named(std::string_view name);

/// The instruction set that solvers constructed from now on use. It starts as the widest available.
/// Throws if none is available, as when a build for one machine is copied to an older one.
Isa active_isa();
void set_active_isa(Isa isa);

/// Returns `pick(std::integral_constant<Isa, I>)` for the active instruction set I.
template <class Result, Isa candidate = Isa::avx512, class Pick>
Result dispatch(const Pick& pick) {
  if constexpr (is_built(candidate)) {
    if (active_isa() == candidate) return pick(std::integral_constant<Isa, candidate>{});
  }
  if constexpr (candidate == Isa::scalar) {
    throw std::logic_error("no kernels were built for the active instruction set");
  } else {
    return dispatch<Result, static_cast<Isa>(static_cast<int>(candidate) - 1)>(pick);
  }
}

}  // namespace shardwave

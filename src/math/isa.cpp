#include "math/isa.hpp"

namespace shardwave {
namespace {

bool processor_runs([[maybe_unused]] Isa isa) {
#if defined(__x86_64__)
  if (isa == Isa::avx2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (isa == Isa::avx512) return __builtin_cpu_supports("avx512f");
#endif
  return true;
}

std::optional<Isa>& chosen() {
  static std::optional<Isa> isa =
      available_isas().empty() ? std::nullopt : std::optional(available_isas().back());
  return isa;
}

}  // namespace

std::vector<Isa> available_isas() {
  std::vector<Isa> isas;
  for (const Isa isa : {Isa::scalar, Isa::sse2, Isa::neon, Isa::avx2, Isa::avx512}) {
    if (is_built(isa) && processor_runs(isa)) isas.push_back(isa);
  }
  return isas;
}

std::optional<Isa> available_isa_named(std::string_view name) {
  for (const Isa isa : available_isas()) {
    if (name_of(isa) == name) return isa;
  }
  return std::nullopt;
}

Isa active_isa() {
  if (const std::optional<Isa> isa = chosen()) return *isa;
  throw std::runtime_error(
      "this program was built for " SHARDWAVE_BUILT_ISAS
      ", which this processor does not run. Build it with -DSHARDWAVE_ISAS=all");
}

void set_active_isa(Isa isa) { chosen() = isa; }

}  // namespace shardwave

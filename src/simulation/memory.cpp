#include "simulation/memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "gas/common/graded_edges.hpp"
#include "model/errors.hpp"
#include "simulation/methods.hpp"
#include "solid/assembly/make_solid.hpp"

namespace shardwave {
namespace {

/// The memory that one key of the case accounts for.
struct MemoryPart {
  std::string key;
  std::string_view unit;
  double count;
  double bytes;
};

template <int D>
std::vector<MemoryPart> memory_parts(const Case& spec) {
  // There is a frame, and a copy of it that is being written.
  const double frame_copies = spec.output.frames > 0 ? 2 : 0;
  constexpr double frame_element_bytes = 32;
  constexpr double frame_node_bytes = 92;
  std::vector<MemoryPart> parts;
  if (spec.gas) {
    const double elements = count_elements(*spec.gas, D);
    parts.push_back(
        {spec.gas->refine ? "gas.refine" : "gas", "elements", elements,
         gas_bytes<D>(spec, *spec.gas) + frame_copies * frame_element_bytes * elements});
  }
  for (std::size_t b = 0; b < spec.bodies.size(); ++b) {
    const auto [nodes, bytes] = estimate_body_size<D>(spec.bodies[b], spec.solid);
    parts.push_back({body_key(b, "spacing"), "nodes", nodes,
                     bytes + frame_copies * frame_node_bytes * nodes +
                         (spec.gas ? nodes * coupled_node_bytes<D>() : 0)});
  }
  return parts;
}

std::vector<MemoryPart> memory_parts(const Case& spec) {
  return spec.dimension == 2 ? memory_parts<2>(spec) : memory_parts<3>(spec);
}

}  // namespace

double estimate_memory(const Case& spec) {
  double bytes = 16e6;  // This much is for the program, its libraries and its pictures.
  for (const MemoryPart& part : memory_parts(spec)) bytes += part.bytes;
  return bytes;
}

void check_memory(const Case& spec, double available) {
  constexpr double gibibyte = 1 << 30;
  const double needed = estimate_memory(spec);
  if (needed <= available) return;
  const MemoryPart largest = std::ranges::max(memory_parts(spec), {}, &MemoryPart::bytes);
  throw InputError(
      largest.key,
      fmt::format("the run would not fit in memory: with {:.3g} {} it needs {:.3g} GiB, and "
                  "there are {:.3g} GiB. Use a coarser spacing",
                  largest.count, largest.unit, needed / gibibyte, available / gibibyte));
}

}  // namespace shardwave

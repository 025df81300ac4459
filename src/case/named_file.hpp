/// A file that a case names, and the units of its numbers.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "case/entry.hpp"

namespace shardwave {

/// Turns an error in a file into a refusal of the entry that names the file.
template <class Read>
void read_named_file(const Entry& entry, const Read& read) {
  const std::string path = entry.text();
  entry.require(!path.empty(), "expected the name of a file");
  if (path.empty()) return;
  if (std::ranges::any_of(path, [](unsigned char letter) { return letter < ' '; })) {
    return entry.refuse(R"(the name has a control character; write "/" for "\" in a path)");
  }
  try {
    read(path);
  } catch (const InputError& error) {
    entry.refuse(error.what());
  }
}

/// Reads the size of one of the file's units, in SI. Returns nothing if it is not given.
inline std::optional<double> read_file_unit(const Entry& entry, const Quantity& quantity) {
  constexpr double least = 1e-12;
  const double most = quantity.name == quantity::length.name ? 1e6 : 1e12;
  if (!entry.given()) return std::nullopt;
  const std::string unit = entry.text();
  const bool counted = !unit.empty() && std::isdigit(static_cast<unsigned char>(unit[0])) != 0;
  try {
    const double size = parse_quantity(counted ? unit : "1 " + unit, quantity);
    if (!unit.empty() && size >= least && size <= most) return size;
    entry.refuse(fmt::format("must be {0} from {1:g} {3} to {2:g} {3}", quantity.name, least, most,
                             quantity.si_unit));
  } catch (const std::invalid_argument& error) {
    entry.refuse(fmt::format("\"{:.80}\": {}", unit, error.what()));
  }
  return std::nullopt;
}

}  // namespace shardwave

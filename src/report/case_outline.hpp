/// What a report needs of the case as it ran. It opens no mesh, which may since have moved.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/case.hpp"

namespace shardwave {

struct BodyOutline {
  bool fixed = false;
  bool constrained = false;
  bool can_break = true;
};

struct CaseOutline {
  /// The ambient pressure in Pa; unset if a formula gives it.
  std::optional<double> ambient_pressure;
  std::vector<Point> charges;
  /// The shape of the first gas region.
  std::optional<Box> region;
  std::vector<Probe> gauges;
  std::vector<BodyOutline> bodies;
  /// Every value as text, by its dotted key, in the order written.
  std::vector<std::pair<std::string, std::string>> values;
  /// Why the case could not be read; empty if it could.
  std::string error;
};

/// Reads the case.toml of a results folder. The outline is empty if that is missing or damaged.
CaseOutline outline_stored_case(const std::filesystem::path& folder);

}  // namespace shardwave

/// Reads a table of pressure over time, as a recorder, a spreadsheet or panels.csv writes it.
#pragma once

#include <filesystem>
#include <optional>

#include "model/pressure_history.hpp"

namespace shardwave {

struct HistoryColumns {
  /// The heading of the values; empty if only one column can hold them.
  std::string heading;
  /// The sizes of the units in SI. Where one is unset, the heading gives it, or else it is 1.
  std::optional<double> time_unit;
  std::optional<double> unit;
};

/// Returns the history in SI. Throws InputError.
PressureHistory read_history_table(const std::filesystem::path& path,
                                   const HistoryColumns& columns);

}  // namespace shardwave

/// Reads the `pressure` of a [[body.load]].

#include "case/named_file.hpp"
#include "case/sections.hpp"
#include "mesh/history_table.hpp"

namespace shardwave {
namespace {

PressureHistory read_pulse(const Entry& table) {
  return {.times = {},
          .values = {},
          .peak = table["peak"].number(quantity::overpressure, Limits::any()),
          .duration = table["duration"].number(quantity::time, Limits::positive()),
          .decay = table["decay"].number(quantity::ratio, Limits::from_to(0, 100), 0),
          .arrival = table["arrival"].number(quantity::time, Limits::not_negative(), 0)};
}

PressureHistory read_listed(const Entry& table) {
  PressureHistory history;
  for (const Entry& item : table["times"].items()) {
    const double time = item.number(quantity::time, Limits::any());
    item.require(history.times.empty() || time >= history.times.back(),
                 "the time is earlier than the one before");
    history.times.push_back(time);
  }
  for (const Entry& item : table["values"].items())
    history.values.push_back(item.number(quantity::overpressure, Limits::any()));
  table["times"].require(!history.times.empty(), "expected a list of times");
  table["values"].require(
      history.values.size() == history.times.size(),
      fmt::format("expected {} values, one for each time", history.times.size()));
  return history;
}

PressureHistory read_filed(const Entry& table) {
  PressureHistory history;
  const HistoryColumns columns{table["column"].given() ? table["column"].text() : "",
                               read_file_unit(table["time_unit"], quantity::time),
                               read_file_unit(table["unit"], quantity::overpressure)};
  read_named_file(table["file"],
                  [&](const std::string& path) { history = read_history_table(path, columns); });
  return history;
}

}  // namespace

PressureHistory read_pressure(const Entry& entry) {
  if (!entry.is_table()) return {{0}, {entry.number(quantity::overpressure, Limits::any())}};
  if (entry.has("file")) return read_filed(entry);
  return entry.has("times") || entry.has("values") ? read_listed(entry) : read_pulse(entry);
}

}  // namespace shardwave

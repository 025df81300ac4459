/// Writes history.csv, gauges.csv, panels.csv, the line files and fragments.csv.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "results/csv.hpp"
#include "simulation/simulation.hpp"

namespace shardwave {

struct TablesMark {
  CsvMark history;
  CsvMark gauges;
  CsvMark panels{};
};

/// The tables that gain a row each step: history.csv, and those of the gauges and panels that the
/// case has.
class StepTables {
 public:
  /// Cuts the tables back to `from`. `spec` must outlive this.
  StepTables(const Case& spec, const std::filesystem::path& folder, const TablesMark& from = {});

  void append(const std::vector<Measurements>& rows);
  void close(std::vector<std::string>& warnings);

  TablesMark mark() const {
    return {history_.mark(), gauges_ ? gauges_->mark() : CsvMark{},
            panels_ ? panels_->mark() : CsvMark{}};
  }

 private:
  const Case& spec_;
  CsvWriter history_;
  /// Whether history.csv has columns of reactions. A resumed table that began without them
  /// continues without them, since there are no values for its earlier rows.
  bool has_reactions_ = true;
  std::optional<CsvWriter> gauges_;
  std::optional<CsvWriter> panels_;
};

/// Writes the line files, and fragments.csv if the case has bodies. All ranks call it.
void write_final_tables(const Case& spec, const Simulation& simulation,
                        const std::filesystem::path& folder, std::vector<std::string>& warnings);

}  // namespace shardwave

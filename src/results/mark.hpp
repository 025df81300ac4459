/// Records how much of a run's tables and frames had been written at a checkpoint, so that a
/// resumed run can cut them back to that.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "model/state.hpp"
#include "results/series.hpp"
#include "results/tables.hpp"

namespace shardwave {

struct ResultsMark {
  /// The marks of the tables, which only the first rank has.
  TablesMark tables;
  SeriesMark series;

  void save(StateWriter& state) const;
  static ResultsMark load(StateReader& state, const Case& spec);
};

/// Tables or frames that are no longer as `mark` has them cannot be continued. What is left of them
/// moves to a folder kept-N, and `mark` goes back to their start. Returns a warning for each.
/// All ranks call it, and the first gets the warnings.
std::vector<std::string> set_aside_what_changed(const Case& spec,
                                                const std::filesystem::path& folder,
                                                ResultsMark& mark);

}  // namespace shardwave

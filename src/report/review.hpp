/// What a reviewer asks of a run: whether it passed, how far to trust it, and what it assumes.
#pragma once

#include "report/overview.hpp"

namespace shardwave {

/// Unset if no body has limits.
std::optional<Finding> describe_verdict(const SavedRun& run);

/// Each body's results, and each of its checks.
TableRows design_rows(const SavedRun& run);
TableRows check_rows(const SavedRun& run);

void add_glazing_figures(const SavedRun& run, std::vector<Finding>& figures);

/// These have a label and a note.
std::vector<Finding> list_trust(const RunDigest& digest);
std::vector<Finding> list_assumptions(const SavedRun& run);

}  // namespace shardwave

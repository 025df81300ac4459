/// What a reviewer asks of a run: whether it passed, how far to trust it, and what it assumes.
#pragma once

#include "report/overview.hpp"

namespace shardwave {

/// Puts the stored verdict into words. Returns nothing if no body has limits.
std::optional<Finding> describe_verdict(const SavedRun& run);

/// These return the table of each body's design results, and the table of its checks.
TableRows design_rows(const SavedRun& run);
TableRows check_rows(const SavedRun& run);

void add_glazing_figures(const SavedRun& run, std::vector<Finding>& figures);

/// These return findings that have only a label and a note.
std::vector<Finding> list_trust(const RunDigest& digest);
std::vector<Finding> list_assumptions(const SavedRun& run);

}  // namespace shardwave

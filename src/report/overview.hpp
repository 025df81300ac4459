/// What a run comes to, in a few words and figures.
#pragma once

#include <string>
#include <vector>

#include "report/deformation.hpp"
#include "report/fragments.hpp"
#include "report/run_plots.hpp"

namespace shardwave {

/// Each is also the name of a class in report.css.
namespace tone {
inline constexpr const char* plain = "plain";
inline constexpr const char* good = "good";
inline constexpr const char* caution = "caution";
inline constexpr const char* bad = "bad";
}  // namespace tone

/// All plain text.
struct Finding {
  std::string label;
  std::string value;
  std::string note;
  const char* tone = tone::plain;
};

/// A results folder with all that is worked out from it, but for the animation.
struct RunDigest {
  /// Throws OutputError.
  explicit RunDigest(const std::filesystem::path& folder);

  SavedRun run;
  RunPlots plots;
  FragmentDigest fragments;
  std::vector<BodyDeformation> deformation;
};

/// Breached, cracked, yielded, intact or fixed. docs/results.md defines them.
Finding describe_body_state(const RunDigest& digest, std::size_t body);

struct RunOverview {
  /// The state of the body that fared worst; with no bodies, how the run ended.
  Finding headline;
  std::vector<Finding> figures;
  /// Why the run ended early, then the warnings. They have no value.
  std::vector<Finding> notices;
};

RunOverview overview_of(const RunDigest& digest);

}  // namespace shardwave

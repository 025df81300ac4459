/// The headline, the key figures and the notices at the top of a report. They only put into words
/// what the summary says; the verdict itself comes from src/assessment.
#pragma once

#include <string>
#include <vector>

#include "report/deformation.hpp"
#include "report/fragments.hpp"
#include "report/run_plots.hpp"

namespace shardwave {

/// The tones of a finding. Each is also the name of a class in report.css.
namespace tone {
inline constexpr const char* plain = "plain";
inline constexpr const char* good = "good";
inline constexpr const char* caution = "caution";
inline constexpr const char* bad = "bad";
}  // namespace tone

/// One statement of a report. Its texts are plain, and are escaped when they are written as HTML.
struct Finding {
  std::string label;
  std::string value;
  std::string note;
  const char* tone = tone::plain;
};

/// A results folder with the plots and figures that are derived from it, apart from the animation.
struct RunDigest {
  /// Reads the folder. Throws OutputError.
  explicit RunDigest(const std::filesystem::path& folder);

  SavedRun run;
  RunPlots plots;
  FragmentDigest fragments;
  std::vector<BodyDeformation> deformation;
};

/// Describes a body's stored state as breached, cracked, yielded, intact or fixed. docs/results.md
/// defines these.
Finding describe_body_state(const RunDigest& digest, std::size_t body);

struct RunOverview {
  /// The verdict if the case has limits, or else the state of the worst-damaged body.
  Finding headline;
  std::vector<Finding> figures;
  /// Why the run ended early, and then the warnings. Their `value` is empty.
  std::vector<Finding> notices;
};

RunOverview overview_of(const RunDigest& digest);

}  // namespace shardwave

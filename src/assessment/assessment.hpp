/// The checks of each body, and the verdict on a run. docs/verdict.md has the rules.
///
/// A pass needs evidence: every way in which a body can fail is simulated or checked, its load is
/// trusted and over, its peak has passed, and the run is valid. Anything less is undecided.
#pragma once

#include "model/case.hpp"
#include "model/records.hpp"

namespace shardwave {

/// The verdicts are ordered from best to worst.
enum class Verdict { pass, undecided, fail };
inline constexpr std::array verdict_names{"pass", "undecided", "fail"};

/// One way in which a body can fail.
struct Check {
  double utilisation() const { return demand / capacity; }

  /// Its key in summary.json.
  std::string name;
  double demand = 0;
  double capacity = 1;
  /// The SI unit of demand and capacity, which is "1" for a ratio, and a description of the two.
  std::string unit;
  std::string basis;
  /// Whether a design formula decides it, so that the simulated body shows no sign of it.
  bool is_by_formula = false;
  /// Whether the demand is a force, which grows no faster than the load does.
  bool is_force = false;
  /// For a part that yields at its capacity and still holds, the share of its ductility used.
  std::optional<double> stretch_used{};
};

/// Turns a check's name into words: "diagonal_shear" becomes "diagonal shear".
std::string in_words(std::string check_name);

struct BodyAssessment {
  /// The check with the largest utilisation, or null if it has none.
  const Check* governing() const;

  double peak_deflection = 0;
  std::optional<double> residual_deflection;
  std::optional<double> support_rotation;
  double energy_error = 0;
  bool has_limits = false;
  bool is_glazing = false;
  /// An index into glazing_hazard_names. It is unset until the event is over.
  std::optional<int> glazing_hazard;
  /// For a flat concrete shell, the shear at the face of its support and Eurocode 2's static
  /// capacity without stirrups, both in N/m.
  std::optional<std::array<double, 2>> shear_and_capacity;
  std::vector<Check> checks;
  /// Why it cannot pass, other than by a check. Each completes "It cannot be checked: …".
  std::vector<std::string> doubts;
  Verdict verdict = Verdict::undecided;
};

struct Assessment {
  /// The overall verdict. It is unset if no body has limits.
  std::optional<Verdict> verdict;
  /// The causes of a verdict other than a pass.
  std::vector<std::string> reasons;
  /// The assessment of each body, by the body's index.
  std::map<int, BodyAssessment> bodies;
};

/// Adds its warnings to `summary`, and marks that as not valid if a body is not. `completed` says
/// whether the run has reached its end.
Assessment assess(const Case& spec, const RunRecords& records, bool completed, RunSummary& summary);

}  // namespace shardwave

/// The kinds of study. Each checks its request, throwing InputError, and returns the work to do.
#pragma once

#include "study/findings.hpp"

namespace shardwave {

using StudyWork = std::function<StudyFindings()>;

StudyWork plan_refinement(const TrialRunner& runner, int count, double ratio);
StudyWork plan_sweep(const TrialRunner& runner, const std::vector<std::string>& arguments);
StudyWork plan_search(const TrialRunner& runner, const std::string& argument);
StudyWork plan_pressure_impulse(const TrialRunner& runner);

/// An argument of the form KEY=A,B,C. Commas within brackets and quotes belong to a value.
struct KeyValues {
  KeyValues(const std::string& option, const std::string& argument);

  std::string setting(std::size_t value) const { return key + "=" + values[value]; }

  std::string key;
  std::vector<std::string> values;
};

/// Returns the value of a key in the resolved case, in SI, if it is a number.
std::optional<double> resolved_number(const CaseFile& file, const std::string& key);

}  // namespace shardwave

#include "assessment/assessment.hpp"

#include <fmt/format.h>

#include "assessment/checks.hpp"

namespace shardwave {
namespace {

/// The share of a body's own energy by which its balance may be off, as for the run as a whole.
constexpr double tolerable_energy_error = 0.05;

/// Whether more may yet happen to a body that does not fail already.
bool is_under_way(const BodyRecord& record) {
  const bool has_shattered = record.share_apart > 0.5;
  return record.is_held && !has_shattered && record.stage.has_moved &&
         !record.stage.has_peaked_unloaded;
}

/// Why the event may not be over for a body; empty if it is.
std::string doubt_of_time(const Evidence& evidence, const std::map<int, BodyAssessment>& others) {
  const std::string later = evidence.spec.time.is_open_ended()
                                ? ". Give a time.end that is later than this run's"
                                : ". Give a later time.end, or leave it out";
  const BodyRecord& record = evidence.record;
  if (!evidence.records.whole)
    return "the run went on from the checkpoint of an earlier release, which lacks what the checks "
           "need. Run it anew";
  if (const std::string& cause = evidence.records.load_to_come; !cause.empty())
    return cause + (cause.starts_with("gas.end") ? ". Give a later one, or leave it out" : later);
  const auto has_moved = [](const auto& entry) { return entry.second.stage.has_moved; };
  if (std::ranges::none_of(evidence.records.bodies, has_moved) &&
      evidence.spec.solid.gravity == Point{})
    return "nothing has loaded it";
  // Glass that has gone is judged by its flight, and has no peak.
  const DesignLimits& limits = evidence.body.limits;
  if (!record.loose_pieces.empty() && !is_under_way(record) && !limits.deflection &&
      !limits.support_rotation)
    return {};
  if (record.stage.has_moved && !record.stage.has_peaked_unloaded) {
    return record.is_held
               ? "it has not been seen to come back from its peak since the load ended" + later
               : "nothing holds it, and it is still moving";
  }
  if (record.bears_one_way && record.stage.has_moved && !record.stage.has_rebounded)
    return "it lifts off its bearing on the rebound, which has not been seen to its end" + later;
  for (const auto& [b, other] : evidence.records.bodies) {
    const bool may_strike = !record.stage.has_moved && other.stage.has_moved && !other.is_held;
    if (b != evidence.index && others.at(b).verdict != Verdict::fail &&
        (is_under_way(other) || may_strike))
      return fmt::format("body '{}' is still on its way{}", evidence.spec.bodies[b].name, later);
  }
  return {};
}

BodyAssessment check_body(const Evidence& evidence, std::vector<std::string>& warnings) {
  const BodyRecord& record = evidence.record;
  BodyAssessment found;
  found.peak_deflection = record.peak_deflection;
  found.residual_deflection = record.residual_deflection;
  found.support_rotation = record.support_rotation;
  found.energy_error = record.energy_error;
  found.has_limits = evidence.body.limits.any();
  check_limits(evidence, found);
  check_shear(evidence, found, warnings);
  check_spall(evidence, found);
  check_integrity(evidence, found);
  check_stability(evidence, found);
  check_glazing(evidence, found);
  check_margins(evidence, found);
  const Check* worst = found.governing();
  if (worst != nullptr && worst->utilisation() > 1) found.verdict = Verdict::fail;
  return found;
}

void check_validity(const Case& spec, const RunRecords& records, RunSummary& summary) {
  for (const auto& [b, record] : records.bodies) {
    if (!summary.valid || abs(record.energy_error) <= tolerable_energy_error) continue;
    summary.valid = false;
    summary.warnings.insert(
        summary.warnings.begin(),
        fmt::format(
            "the energy balance of body '{}' is off by {:.3g}% of its own energy at its "
            "worst, so the results are not valid. Use a finer spacing, or a shorter time.step",
            spec.bodies[b].name, 100 * record.energy_error));
  }
}

/// A body with no limits counts only for the ways in which it can fail by itself.
bool counts(const BodyAssessment& body) {
  return body.has_limits || body.is_glazing || !body.checks.empty();
}

std::string describe_failure(const Body& body, const Check& check) {
  return fmt::format("body '{}' fails in {}, at {:.0f}% of its limit: {}", body.name,
                     in_words(check.name), max(100 * check.utilisation(), 101), check.basis);
}

std::string describe_doubt(const Body& body, const std::string& doubt) {
  return fmt::format("body '{}' cannot be checked: {}", body.name, doubt);
}

std::vector<std::string> list_reasons(const Case& spec, const Assessment& all) {
  std::vector<std::string> reasons;
  for (const auto& [b, body] : all.bodies) {
    if (body.verdict != all.verdict || !counts(body)) continue;
    std::vector<Check> checks = body.checks;
    std::ranges::stable_sort(checks, std::greater(), &Check::utilisation);
    for (const Check& check : checks) {
      if (check.utilisation() > 1) reasons.push_back(describe_failure(spec.bodies[b], check));
    }
    if (body.verdict == Verdict::fail) continue;
    for (const std::string& doubt : body.doubts)
      reasons.push_back(describe_doubt(spec.bodies[b], doubt));
  }
  if (all.bodies.empty())
    reasons.emplace_back("the run went on from a checkpoint that has no record of the bodies");
  return reasons;
}

/// Warns of doubts and, in a case with no verdict, of failures that the simulation does not show.
void add_warnings(const Case& spec, const Assessment& all, std::vector<std::string>& warnings) {
  for (const auto& [b, body] : all.bodies) {
    for (const Check& check : body.checks) {
      if (!all.verdict && check.is_by_formula && check.utilisation() > 1)
        warnings.push_back(describe_failure(spec.bodies[b], check));
    }
    const bool is_missed = body.is_glazing && !body.glazing_hazard && spec.bodies[b].is_thin();
    const bool is_open = all.verdict && counts(body) && body.verdict == Verdict::undecided;
    if (!is_missed && !is_open) continue;
    for (const std::string& doubt : body.doubts)
      warnings.push_back(describe_doubt(spec.bodies[b], doubt));
  }
}

/// A rating can only get worse as the event goes on. So it stands if it is the worst, or once the
/// load is over and the pane has peaked or gone. That the glass stays in its frame is a pass, and
/// needs all that a pass does.
bool is_rating_final(const BodyAssessment& body, const BodyRecord& record,
                     const RunRecords& records) {
  constexpr int in_frame = 1;
  if (body.glazing_hazard <= in_frame) return body.doubts.empty();
  return body.glazing_hazard == std::ssize(glazing_hazard_names) - 1 ||
         (records.load_to_come.empty() && !is_under_way(record));
}

}  // namespace

std::string in_words(std::string check_name) {
  std::ranges::replace(check_name, '_', ' ');
  return check_name;
}

const Check* BodyAssessment::governing() const {
  return checks.empty() ? nullptr : &*std::ranges::max_element(checks, {}, &Check::utilisation);
}

Assessment assess(const Case& spec, const RunRecords& records, bool completed,
                  RunSummary& summary) {
  check_validity(spec, records, summary);
  Assessment all;
  for (const auto& [b, record] : records.bodies)
    all.bodies[b] = check_body({spec, records, summary, b}, summary.warnings);
  Verdict worst = records.bodies.empty() ? Verdict::undecided : Verdict::pass;
  for (auto& [b, body] : all.bodies) {
    if (!summary.valid) {
      body.doubts = {"the run is not valid"};
    } else if (!completed) {
      body.doubts = {"the run did not reach its end"};
    } else if (std::string doubt = doubt_of_time({spec, records, summary, b}, all.bodies);
               !doubt.empty()) {
      body.doubts.insert(body.doubts.begin(), std::move(doubt));
    }
    if (body.verdict != Verdict::fail && body.doubts.empty()) body.verdict = Verdict::pass;
    if (counts(body)) worst = std::max(worst, body.verdict);
    if (!summary.valid || !is_rating_final(body, records.bodies.at(b), records))
      body.glazing_hazard.reset();
  }
  if (std::ranges::any_of(spec.bodies, [](const Body& body) { return body.limits.any(); })) {
    all.verdict = worst;
    all.reasons = list_reasons(spec, all);
  }
  if (completed && summary.valid) add_warnings(spec, all, summary.warnings);
  return all;
}

}  // namespace shardwave

#include "report/review.hpp"

#include <fmt/format.h>

#include <numbers>

#include "render/scale.hpp"

namespace shardwave {
namespace {

std::string in_degrees(double angle) {
  return fmt::format("{:.3g}°", angle * 180 / std::numbers::pi);
}
std::string in_metres(double length) { return display_quantity(length, "m", 3); }

/// The values of the case as it ran.
class CaseValues {
 public:
  explicit CaseValues(const SavedRun& run)
      : values_(run.outline.values.begin(), run.outline.values.end()) {}

  std::string text(const std::string& key) const {
    return values_.contains(key) ? values_.at(key) : "";
  }
  std::optional<double> number(const std::string& key) const {
    return values_.contains(key) ? std::optional(std::strtod(values_.at(key).c_str(), nullptr))
                                 : std::nullopt;
  }
  bool has_any(const std::string& prefix) const {
    const auto next = values_.lower_bound(prefix);
    return next != values_.end() && next->first.starts_with(prefix);
  }

 private:
  std::map<std::string, std::string> values_;
};

std::string describe_load(const SavedRun& run, const CaseValues& values) {
  std::vector<std::string> parts;
  for (std::size_t c = 0; c < run.outline.charges.size(); ++c) {
    const std::string key = fmt::format("charge.{}.", c);
    parts.push_back(
        fmt::format("{} of bare TNT {} at {} m{}.",
                    display_quantity(values.number(key + "mass").value_or(0), "kg"),
                    values.text(key + "burst") == "surface" ? "on the ground" : "in the air",
                    values.text(key + "center"),
                    run.has_gas || values.text(key + "negative_phase") == "true"
                        ? ""
                        : ", without its negative phase"));
  }
  if (run.coupling_method == "empirical")
    parts.emplace_back(
        "The Kingery-Bulmash curves give the pressures. They know no shielding, clearing or "
        "confinement.");
  if (run.has_gas) {
    const std::optional<double> end = values.number("gas.end");
    parts.push_back("The gas is simulated" + (end ? " until " + display_quantity(*end, "s") : "") +
                    ".");
  }
  if (parts.empty()) parts.emplace_back("As the case prescribes it; there is no blast wave.");
  if (!run.bodies.empty() && !values.has_any("gravity")) parts.emplace_back("Weight is left out.");
  return fmt::format("{}", fmt::join(parts, " "));
}

std::string describe_body(const CaseValues& values, const std::string& key) {
  const std::string kind = values.text(key + "kind");
  std::string text = "A " + (kind.empty() ? "solid" : kind);
  const std::string material = values.text(key + "material");
  text += material.empty() ? " of several materials" : " of " + material;
  if (const std::string entry = values.text("material." + material + ".library"); !entry.empty())
    text += " (" + entry + ")";
  if (const auto thickness = values.number(key + "thickness"))
    text += ", " + in_metres(*thickness) + " thick";
  if (values.has_any(key + "rebar.")) text += ", with bars";
  if (values.has_any(key + "stirrups.")) text += " and stirrups";
  if (const auto spacing = values.number(key + "spacing"))
    text += ", at a spacing of " + in_metres(*spacing);
  if (values.text(key + "fixed") == "true") return text + ". It is held rigid.";
  const std::string edges = values.text(key + "edges");
  const bool has_edges = !edges.empty() && edges != "free";
  if (has_edges) text += ". Its edges are " + (edges == "simple" ? "simply supported" : edges);
  if (!has_edges && !values.has_any(key + "constraint.") && !values.has_any(key + "support."))
    return text + ". No support or constraint holds it.";
  bool has_springs = false;
  for (int n = 0; values.has_any(key + fmt::format("support.{}.", n)); ++n)
    has_springs |= values.has_any(key + fmt::format("support.{}.stiffness", n));
  if (values.has_any(key + "edge_strength"))
    return text + (has_springs ? ", and can let go. It also has linear springs, which cannot fail."
                               : ", and can let go.");
  return text + (has_springs ? ". Its supports include linear springs, and cannot fail."
                             : ". Its supports are rigid, and cannot fail.");
}

}  // namespace

std::optional<Finding> describe_verdict(const SavedRun& run) {
  constexpr std::size_t most_reasons = 3;
  if (!run.verdict) return std::nullopt;
  std::string note;
  double use = -1;
  for (const SavedBody& body : run.bodies) {
    const Check* worst = body.design ? body.design->governing() : nullptr;
    if (worst == nullptr || worst->utilisation() <= use) continue;
    use = worst->utilisation();
    note = fmt::format("{} reaches {:.0f} % of its limit in {}", body.name, 100 * use,
                       in_words(worst->name));
  }
  if (run.verdict == Verdict::pass) {
    const bool warned = !run.warnings.empty();
    return Finding{"", "Within limits",
                   fmt::format("{}, a margin of {:.0f} %.{}", note, 100 * (1 - use),
                               warned ? " Read the warnings below." : ""),
                   warned ? tone::caution : tone::good};
  }
  const std::vector<std::string>& reasons = run.verdict_reasons;
  note = reasons.empty() ? note + "." : "";
  for (std::size_t n = 0; n < std::min(reasons.size(), most_reasons); ++n)
    note += fmt::format("{}B{}.", n > 0 ? " " : "", reasons[n].substr(1));
  if (reasons.size() > most_reasons)
    note += fmt::format(" summary.json has {} more reasons.", reasons.size() - most_reasons);
  return run.verdict == Verdict::fail ? Finding{"", "Exceeds limits", note, tone::bad}
                                      : Finding{"", "Not decided", note, tone::caution};
}

TableRows design_rows(const SavedRun& run) {
  constexpr std::array words{"yes", "not decided", "no"};
  TableRows rows{{"Body", "Peak deflection", "Support rotation", "Residual deflection",
                  "Governing check", "Within limits"}};
  const auto shown = [](const std::optional<double>& value, const auto& show) {
    return value ? show(*value) : "–";
  };
  for (const SavedBody& body : run.bodies) {
    const std::optional<BodyAssessment>& found = body.design;
    if (!found || !(found->support_rotation || found->has_limits)) continue;
    const Check* worst = found->governing();
    rows.push_back({body.name, in_metres(found->peak_deflection),
                    shown(found->support_rotation, in_degrees),
                    shown(found->residual_deflection, in_metres),
                    worst != nullptr ? in_words(worst->name) : "–",
                    found->has_limits ? words.at(static_cast<std::size_t>(found->verdict)) : "–"});
  }
  return rows;
}

TableRows check_rows(const SavedRun& run) {
  TableRows rows{{"Body", "Check", "Demand", "Capacity", "Used", "What is compared"}};
  for (const SavedBody& body : run.bodies) {
    if (!body.design) continue;
    std::vector<Check> checks = body.design->checks;
    std::ranges::stable_sort(checks, std::greater(), &Check::utilisation);
    for (const Check& check : checks) {
      const auto shown = [&](double value) -> std::string {
        if (check.name == "glazing_hazard")
          return glazing_hazard_names.at(std::clamp(static_cast<int>(value), 0, 5));
        if (check.unit == "1") return display_quantity(value, "%", 3);
        if (check.unit == "N/m") return display_quantity(value, "N", 3) + "/m";
        return check.unit == "rad" ? in_degrees(value) : display_quantity(value, check.unit, 3);
      };
      const double use = check.utilisation();
      rows.push_back({body.name, in_words(check.name), shown(check.demand), shown(check.capacity),
                      fmt::format("{:.0f} %{}", 100 * use, use > 1 ? ", fails" : ""), check.basis});
    }
  }
  return rows;
}

void add_glazing_figures(const SavedRun& run, std::vector<Finding>& figures) {
  constexpr std::array meanings{
      "is unbroken",      "cracks, but stays in its frame", "lands outside, or within 1 m",
      "lands within 3 m", "flies 3 m in, up to 0.6 m high", "flies 3 m in, over 0.6 m high"};
  for (const SavedBody& body : run.bodies) {
    if (!body.design || !body.design->is_glazing) continue;
    if (!body.design->glazing_hazard) {
      figures.push_back({"Glazing hazard", "Not rated",
                         fmt::format("the run does not show what becomes of {}", body.name),
                         tone::caution});
      continue;
    }
    const int hazard = *body.design->glazing_hazard;
    figures.push_back({"Glazing hazard", glazing_hazard_names.at(hazard),
                       fmt::format("GSA condition: {} {}", body.name, meanings.at(hazard)),
                       hazard < 2   ? tone::good
                       : hazard < 4 ? tone::caution
                                    : tone::bad});
  }
}

std::vector<Finding> list_trust(const RunDigest& digest) {
  const SavedRun& run = digest.run;
  std::vector<Finding> points{
      {"Checks", "",
       fmt::format("The run's own checks {}. Energy balances to {:.2g} %.",
                   run.valid ? "pass" : "fail", 100 * std::abs(digest.plots.energy_error.value))},
      {"Grid", "",
       "This is one resolution, so it has no error bar. shardwave study --refine 3 gives one."}};
  if (!run.outline.charges.empty()) {
    points.push_back({"Loads", "",
                      run.has_gas ? "A grid rounds off peak pressures; impulses are surer."
                                  : "The Kingery-Bulmash curves are fits to tests in the open, and "
                                    "real charges scatter about them."});
  }
  const auto is_damaged = [](const SavedBody& body) {
    return body.state == "cracked" || body.state == "broken";
  };
  if (std::ranges::any_of(run.bodies, is_damaged))
    points.push_back(
        {"Cracks", "", "Their places, and the pieces, are one outcome of many that are alike."});
  return points;
}

std::vector<Finding> list_assumptions(const SavedRun& run) {
  constexpr std::size_t most_bodies = 6;
  const CaseValues values(run);
  if (run.case_text.empty()) return {};
  std::vector<Finding> points{{"Load", "", describe_load(run, values)}};
  for (std::size_t b = 0; b < std::min(run.bodies.size(), most_bodies); ++b) {
    const std::string key = fmt::format("body.{}.", b);
    if (values.has_any(key)) points.push_back({run.bodies[b].name, "", describe_body(values, key)});
  }
  return points;
}

}  // namespace shardwave

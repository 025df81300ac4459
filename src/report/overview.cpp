#include "report/overview.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "model/errors.hpp"
#include "render/scale.hpp"
#include "report/review.hpp"

namespace shardwave {
namespace {

/// The energy error beyond which a run is not valid; see docs/results.md.
constexpr double tolerable_energy_error = 0.05;

std::string rounded(double value, std::string_view unit) {
  return display_quantity(value, unit, 3);
}

std::size_t index_of_largest(const std::vector<Peak>& peaks) {
  return std::ranges::max_element(peaks, {}, &Peak::value) - peaks.begin();
}

Finding describe_worst_body(const RunDigest& digest) {
  constexpr std::array<std::string_view, 5> worst_first{"Breached", "Cracked", "Yielded", "Intact",
                                                        "Fixed"};
  std::vector<Finding> states;
  for (std::size_t body = 0; body < digest.run.bodies.size(); ++body) {
    states.push_back(describe_body_state(digest, body));
  }
  Finding worst = std::ranges::min(states, {}, [&](const Finding& state) {
    return std::ranges::find(worst_first, state.value) - worst_first.begin();
  });
  worst.note = fmt::format("{}: {}", worst.label, worst.note);
  if (states.size() > 1) {
    worst.note += fmt::format(" No other of the {} bodies fared worse.", states.size());
  }
  return worst;
}

void add_load_figures(const RunDigest& digest, std::vector<Finding>& figures) {
  const SavedRun& run = digest.run;
  const auto add_gauge = [&](const char* label, double GaugeSummary::*member, const char* unit) {
    const auto value = [&](const SavedGauge& gauge) { return gauge.summary.*member; };
    const bool panels = !run.panels.empty();
    const SavedGauge& gauge =
        *std::ranges::max_element(panels ? run.panels : run.gauges, {}, value);
    figures.push_back({label, rounded(value(gauge), unit),
                       fmt::format("{} “{}”", panels ? "on panel" : "at gauge", gauge.name)});
  };
  if (!run.gauges.empty() || !run.panels.empty()) {
    add_gauge("Peak overpressure", &GaugeSummary::peak_overpressure, "Pa");
    add_gauge("Largest impulse", &GaugeSummary::positive_impulse, "Pa·s");
  } else if (run.has_gas) {
    figures.push_back({"Peak overpressure", "–", "the case has no gauge"});
  }
  if (run.bodies.empty()) return;
  const std::size_t body = index_of_largest(digest.plots.forces);
  const Peak& force = digest.plots.forces[body];
  if (force.value <= rounding_noise::force) return;
  figures.push_back({"Peak net force", rounded(force.value, "N"),
                     fmt::format("on {}, at {}", run.bodies[body].name, rounded(force.time, "s"))});
}

/// Frames cover every node, and trackers every step, so the larger of the two is taken.
void add_deflection_figure(const RunDigest& digest, std::vector<Finding>& figures) {
  const SavedRun& run = digest.run;
  if (describe_verdict(run)) return;
  std::vector<Peak> peaks;
  for (const BodyDeformation& body : digest.deformation) peaks.push_back(body.displacement);
  std::ranges::copy(digest.plots.tracker_displacements, back_inserter(peaks));
  if (peaks.empty()) return;
  const std::size_t index = index_of_largest(peaks);
  const Peak& peak = peaks[index];
  if (peak.value <= rounding_noise::displacement) return;

  const std::size_t bodies = digest.deformation.size();
  const auto stays_put = [](const BodyOutline& body) { return body.constrained || body.fixed; };
  const bool held = index < bodies ? stays_put(run.outline.bodies[index])
                                   : std::ranges::all_of(run.outline.bodies, stays_put);
  const bool whole = std::ranges::none_of(digest.fragments.bodies, [](const BodyPieces& pieces) {
    return pieces.share_come_away() >= broken_share;
  });
  const std::string where = index < bodies
                                ? run.bodies[index].name
                                : fmt::format("tracker “{}”", run.trackers[index - bodies]);
  const bool growing = peak.time >= run.time;
  figures.push_back(
      {held && whole ? "Largest deflection" : "Largest displacement", rounded(peak.value, "m"),
       fmt::format("of {}, {}", where,
                   growing ? "still growing at the end" : "at " + rounded(peak.time, "s")),
       growing && held && whole ? tone::caution : tone::plain});
}

void add_concrete_figures(const SavedBody& body, std::vector<Finding>& figures) {
  const auto value = [&](const char* key) {
    const auto found = body.concrete.find(key);
    return found == body.concrete.end() ? 0 : found->second;
  };
  const auto area = [&](const char* key) { return fmt::format("{:.2g} m²", value(key)); };
  if (body.concrete.empty()) return;
  figures.push_back(
      {"Widest crack", rounded(max(value("crack_width"), value("back_crack_width")), "m"),
       fmt::format("in {}: {} on its front, {} on its back; {:.2g} m³ crushed", body.name,
                   rounded(value("crack_width"), "m"), rounded(value("back_crack_width"), "m"),
                   value("crushed_volume"))});
  if (body.concrete.contains("bar_strain"))
    figures.push_back(
        {"Bar strain", rounded(value("bar_strain"), "%"), "plastic, at its worst in " + body.name});
  if (value("debris_mass") == 0) return;
  figures.push_back(
      {"Debris", rounded(value("debris_mass"), "kg"),
       fmt::format("from {}, at {}: {} of its front, {} of its back, and a breach of {}", body.name,
                   rounded(value("debris_speed"), "m/s"), area("spall_area"),
                   area("back_spall_area"), area("breach_area"))});
}

void add_fragment_figure(const FragmentDigest& fragments, std::vector<Finding>& figures) {
  if (fragments.bodies.empty()) return;
  const std::int64_t count = fragments.count - fragments.lone_nodes;
  std::string note =
      count > 0 ? "up to " + rounded(fragments.top_speed, "m/s") : "nothing has come away";
  if (fragments.lone_nodes > 0) {
    note = fmt::format("{}{} lone node{}", count > 0 ? note + "; also " : "only ",
                       display_count(fragments.lone_nodes), fragments.lone_nodes > 1 ? "s" : "");
  }
  figures.push_back({"Fragments", count > 0 ? display_count(count) : "None", note});
}

std::vector<Finding> list_notices(const RunDigest& digest) {
  const SavedRun& run = digest.run;
  std::vector<Finding> notices;
  if (run.status == "failed") notices.push_back({"The run failed", "", run.message, tone::bad});
  if (run.status == "stopped") {
    notices.push_back({"The run did not finish", "", run.message, tone::caution});
  }
  for (const std::string& warning : run.warnings) {
    if (warning == run.message) continue;
    notices.push_back({"Warning", "", warning, tone::caution});
  }
  return notices;
}

}  // namespace

RunDigest::RunDigest(const std::filesystem::path& folder) : run(folder) {
  try {
    plots = read_run_plots(run);
    fragments = digest_fragments(run);
    deformation = measure_deformation(run);
  } catch (const std::out_of_range&) {
    throw OutputError(fmt::format(
        "cannot read {}: its files lack a column or a body that its summary has", folder.string()));
  }
}

Finding describe_body_state(const RunDigest& digest, std::size_t body) {
  const std::string& name = digest.run.bodies[body].name;
  if (digest.run.outline.bodies[body].fixed)
    return {name, "Fixed", "held rigid, so the run does not test its strength."};
  const std::string& state = digest.run.bodies[body].state;
  const bool can_break = digest.run.outline.bodies[body].can_break;
  if (state == "broken") {
    const std::string share = digest.fragments.bodies.empty()
                                  ? "Some"
                                  : rounded(digest.fragments.bodies[body].share_come_away(), "%");
    return {name, "Breached", share + " of its mass has come away from its largest piece.",
            tone::bad};
  }
  if (state == "cracked") {
    return {name, "Cracked",
            "bonds have softened or broken, but under 1 % of its mass has come away. A crack may "
            "still run right through it.",
            tone::caution};
  }
  const std::string unbroken =
      can_break ? "no bond has broken." : "its material has no failure model, so it cannot break.";
  if (state != "yielded") return {name, "Intact", unbroken, can_break ? tone::good : tone::plain};
  if (digest.deformation.empty()) return {name, "Yielded", unbroken, tone::caution};
  return {name, "Yielded",
          fmt::format("plastic strain reaches {}; {}",
                      rounded(digest.deformation[body].plastic_strain, "%"), unbroken),
          tone::caution};
}

RunOverview overview_of(const RunDigest& digest) {
  const SavedRun& run = digest.run;
  RunOverview overview;
  overview.notices = list_notices(digest);
  const std::string reached = rounded(run.time, "s");
  if (run.bodies.empty()) {
    overview.headline = {"", "Gas only", "The case has no structure to judge."};
  } else {
    overview.headline = describe_worst_body(digest);
  }
  if (std::optional<Finding> limits = describe_verdict(run)) {
    overview.figures.push_back(
        {"State", overview.headline.value, "of the body that fared worst", overview.headline.tone});
    overview.headline = std::move(*limits);
  }
  if (!run.valid) {
    overview.headline = {"", "Not valid",
                         fmt::format("Do not use these results: {}.",
                                     run.warnings.empty() ? run.message : run.warnings[0]),
                         tone::bad};
  }
  overview.headline.label = "Verdict at " + reached;
  if (run.status != "completed") {
    overview.headline.label += ", short of the end time";
    if (overview.headline.tone == tone::good) overview.headline.tone = tone::plain;
  }

  add_glazing_figures(run, overview.figures);
  add_load_figures(digest, overview.figures);
  add_deflection_figure(digest, overview.figures);
  for (const SavedBody& body : run.bodies) add_concrete_figures(body, overview.figures);
  const auto can_shatter = [](const BodyOutline& body) { return body.can_break && !body.fixed; };
  if (std::ranges::any_of(run.outline.bodies, can_shatter))
    add_fragment_figure(digest.fragments, overview.figures);
  const double error = digest.plots.energy_error.value;
  overview.figures.push_back(
      {"Energy balance", std::abs(error) < 1e-6 ? "< 0.0001 %" : display_quantity(error, "%", 2),
       "the largest error at any time",
       std::abs(error) > tolerable_energy_error ? tone::caution : tone::plain});
  const auto warnings = std::ranges::count(overview.notices, "Warning", &Finding::label);
  std::int64_t fallbacks = 0;
  for (const auto& [kind, count] : run.fallbacks) fallbacks += count;
  overview.figures.push_back(
      {"Warnings", warnings > 0 ? display_count(warnings) : "None",
       fmt::format("{} numerical fallback{}", fallbacks > 0 ? display_count(fallbacks) : "no",
                   fallbacks == 1 ? "" : "s"),
       warnings > 0 ? tone::caution : tone::plain});
  return overview;
}

}  // namespace shardwave

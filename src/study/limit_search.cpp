/// --find and --pressure-impulse, which search for the value at which a case just meets its limits.

#include <fmt/format.h>

#include "render/scale.hpp"
#include "study/kinds.hpp"

namespace shardwave {
namespace {

/// The search ends when a value that passes and one that fails are within this share.
constexpr double search_tolerance = 0.02;

class LimitSearch {
 public:
  LimitSearch(const TrialRunner& runner, std::function<Trial(double)> make)
      : runner_(runner), make_(std::move(make)) {}

  /// Runs the case at one value, and returns whether it passes.
  bool attempt(double value) {
    Trial& trial = trials.emplace_back(make_(value));
    runner_.run(trial);
    values.push_back(value);
    (trial.passes() ? passing : failing) = End{value, trial.utilisation(), trial.reasons};
    return trial.passes();
  }

  /// Narrows the bracket by false position on the logarithms, in which a response is nearly linear.
  /// Without utilisations at both ends, it bisects.
  void narrow() {
    constexpr int most_runs = 16;
    if (!passing || !failing) return;
    const double least = 1e-3 * abs(passing->value - failing->value);
    while (std::ssize(trials) < most_runs && !runner_.is_stopped()) {
      const End good = passing.value_or(End{});
      const End bad = failing.value_or(End{});
      const double gap = abs(good.value - bad.value);
      if (gap <= max(search_tolerance * abs(good.value), least)) return;
      double share = 0.5;
      if (good.utilisation && bad.utilisation) {
        // The next value is placed slightly past the estimated limit, so that the run replaces the
        // farther end of the bracket.
        share = std::log(*good.utilisation) / std::log(*good.utilisation / *bad.utilisation);
        const double overshoot = 0.4 * search_tolerance * abs(good.value) / gap;
        share = std::clamp(share + (share < 0.5 ? overshoot : -overshoot), 0.05, 0.95);
      }
      attempt(good.value * bad.value > 0 ? good.value * std::pow(bad.value / good.value, share)
                                         : std::lerp(good.value, bad.value, share));
    }
  }

  struct End {
    double value = 0;
    std::optional<double> utilisation;
    std::vector<std::string> reasons{};
  };

  std::vector<Trial> trials;
  std::vector<double> values;
  std::optional<End> passing;
  std::optional<End> failing;

 private:
  const TrialRunner& runner_;
  std::function<Trial(double)> make_;
};

bool has_limits(const Body& body) { return body.limits.any(); }

void require_limits(const Case& spec, const char* option) {
  if (std::ranges::none_of(spec.bodies, has_limits))
    throw InputError(
        "",
        fmt::format(
            R"({}: no body has limits. Give one, such as limits = {{ support_rotation = "2 deg" }})",
            option));
}

void note_doubts(StudyFindings& findings) {
  const auto is_doubtful = [](const Trial& trial) { return trial.has_verdict(Verdict::undecided); };
  const auto first = std::ranges::find_if(findings.trials, is_doubtful);
  if (first == findings.trials.end()) return;
  findings.sentences.push_back(fmt::format(
      "{} runs could not be checked, and count as exceeding the limits. In the first, {}.",
      std::ranges::count_if(findings.trials, is_doubtful), first->reasons.at(0)));
}

/// The checks that come nearest to their limits in the run at a value.
std::string describe_checks(const LimitSearch& search, double value) {
  constexpr std::size_t most_checks = 4;
  const Trial& trial =
      search.trials.at(std::ranges::find(search.values, value) - search.values.begin());
  std::vector<std::pair<double, std::string>> checks;
  for (const auto& item : trial.results.items()) {
    if (item.key().find(".checks.") != std::string::npos && item.key().ends_with(".utilisation"))
      checks.emplace_back(item.value(), result_label(item.key()));
  }
  std::ranges::sort(checks, std::greater());
  std::vector<std::string> parts;
  for (const auto& [use, label] : std::span(checks).first(std::min(checks.size(), most_checks)))
    parts.push_back(fmt::format("{}, {:.0f}%", label, 100 * use));
  return fmt::format("At {:.4g}, the checks nearest to their limits are {}.", value,
                     fmt::join(parts, "; "));
}

/// Settings that put a pulse of `{}` on the first body with limits, in place of the blast.
std::pair<std::vector<std::string>, std::string> pulse_settings(const Case& spec) {
  if (spec.gas)
    throw InputError(
        "", "--pressure-impulse: it loads a body by given pulses, so take [gas] out of the case");
  const auto body = std::ranges::find_if(spec.bodies, has_limits);
  const auto index = body - spec.bodies.begin();
  std::vector<std::string> settings{"output.frames=0", "charge=[]", "gauge=[]", "load_panel=[]"};
  if (!body->pressures.empty())
    return {settings, fmt::format("body.{}.load.{}.pressure", index, body->pressures[0].index)};
  if (spec.charges.empty())
    throw InputError("", fmt::format("--pressure-impulse: body '{}' needs a charge or a pressure "
                                     "load, to show which side is loaded",
                                     body->name));
  const Box box = bounding_box(body->shape, 3);
  const Point size = box.max - box.min;
  const Point toward = spec.charges[0].center - 0.5 * (box.min + box.max);
  const auto thinnest = std::ranges::min_element(size.entry) - size.entry;
  Point facing{};
  facing[static_cast<int>(thinnest)] = toward[static_cast<int>(thinnest)];
  const std::string load = fmt::format("body.{}.load.{}", index, body->loads.size());
  settings.push_back(
      fmt::format("{}.facing=[{}]", load, fmt::join(body->exposed.value_or(facing).entry, ", ")));
  return {settings, load + ".pressure"};
}

/// Steps from a guess until the limit is bracketed, and then narrows the bracket.
void search_from(LimitSearch& search, double value) {
  constexpr int most_steps = 10;
  // The response grows as a power of the load: 1 while elastic, 2 once plastic, and less for a
  // membrane.
  double power = 1;
  std::optional<double> last_use;
  double factor = 1;
  for (int step = 0; step < most_steps && !(search.passing && search.failing); ++step) {
    const bool passes = search.attempt(value);
    if (!search.trials.back().completed() && step > 1 && !search.passing) return;
    const std::optional<double> use = search.trials.back().utilisation();
    if (use && last_use)
      power = std::clamp(std::log(*use / *last_use) / std::log(factor), 0.25, 2.0);
    last_use = use;
    factor = std::pow(use.value_or(passes ? 0.1 : 10), -1 / power);
    factor = passes ? min(1.05 * factor, 10) : max(factor / 1.05, 0.1);
    value *= factor;
  }
  search.narrow();
}

}  // namespace

StudyWork plan_search(const TrialRunner& runner, const std::string& argument) {
  const KeyValues ends("--find", argument);
  if (ends.values.size() != 2)
    throw InputError("", fmt::format("--find {}: give the two ends of the range", argument));
  std::array<double, 2> range{};
  for (std::size_t n = 0; n < 2; ++n) {
    const CaseFile file = runner.read({ends.setting(n)});
    require_limits(file.spec(), "--find");
    const std::optional<double> value = resolved_number(file, ends.key);
    if (!value)
      throw InputError("", fmt::format("--find {}: {} is not a number", argument, ends.key));
    range[n] = *value;
  }
  return [&runner, key = ends.key, range] {
    LimitSearch search(runner, [&](double value) {
      return Trial{fmt::format("{:.4g}", value), {fmt::format("{}={}", key, value)}};
    });
    for (const double end : range) search.attempt(end);
    search.narrow();
    StudyFindings findings{"find",
                           search.trials,
                           {key + ", in SI", ""},
                           search.values,
                           std::vector<std::string>(search.values.size())};
    findings.more["found"] = {{"key", key}, {"meets_limits", nullptr}, {"exceeds_limits", nullptr}};
    if (search.passing && search.failing) {
      findings.more["found"].update(
          {{"meets_limits", search.passing->value}, {"exceeds_limits", search.failing->value}});
      findings.sentences.push_back(
          fmt::format("The limits are met at {} = {:.4g}, in SI, and not at {:.4g}.", key,
                      search.passing->value, search.failing->value));
    } else {
      findings.sentences.push_back(
          fmt::format("The limits are met at {} of the range. Give a wider one.",
                      search.passing ? "both ends" : "neither end"));
    }
    if (search.passing)
      findings.sentences.push_back(describe_checks(search, search.passing->value));
    if (search.failing && !search.failing->reasons.empty()) {
      findings.more["found"]["reasons"] = search.failing->reasons;
      findings.sentences.push_back(
          fmt::format("At {:.4g}, {}.", search.failing->value, search.failing->reasons[0]));
    }
    note_doubts(findings);
    return findings;
  };
}

StudyWork plan_pressure_impulse(const TrialRunner& runner) {
  const Case spec = runner.read({}).spec();
  require_limits(spec, "--pressure-impulse");
  return [&runner, pulse = pulse_settings(spec), end = spec.time.expected_end(),
          open = spec.time.is_open_ended()] {
    // These are pulse durations as shares of the end time. A case ends after about one period, so
    // they reach both asymptotes.
    constexpr std::array shares_of_end{1 / 128.0, 1 / 32.0, 1 / 12.0, 1 / 5.0, 1 / 2.0, 2.0, 16.0};
    constexpr double first_guess = 50e3;
    std::vector<LimitSearch> searches;
    searches.reserve(shares_of_end.size());
    for (const double share : shares_of_end) {
      searches.emplace_back(runner, [&pulse, end, open, duration = share * end](double peak) {
        Trial trial{
            fmt::format("{} for {}", display_quantity(peak, "Pa"), display_quantity(duration, "s")),
            pulse.first};
        trial.settings.push_back(
            fmt::format("{}={{ peak = {}, duration = {} }}", pulse.second, peak, duration));
        // The run must outlast the pulse, because no pass is given while a load still acts.
        if (!open) trial.settings.push_back(fmt::format("time.end={}", duration + end));
        return trial;
      });
    }
    TrialRunner::side_by_side(searches.size(), [&](std::size_t n) {
      search_from(searches[n], first_guess * (1 + 0.2 / shares_of_end[n]));
    });
    StudyFindings findings{"pressure_impulse", {}};
    Plot plot{"Triangular pulses that just meet the limits",
              {"impulse", "Pa·s", true},
              {"peak pressure", "Pa", true},
              {{"", {}}},
              PlotMarks::joined_dots};
    StudyJson& curve = findings.more["pressure_impulse"] = StudyJson::array();
    for (std::size_t n = 0; n < searches.size(); ++n) {
      const LimitSearch& search = searches[n];
      findings.trials.insert(findings.trials.end(), search.trials.begin(), search.trials.end());
      const double duration = shares_of_end[n] * end;
      if (!search.passing || !search.failing) {
        findings.sentences.push_back(
            fmt::format("No limit was found for a pulse of {}.", display_quantity(duration, "s")));
        continue;
      }
      const double peak = search.passing->value;
      curve.push_back({{"duration", duration}, {"peak", peak}, {"impulse", peak * duration / 2}});
      plot.curves[0].points.push_back({peak * duration / 2, peak});
    }
    if (const auto& points = plot.curves[0].points; !points.empty()) {
      findings.sentences.push_back(
          fmt::format("The shortest pulse meets the limits up to {}, and the longest up to {}.",
                      display_quantity(points.front().x, "Pa·s", 3),
                      display_quantity(points.back().y, "Pa", 3)));
    }
    findings.plots.push_back(plot);
    note_doubts(findings);
    return findings;
  };
}

}  // namespace shardwave

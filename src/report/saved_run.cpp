#include "report/saved_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "model/errors.hpp"
#include "report/stored_summary.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

using SavedJson = nlohmann::ordered_json;

/// The summary has null for a value that was not finite, and warns of it.
double number_or_zero(const SavedJson& value) { return value.is_null() ? 0 : value.get<double>(); }

Point saved_point(const SavedJson& list) {
  return make_vec<3>(
      [&](int axis) { return axis < std::ssize(list) ? number_or_zero(list.at(axis)) : 0; });
}

std::vector<SavedGauge> saved_gauges(const SavedJson& table) {
  std::vector<SavedGauge> gauges;
  for (const auto& [name, gauge] : table.items()) {
    const SavedJson& arrival = gauge.at("arrival_time");
    gauges.push_back({name,
                      {number_or_zero(gauge.at("peak_overpressure")),
                       arrival.is_null() ? std::nullopt : std::optional(arrival.get<double>()),
                       number_or_zero(gauge.at("positive_impulse"))}});
  }
  return gauges;
}

std::optional<BodyAssessment> saved_design(const SavedJson& body) {
  if (!body.contains("peak_deflection")) return std::nullopt;
  const auto optional_number = [&](const char* key) {
    return body.at(key).is_null() ? std::nullopt : std::optional(body.at(key).get<double>());
  };
  BodyAssessment found;
  found.peak_deflection = number_or_zero(body.at("peak_deflection"));
  found.residual_deflection = optional_number("residual_deflection");
  found.support_rotation = optional_number("support_rotation");
  found.has_limits = body.contains("within_limits");
  if (found.has_limits && !body.at("within_limits").is_null())
    found.verdict = body.at("within_limits") == true ? Verdict::pass : Verdict::fail;
  found.is_glazing = body.contains("glazing_hazard");
  for (int n = 0; n < std::ssize(glazing_hazard_names) && found.is_glazing; ++n) {
    if (body.at("glazing_hazard") == glazing_hazard_names.at(n)) found.glazing_hazard = n;
  }
  for (const auto& [name, check] : body.at("checks").items()) {
    const SavedJson& note = body.at("check_notes").at(name);
    found.checks.push_back({name, number_or_zero(check.at("demand")),
                            number_or_zero(check.at("capacity")), note.at("unit"),
                            note.at("basis")});
  }
  return found;
}

void read_saved_verdict(const SavedJson& summary, SavedRun& run) {
  summary.at("verdict_reasons").get_to(run.verdict_reasons);
  for (std::size_t n = 0; n < verdict_names.size(); ++n) {
    if (summary.at("verdict") == verdict_names.at(n)) run.verdict = static_cast<Verdict>(n);
  }
}

void read_saved_probes(const SavedJson& summary, SavedRun& run) {
  run.gauges = saved_gauges(summary.at("gauges"));
  run.panels = saved_gauges(summary.at("panels"));
  for (const auto& [name, body] : summary.at("bodies").items()) {
    run.bodies.push_back({name,
                          {saved_point(body.at("min")), saved_point(body.at("max"))},
                          body.at("state"),
                          body.value("concrete", std::map<std::string, double>{}),
                          saved_design(body),
                          body.contains("added_mass")});
  }
  summary.at("trackers").get_to(run.trackers);
  summary.at("lines").get_to(run.lines);
}

void read_saved_summary(const SavedJson& summary, SavedRun& run) {
  summary.at("title").get_to(run.title);
  if (run.title.empty()) run.title = "Shardwave run";
  summary.at("status").get_to(run.status);
  summary.at("valid").get_to(run.valid);
  run.message = summary.value("message", "");
  summary.at("version").get_to(run.version);
  run.dimension = summary.at("dimension") == 3 ? 3 : 2;
  run.time = number_or_zero(summary.at("time"));
  run.has_gas = summary.at("elements") > 0;
  for (std::string key : {"elements", "nodes", "bonds", "gas_steps", "solid_steps"}) {
    const auto count = summary.at(key).get<std::int64_t>();
    std::ranges::replace(key, '_', ' ');
    if (count > 0) run.counts.emplace_back(key, count);
  }
  run.gas_scheme = summary.value("gas_scheme", "");
  run.gas_scheme_reason = summary.value("gas_scheme_reason", "");
  run.coupling_method = summary.value("coupling_method", "");
  summary.at("threads").get_to(run.threads);
  summary.at("instruction_set").get_to(run.instruction_set);
  for (const auto& [part, seconds] : summary.at("wall_seconds").items()) {
    if (part != "total") run.wall_seconds.emplace_back(part, seconds.get<double>());
  }
  run.wall_seconds.emplace_back("total", summary.at("wall_seconds").at("total").get<double>());
  summary.at("fallbacks").get_to(run.fallbacks);
  summary.at("fallback_notes").get_to(run.fallback_notes);
  summary.at("warnings").get_to(run.warnings);
  read_saved_probes(summary, run);
  read_saved_verdict(summary, run);
}

std::vector<double> read_frame_times(const SavedRun& run) {
  constexpr std::string_view key = "timestep=\"";
  const char* index = run.has_gas ? result_file::gas_series : result_file::solid_series;
  if (!run.has(index)) return {};
  const MappedFile file(run.folder / index);
  const std::string_view xml = file.bytes();
  std::vector<double> times;
  for (std::size_t at = xml.find(key); at != xml.npos; at = xml.find(key, at + 1)) {
    const int frame = static_cast<int>(times.size());
    if (run.has_gas && !run.has(result_file::gas_frame(frame))) break;
    if (!run.bodies.empty() && !run.has(result_file::solid_frame(frame))) break;
    std::from_chars(xml.data() + at + key.size(), xml.data() + xml.size(), times.emplace_back());
  }
  return times;
}

}  // namespace

SavedRun::SavedRun(std::filesystem::path results_folder) : folder(std::move(results_folder)) {
  const std::filesystem::path summary = folder / result_file::summary;
  try {
    read_saved_summary(read_stored_summary(folder), *this);
  } catch (const nlohmann::json::exception& error) {
    throw OutputError(fmt::format("cannot read {}: {}", summary.string(), error.what()));
  }
  if (has(result_file::resolved_case)) {
    case_text = MappedFile(folder / result_file::resolved_case).bytes();
  }
  outline = outline_stored_case(folder);
  if (!outline.error.empty())
    warnings.push_back("this report could not read the case: " + outline.error);
  outline.bodies.resize(bodies.size());
  frame_times = read_frame_times(*this);
}

}  // namespace shardwave

#include "results/summary.hpp"

#include <sys/resource.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>
#include <vector>

#include "results/files.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

using SummaryJson = nlohmann::ordered_json;

const char* status_word(RunStatus status) {
  if (status == RunStatus::completed) return "completed";
  return status == RunStatus::stopped ? "stopped" : "failed";
}

template <class Named>
SummaryJson summarise_gauges(const std::vector<Named>& named,
                             const std::vector<GaugeSummary>& found) {
  SummaryJson gauges = SummaryJson::object();
  for (std::size_t index = 0; index < named.size(); ++index) {
    const GaugeSummary& gauge = found.at(index);
    SummaryJson& entry = gauges[named[index].name];
    entry["peak_overpressure"] = gauge.peak_overpressure;
    entry["arrival_time"] = gauge.arrival_time ? SummaryJson(*gauge.arrival_time) : SummaryJson();
    entry["positive_impulse"] = gauge.positive_impulse;
    entry["total_impulse"] = gauge.total_impulse;
  }
  return gauges;
}

SummaryJson summarise_concrete(const ConcreteSummary& found) {
  SummaryJson entry{
      {"crack_width", found.crack_width[1]},    {"back_crack_width", found.crack_width[0]},
      {"crushed_volume", found.crushed_volume}, {"spall_area", found.spall_area[1]},
      {"back_spall_area", found.spall_area[0]}, {"breach_area", found.breach_area},
      {"debris_mass", found.debris_mass},       {"debris_speed", found.debris_speed}};
  if (found.bar_strain) entry["bar_strain"] = *found.bar_strain;
  return entry;
}

template <class T>
SummaryJson or_null(const std::optional<T>& value) {
  return value ? SummaryJson(*value) : SummaryJson();
}

void summarise_design(const BodyAssessment& found, SummaryJson& entry) {
  entry["peak_deflection"] = found.peak_deflection;
  entry["residual_deflection"] = or_null(found.residual_deflection);
  entry["support_rotation"] = or_null(found.support_rotation);
  entry["energy_error"] = found.energy_error;
  const Check* governing = found.governing();
  if (found.has_limits) {
    entry["utilisation"] = governing != nullptr ? governing->utilisation() : 0;
    entry["within_limits"] = found.verdict == Verdict::undecided
                                 ? SummaryJson()
                                 : SummaryJson(found.verdict == Verdict::pass);
  }
  if (found.is_glazing) {
    entry["glazing_hazard"] = found.glazing_hazard
                                  ? SummaryJson(glazing_hazard_names.at(*found.glazing_hazard))
                                  : SummaryJson();
  }
  entry["governing"] = governing != nullptr ? SummaryJson(governing->name) : SummaryJson();
  entry["checks"] = SummaryJson::object();
  entry["check_notes"] = SummaryJson::object();
  for (const Check& check : found.checks) {
    entry["checks"][check.name] = {{"demand", check.demand},
                                   {"capacity", check.capacity},
                                   {"utilisation", check.utilisation()}};
    entry["check_notes"][check.name] = {{"unit", check.unit}, {"basis", check.basis}};
  }
  if (const auto& shear = found.shear_and_capacity) {
    entry["concrete"]["support_shear"] = (*shear)[0];
    entry["concrete"]["shear_capacity"] = (*shear)[1];
  }
}

SummaryJson summarise_bodies(const Case& spec, const RunSummary& summary,
                             const Assessment& assessment) {
  SummaryJson bodies = SummaryJson::object();
  for (std::size_t index = 0; index < spec.bodies.size(); ++index) {
    const Box& box = summary.body_bounds.at(index);
    SummaryJson& entry = bodies[spec.bodies[index].name];
    entry["state"] = body_state_names.at(static_cast<std::size_t>(summary.body_states.at(index)));
    if (spec.bodies[index].is_thin()) entry["added_mass"] = summary.added_masses.at(index);
    if (const auto found = summary.concrete.find(static_cast<int>(index));
        found != summary.concrete.end())
      entry["concrete"] = summarise_concrete(found->second);
    if (const auto found = assessment.bodies.find(static_cast<int>(index));
        found != assessment.bodies.end())
      summarise_design(found->second, entry);
    for (int axis = 0; axis < spec.dimension; ++axis) {
      entry["min"].push_back(box.min[axis]);
      entry["max"].push_back(box.max[axis]);
    }
  }
  return bodies;
}

/// Why the case has its gas scheme. The resolved case names the scheme and all its keys, and must
/// give the same summary, so this goes by values alone.
std::string gas_scheme_reason(const Case& spec) {
  if (spec.gas->scheme == GasMethod::finite_volume) return "nothing in the case needs the splines";
  if (spec.time.paper_gas) return "the case has time.passes or time.spectral_radius";
  for (const Body& body : spec.bodies) {
    if (spec.dimension == 2 && body.thickness != spec.gas->depth)
      return "the case has a body whose thickness is not the gas's depth";
  }
  return "the case asks for it, or for a viscosity, a no_slip boundary or a volume coupling";
}

SummaryJson summarise_seconds(const RunRecord& record) {
  const WallSeconds& seconds = record.summary.wall_seconds;
  SummaryJson entry;
  entry["setup"] = seconds.setup;
  entry["gas"] = seconds.gas;
  entry["solid"] = seconds.solid;
  entry["coupling"] = seconds.coupling;
  entry["output"] = record.output_seconds;
  entry["total"] = record.total_seconds;
  return entry;
}

void summarise_ranks(const std::vector<RankUse>& ranks, SummaryJson& json) {
  Traffic total;
  for (const RankUse& rank : ranks) {
    json["peak_memory_bytes"].push_back(rank.peak_memory_bytes);
    total.collectives = rank.traffic.collectives;
    total.messages += rank.traffic.messages;
    total.bytes += rank.traffic.bytes;
  }
  json["traffic"] = {
      {"collectives", total.collectives}, {"messages", total.messages}, {"bytes", total.bytes}};
}

/// Returns the peak resident memory. /proc is preferred, since on Linux getrusage also counts the
/// process that started this one.
std::int64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return 1024 * std::stoll(line.substr(line.find(':') + 1));
  }
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return 1024 * usage.ru_maxrss;
#endif
}

template <class Named>
SummaryJson list_of_names(const std::vector<Named>& items) {
  SummaryJson names = SummaryJson::array();
  for (const Named& item : items) names.push_back(item.name);
  return names;
}

bool is_finite_throughout(const SummaryJson& value) {
  if (value.is_number_float()) return std::isfinite(value.get<double>());
  return !value.is_structured() || std::all_of(value.begin(), value.end(), is_finite_throughout);
}

}  // namespace

RankUse use_of_this_rank() { return {peak_resident_bytes(), traffic()}; }

std::string summary_json(const Case& spec, const RunRecord& record) {
  const RunSummary& summary = record.summary;
  SummaryJson json;
  json["status"] = status_word(record.status);
  if (record.status != RunStatus::completed) json["message"] = record.message;
  json["valid"] = summary.valid && record.status != RunStatus::failed;
  const std::optional<Verdict>& verdict = record.assessment.verdict;
  json["verdict"] =
      verdict ? SummaryJson(verdict_names.at(static_cast<std::size_t>(*verdict))) : SummaryJson();
  json["verdict_reasons"] = record.assessment.reasons;
  json["title"] = spec.title;
  json["version"] = SHARDWAVE_VERSION;
  json["dimension"] = spec.dimension;
  json["time"] = summary.time;
  json["gas_steps"] = summary.gas_steps;
  json["solid_steps"] = summary.solid_steps;
  json["cell_updates"] = summary.cell_updates;
  if (spec.gas) {
    json["gas_scheme"] = name_of(spec.gas->scheme);
    json["gas_scheme_reason"] = gas_scheme_reason(spec);
    if (!spec.bodies.empty()) json["coupling_method"] = name_of(spec.coupling.method);
  }
  if (!spec.charges.empty()) json["coupling_method"] = "empirical";
  json["elements"] = record.size.elements;
  json["nodes"] = record.size.nodes;
  json["bonds"] = record.size.bonds;
  json["shells"] = record.size.shells;
  json["beams"] = record.size.beams;
  json["energy_error"] = record.energy_error;
  json["ranks"] = record.ranks.size();
  json["threads"] = record.threads;
  json["instruction_set"] = record.instruction_set;
  json["wall_seconds"] = summarise_seconds(record);
  json["rebalances"] = summary.rebalances;
  summarise_ranks(record.ranks, json);
  json["fallbacks"] = summary.fallbacks;
  json["fallback_notes"] = summary.fallback_notes;
  json["warnings"] = summary.warnings;
  json["gauges"] = summarise_gauges(spec.gauges, summary.gauges);
  json["panels"] = summarise_gauges(spec.panels, summary.panels);
  json["bodies"] = summarise_bodies(spec, summary, record.assessment);
  json["trackers"] = list_of_names(spec.trackers);
  json["lines"] = list_of_names(spec.lines);
  json["frames"] = record.frames;
  json["surface_maps"] = has_surface_maps(spec) && record.frames > 0;
  json["case_checksum"] = record.case_checksum;
  if (!is_finite_throughout(json)) {
    json["warnings"].push_back("summary.json has null for values that were not finite");
  }
  return json.dump(2, ' ', false, SummaryJson::error_handler_t::replace) + '\n';
}

EarlierSummary read_earlier_summary(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / result_file::summary;
  if (std::error_code absent; !is_regular_file(path, absent)) return {};
  try {
    const SummaryJson json = SummaryJson::parse(MappedFile(path).bytes());
    const auto seconds = [&](const char* key) {
      return json.at("wall_seconds").at(key).get<double>();
    };
    return {json.value("message", "") != interim_message,
            {seconds("setup"), seconds("gas"), seconds("solid"), seconds("coupling")},
            seconds("output"),
            seconds("total")};
  } catch (const SummaryJson::exception&) {
    return {true, {}};
  }
}

}  // namespace shardwave

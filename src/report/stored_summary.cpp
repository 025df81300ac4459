#include "report/stored_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "assessment/assessment.hpp"
#include "model/errors.hpp"
#include "render/frame_arrays.hpp"
#include "report/case_outline.hpp"
#include "results/csv.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

using StoredJson = nlohmann::ordered_json;

struct StoredHistory {
  bool bonds_broke = false;
  double worst_energy_error = 0;
};

StoredHistory read_stored_history(const std::filesystem::path& folder) {
  StoredHistory history;
  if (!is_regular_file(folder / result_file::history)) return history;
  CsvReader table(folder / result_file::history);
  const int broken = table.column("broken_bonds");
  const int error = table.column("energy_error");
  for (std::optional<double> broken_at_start; table.next_row();) {
    broken_at_start = broken_at_start.value_or(table.number(broken));
    history.bonds_broke = table.number(broken) > broken_at_start;
    history.worst_energy_error = max(history.worst_energy_error, abs(table.number(error)));
  }
  return history;
}

/// Returns the share of a body's mass that is not in its heaviest piece; 0 if no pieces are listed.
double stored_share_apart(const std::filesystem::path& folder, const std::string& body) {
  if (!is_regular_file(folder / result_file::fragments)) return 0;
  CsvReader table(folder / result_file::fragments);
  const int name = table.column("body");
  const int mass = table.column("mass");
  double total = 0;
  double heaviest = 0;
  while (table.next_row()) {
    if (table.text(name) != body && table.text(name) != "'" + body) continue;
    total += table.number(mass);
    heaviest = max(heaviest, table.number(mass));
  }
  return total > 0 ? 1 - heaviest / total : 0;
}

/// Returns the state that each body shows in one frame, which cannot tell broken from cracked.
std::vector<BodyState> states_in_frame(const std::filesystem::path& folder, int frame,
                                       std::size_t bodies) {
  // That release defined yield by the offset of a proof stress.
  constexpr double yield_strain = 0.002;
  const SolidArrays first(folder, 0);
  const SolidArrays last(folder, frame, first.count);
  const auto first_damage = first.numbers("damage");
  const auto damage = last.numbers("damage");
  const auto strain = last.numbers("plastic_strain");
  std::vector<BodyState> states(bodies, BodyState::elastic);
  for (std::size_t node = 0; node < first.count; ++node) {
    BodyState& state = states.at(first.body[node]);
    if (strain[node] > yield_strain) state = std::max(state, BodyState::yielded);
    if (damage[node] > first_damage[node]) state = BodyState::cracked;
  }
  return states;
}

/// The first release stored no state of a body, and defined it by the frames and the tables.
void add_body_states(const std::filesystem::path& folder, bool bonds_broke, StoredJson& summary) {
  StoredJson& bodies = summary.at("bodies");
  if (bodies.empty()) return;
  int frames = 0;
  while (is_regular_file(folder / result_file::solid_frame(frames))) ++frames;
  std::vector<BodyState> states(bodies.size(), BodyState::elastic);
  if (frames > 0) states = states_in_frame(folder, frames - 1, bodies.size());
  if (frames == 0)
    summary.at("warnings")
        .push_back("these results have no frames, so they do not show whether a body has yielded");

  // Only a frame at the end time shows which body the broken bonds are in.
  const bool ends_with_frame =
      summary.at("status") == "completed" && frames > 0 && summary.at("frames") == frames;
  std::vector<BodyOutline> outlines = outline_stored_case(folder).bodies;
  outlines.resize(bodies.size());
  std::size_t index = 0;
  for (const auto& [name, body] : bodies.items()) {
    BodyState state = states[index];
    if (bonds_broke && !ends_with_frame && outlines[index].can_break && !outlines[index].fixed)
      state = BodyState::cracked;
    if (state == BodyState::cracked && stored_share_apart(folder, name) >= broken_share)
      state = BodyState::broken;
    body["state"] = body_state_names.at(static_cast<std::size_t>(state));
    ++index;
  }
}

/// Migrates a summary that has no `valid`, from the first release.
void add_validity_and_states(const std::filesystem::path& folder, StoredJson& summary) {
  // Later releases call a run invalid beyond this energy error. The first one only warned.
  constexpr double tolerable_energy_error = 0.05;
  const StoredHistory history = read_stored_history(folder);
  if (history.worst_energy_error > tolerable_energy_error)
    summary.at("warnings")
        .push_back(
            "the energy error passes 5 %; see whether a finer spacing or a shorter step changes "
            "the results");
  summary["valid"] = summary.at("status") != "failed";
  summary["panels"] = StoredJson::object();
  summary["fallback_notes"] = StoredJson::object();
  add_body_states(folder, history.bonds_broke, summary);
}

/// Migrates a summary that has no `verdict`. A body's `utilisation` becomes its one check.
void add_verdict(StoredJson& summary) {
  constexpr const char* check = "deflection_or_rotation";
  std::optional<Verdict> worst;
  for (StoredJson& body : summary.at("bodies")) {
    if (!body.contains("peak_deflection")) continue;
    body["governing"] = nullptr;
    body["checks"] = StoredJson::object();
    body["check_notes"] = StoredJson::object();
    if (!body.contains("within_limits")) continue;
    const StoredJson utilisation = body.at("utilisation");
    body["governing"] = check;
    body["checks"][check] = {
        {"demand", utilisation}, {"capacity", 1.0}, {"utilisation", utilisation}};
    body["check_notes"][check] = {
        {"unit", "1"}, {"basis", "the only checks of the release that made these results"}};
    const StoredJson& within = body.at("within_limits");
    const Verdict own = within.is_null() ? Verdict::undecided
                        : within == true ? Verdict::pass
                                         : Verdict::fail;
    worst = std::max(worst.value_or(own), own);
  }
  summary["verdict"] =
      worst ? StoredJson(verdict_names.at(static_cast<std::size_t>(*worst))) : StoredJson();
  summary["verdict_reasons"] = StoredJson::array();
  if (worst) summary[partial_verdict_key] = true;
  if (worst == Verdict::pass) {
    summary.at("warnings")
        .push_back(
            "these results are from a release that checked only deflection and rotation, and not "
            "shear, "
            "spall, bars, connections or buckling. Run the case anew before you rely on a pass");
  }
}

}  // namespace

nlohmann::ordered_json read_stored_summary(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / result_file::summary;
  try {
    StoredJson summary = StoredJson::parse(MappedFile(path).bytes());
    if (!summary.contains("valid")) add_validity_and_states(folder, summary);
    if (!summary.contains("verdict")) add_verdict(summary);
    return summary;
  } catch (const StoredJson::exception& error) {
    throw OutputError(fmt::format("cannot read {}: {}", path.string(), error.what()));
  } catch (const std::out_of_range&) {
    throw OutputError(fmt::format(
        "cannot read {}: its files lack a column or a body that its summary has", folder.string()));
  }
}

}  // namespace shardwave

#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "gas/common/graded_edges.hpp"
#include "parallel/memory_state.hpp"
#include "simulation/balance.hpp"
#include "simulation/body_states.hpp"
#include "simulation/concrete_survey.hpp"
#include "simulation/fallback_notes.hpp"
#include "simulation/layout_warnings.hpp"
#include "simulation/memory.hpp"
#include "simulation/mesh_quality.hpp"
#include "simulation/observer.hpp"
#include "simulation/records/body_records.hpp"
#include "simulation/stepper.hpp"
#include "simulation/stopwatch.hpp"
#include "solid/fragments.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

template <int D>
class SimulationIn final : public Simulation {
 public:
  /// Starts at time 0 if `saved` is null.
  SimulationIn(Case spec, const Archive* saved) : spec_(std::move(spec)) {
    build(saved);
    if (saved == nullptr) imbalance_ = present_imbalance();
    // Rebalancing replaces the stepper, so each stage looks it up anew.
    stages_ = {{"choose the step", [this] { stepper_->choose_step(); }},
               {"take the step", [this] { stepper_->take_step(); }},
               {"measure", [this] { measure(); }},
               {"rebalance", [this] { rebalance_if_due(); }}};
  }

  RunSize size() const override { return size_; }
  double time() const override { return time_; }
  bool finished() const override {
    return time() >= spec_.time.end ||
           (spec_.time.is_open_ended() && records_ && records_->event_is_over());
  }

  const Stages& stages() const override { return stages_; }

  const Measurements& measurements() const override { return observer_->latest(); }
  std::span<const Measurements> measurements_within_step() const override {
    return observer_->within_step();
  }
  RunSummary summary() const override;
  RunRecords records() const override;
  std::optional<BodyLoads> body_loads() const override {
    return system_->loading ? system_->loading->body_loads() : std::nullopt;
  }

  Frame frame() const override {
    Frame frame{time(), {}, {}};
    if (system_->gas) frame.gas = system_->gas->frame();
    if (system_->solid) frame.solid = solid_frame(*system_->solid);
    if (has_surface_maps(spec_))
      frame.surface = system_->gas ? system_->gas->surface_frame() : SurfaceFrame{};
    if (frame.surface && system_->loading) system_->loading->add_to(*frame.surface);
    return frame;
  }

  GasSample sample_gas(const Point& point) const override {
    return system_->gas ? system_->gas->sample(point) : GasSample{};
  }

  std::vector<Fragment> fragments() const override {
    if (!system_->solid) return {};
    return find_fragments(*system_->solid, spec_.bodies);
  }

  void save(StateWriter& state) const override;

 private:
  /// The solid steps between two checks of the load balance, and the factor by which it may worsen.
  static constexpr int balance_interval = 200;
  static constexpr double balance_tolerance = 1.1;

  void build(const Archive* saved);
  void serialize(const Archive& archive);
  void measure_size();
  void measure() {
    if (records_) records_->measure_motion(system_->time);
    observer_->measure();
    time_ = observer_->latest().time;
    if (records_ && records_->measure_loads(observer_->latest())) system_->gas_dropped_at = time_;
  }
  double present_imbalance() const {
    return system_->solid ? find_imbalance(*system_->solid, spec_.bodies) : 1;
  }
  void rebalance_if_due();

  Case spec_;
  std::unique_ptr<System<D>> system_;
  std::unique_ptr<Observer<D>> observer_;
  std::unique_ptr<BodyStates<D>> states_;
  std::unique_ptr<BodyRecords<D>> records_;
  std::unique_ptr<Stepper<D>> stepper_;
  std::optional<std::vector<std::string>> layout_warnings_;
  Stages stages_;
  RunSize size_;
  double time_ = 0;
  /// The imbalance just after the nodes were last partitioned.
  double imbalance_ = 1;
  std::int64_t balanced_at_step_ = 0;
  std::int64_t rebalances_ = 0;
};

template <int D>
void SimulationIn<D>::build(const Archive* saved) {
  stepper_.reset();
  states_.reset();
  records_.reset();
  observer_.reset();
  system_.reset();
  const bool divided = saved != nullptr && !spec_.bodies.empty();
  system_ = std::make_unique<System<D>>(spec_, divided ? read_division(*saved) : NodeDivision{},
                                        saved != nullptr);
  observer_ = std::make_unique<Observer<D>>(spec_, *system_);
  timed(system_->seconds.setup, [&] {
    if (system_->solid) {
      states_ = std::make_unique<BodyStates<D>>(*system_->solid, spec_.bodies);
      records_ = std::make_unique<BodyRecords<D>>(spec_, *system_->solid, system_->exposure);
    }
    if (!layout_warnings_) layout_warnings_ = layout_warnings(spec_, *system_);
  });
  stepper_ = std::make_unique<Stepper<D>>(*system_, records_.get());
  measure_size();
  if (saved == nullptr && records_) {
    records_->measure_motion(0);
    records_->measure_loads(observer_->latest());
  }
  if (saved == nullptr) return;
  timed(system_->seconds.setup, [&] { serialize(*saved); });
  time_ = observer_->latest().time;
  if (!saved->same_division()) imbalance_ = present_imbalance();
}

template <int D>
void SimulationIn<D>::serialize(const Archive& archive) {
  const Archive balance = archive.part("load_balance", 1);
  balance.value("imbalance", imbalance_);
  balance.value("checked_at_step", balanced_at_step_);
  balance.value("rebalances", rebalances_);
  system_->serialize(archive);
  const Archive observed = archive.part("observer", 4);
  observer_->serialize(observed);
  if (records_) records_->serialize(archive, observed.version() >= 3);
}

template <int D>
void SimulationIn<D>::save(StateWriter& state) const {
  const Archive archive(state);
  int ranks = rank_count();
  archive.value("ranks", ranks);
  if (system_->solid) save_division(archive, *system_->solid, spec_.bodies);
  // The cast is safe, since an archive that writes changes nothing.
  const_cast<SimulationIn*>(this)->serialize(archive);
}

template <int D>
void SimulationIn<D>::rebalance_if_due() {
  if (rank_count() == 1 || system_->solid_steps < balanced_at_step_ + balance_interval) return;
  balanced_at_step_ = system_->solid_steps;
  if (present_imbalance() <= balance_tolerance * imbalance_) return;
  ++rebalances_;
  WallSeconds seconds = system_->seconds;
  timed(seconds.setup, [&] {
    MemoryState state;
    save(state);
    const Archive saved(state, false);
    build(&saved);
  });
  system_->seconds = seconds;
}

template <int D>
void SimulationIn<D>::measure_size() {
  size_ = {};
  size_.memory_bytes = static_cast<std::int64_t>(estimate_memory(spec_));
  if (spec_.gas) {
    size_.elements = static_cast<std::int64_t>(count_elements(*spec_.gas, D));
    size_.gas_step = spec_.time.step.value_or(system_->gas->stable_step());
  }
  if (!system_->solid) return;
  const Nodes<D>& nodes = system_->solid->nodes();
  const Patches& patches = system_->solid->surface().patches();
  size_.nodes = nodes.total - patches.spare_nodes;
  size_.beams = sum_over_ranks(std::ranges::count_if(patches.own(), &Patch::is_beam));
  size_.shells = sum_over_ranks(std::ssize(patches.own())) - size_.beams;
  for (int i = 0; i < nodes.slots; ++i) {
    size_.solid_volume += nodes.volume[i];
    size_.solid_mass += nodes.mass[i];
  }
  size_.solid_volume = sum_over_ranks(size_.solid_volume);
  size_.solid_mass = sum_over_ranks(size_.solid_mass);
  for (const double added : patches.added_mass) size_.solid_mass -= added;
  if (const auto* bonds = system_->solid->surface().bonds()) size_.bonds = bonds->count_bonds();
  if (system_->solid->fastest_vibration().frequency > 0)
    size_.solid_step = spec_.time.step.value_or(system_->solid->stable_step());
}

template <int D>
RunSummary SimulationIn<D>::summary() const {
  RunSummary summary;
  summary.time = time();
  summary.gas_steps = system_->gas_steps;
  summary.solid_steps = system_->solid_steps;
  summary.rebalances = rebalances_ + (system_->gas ? system_->gas->rebalances() : 0);
  summary.cell_updates = system_->gas ? system_->gas->cell_updates(system_->gas_steps) : 0;
  summary.wall_seconds = system_->seconds;
  summary.gauges = observer_->gauge_summaries();
  summary.panels = observer_->panel_summaries();
  summary.warnings = observer_->failed_checks();
  summary.valid = summary.warnings.empty();
  const auto warn = [&](const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
      if (std::ranges::count(summary.warnings, warning) == 0) summary.warnings.push_back(warning);
    }
  };
  if (system_->gas) summary.fallbacks = system_->gas->fallbacks();
  Diagnostics of_solid = system_->solid ? system_->solid->diagnostics() : Diagnostics{};
  if (system_->solid) {
    summary.fallbacks.merge(of_solid.fallbacks);
    warn(of_solid.warnings);
    warn(mesh_warnings(spec_));
    warn(hourglass_warnings(observer_->latest()));
    summary.body_states = states_->now();
    survey_concrete(*system_->solid, spec_, summary);
    summary.added_masses = system_->solid->surface().patches().added_mass;
    const Nodes<D>& nodes = system_->solid->nodes();
    for (const NodeRange& body : nodes.bodies)
      summary.body_bounds.push_back(body_bounds(nodes, body));
  }
  warn(layout_warnings_.value_or(std::vector<std::string>{}));
  if (system_->gas) warn(system_->gas->warnings());
  if (system_->exposure != nullptr) warn(system_->exposure->warnings);
  if (!system_->settled)
    warn(
        {"the bodies found no rest under gravity, so they start out vibrating. Check their "
         "supports"});
  summary.fallbacks["shortened_steps"] = system_->shortened_steps;
  if (system_->shortened_steps > 0) {
    summary.warnings.push_back(
        fmt::format("time.step became unstable during the run; {} steps were shortened. Leave it "
                    "out to have it chosen",
                    system_->shortened_steps));
  }
  FallbackPlaces places = system_->gas ? system_->gas->fallback_places() : FallbackPlaces{};
  places.merge(of_solid.places);
  explain_fallbacks(spec_, places, system_->solid ? system_->solid->nodes().total : 0, summary);
  return summary;
}

template <int D>
RunRecords SimulationIn<D>::records() const {
  if (!records_) return {};
  RunRecords found = records_->records(states_->first_damage());
  const std::vector<double> apart = states_->shares_come_away();
  for (auto& [body, record] : found.bodies) record.share_apart = apart[body];
  if (spec_.gas) found.gas_cell = finest_width(*spec_.gas, D);
  return found;
}

std::unique_ptr<Simulation> start_simulation(const Case& spec, const Archive* saved) {
  check_memory(spec, rank_count() * min_over_ranks(available_memory(ranks_on_machine())));
  if (spec.dimension == 2) return std::make_unique<SimulationIn<2>>(spec, saved);
  return std::make_unique<SimulationIn<3>>(spec, saved);
}

}  // namespace

std::unique_ptr<Simulation> Simulation::create(const Case& spec) {
  refuse_flat_elements(spec);
  return start_simulation(spec, nullptr);
}

std::unique_ptr<Simulation> Simulation::resume(const Case& spec, StateReader& state) {
  const Archive saved(state, state.values("ranks") == std::vector<double>{1.0 * rank_count()});
  Case as_saved = spec;
  read_layout(saved, as_saved.bodies);
  return start_simulation(as_saved, &saved);
}

}  // namespace shardwave

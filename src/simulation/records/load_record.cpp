#include "simulation/records/load_record.hpp"

#include <fmt/format.h>

#include "gas/equations/kingery_bulmash.hpp"
#include "loading/empirical/load_doubts.hpp"
#include "model/body_form.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

constexpr double speed_of_sound = 340;

/// The time by which a wave has faded at a distance, which may be beyond the range of the
/// Kingery-Bulmash curves.
double passing_time(Charge charge, double distance) {
  charge.negative_phase = false;
  const double last = kingery_bulmash::most_z * kingery_bulmash::cube_root_of_mass(charge);
  return BlastWave(charge, distance, 1).fading_time() + max(distance - last, 0) / speed_of_sound;
}

}  // namespace

LoadRecord::LoadRecord(const Case& spec, const BlastExposure* curves)
    : spec_(spec), doubts_(spec.bodies.size()) {
  note_prescribed_loads();
  if (spec.gas) forecast_gas();
  if (curves == nullptr) return;
  doubts_ = curves->doubts;
  double last = 0;
  for (const ExposedFace& face : curves->faces) last = max(last, face.wave.fading_time());
  last = max_over_ranks(last);
  if (last > known_end_.time)
    known_end_ = {last, fmt::format("the blast loads the bodies until {:.3g} ms", 1e3 * last)};
}

void LoadRecord::note_prescribed_loads() {
  for (const Body& body : spec_.bodies) {
    const double last = body.fixed ? 0 : last_change_of_loads(body);
    if (last <= known_end_.time) continue;
    known_end_ = {
        last, std::isinf(last)
                  ? fmt::format("a constraint goes on driving '{}'", body.name)
                  : fmt::format("the load on '{}' changes until {:.3g} ms", body.name, 1e3 * last)};
  }
}

void LoadRecord::forecast_gas() {
  // In a room, the reflections have died down after the wave has crossed it this many times.
  constexpr double crossings = 4;
  forces_.resize(spec_.bodies.size());
  forecasts_.resize(spec_.bodies.size());
  if (spec_.gas->charges.empty()) return;
  may_drop_gas_ = spec_.time.is_open_ended() && std::isinf(spec_.gas->end) &&
                  spec_.coupling.method == CouplingMethod::surface &&
                  spec_.gauges.size() + spec_.panels.size() + spec_.lines.size() == 0;
  const SightLines sight(spec_, shell_triangles(spec_));
  const std::vector<RigidWall> walls = walls_of(spec_);
  for (const Charge& charge : spec_.gas->charges) {
    const bool confined = sight.enclosed_share(charge) > SightLines::confining_share;
    may_drop_gas_ &= !confined;
    Charge with_suction = charge;
    with_suction.negative_phase = true;
    for (std::size_t b = 0; b < forecasts_.size(); ++b) {
      const Body& body = spec_.bodies[b];
      if (body.fixed || body.host >= 0) continue;
      const BlastTarget target = target_on(body, charge);
      const double distance = norm(target.place - charge.center);
      double furthest = distance;
      for (const Reflection& reflection : find_reflections(sight, walls, charge, target)) {
        // A reflection that is weaker than this is within the scatter of the first wave.
        if (reflection.weight * distance > 0.15 * reflection.distance)
          furthest = max(furthest, reflection.distance);
      }
      const BlastWave wave(with_suction, distance, 1);
      const double deepest =
          std::lerp(wave.arrival() + wave.positive_duration(), wave.end(), 1 / 3.0);
      EstimatedLoad& own = forecasts_[b];
      own.passed =
          max(own.passed, passing_time(charge, confined ? crossings * furthest : furthest));
      own.duration = max(own.duration, 2 * wave.positive_impulse() / wave.peak());
      own.suction_time = max(own.suction_time, deepest);
      own.suction_rate =
          max(own.suction_rate, -wave.overpressure(deepest) / wave.positive_impulse());
      if (auto doubt = missing_ground_doubt(spec_, sight, charge, body))
        doubts_[b].push_back(*doubt);
    }
  }
}

void LoadRecord::measure(const Measurements& now) {
  for (std::size_t b = 0; b < forces_.size() && now.time <= spec_.gas->end; ++b)
    forces_[b].add(now.time, now.bodies[b].coupling_force);
}

/// The load is over once it stays within a band, and does not pull by more than that band. A
/// quasi-static pressure, as in a closed room, then counts as steady. The band is a share of the
/// mean force that took the body to its peak, since a much weaker load cannot exceed that peak.
LoadEnd LoadRecord::gas_load_end(int body, double now, const Response& response) const {
  constexpr double share = 0.35;
  const std::vector<History::Sample>& samples = forces_[body].samples();
  const EstimatedLoad& forecast = forecasts_[body];
  Point largest{};
  for (const auto& [time, force] : samples) largest = norm(force) > norm(largest) ? force : largest;
  if (largest == Point{} || response.stage.rise_time == 0) {
    const double crossed = norm(spec_.gas->box.max - spec_.gas->box.min) / speed_of_sound;
    return {max(forecast.passed, crossed)};
  }
  // A body that flies off has no peak, so the pulse's duration replaces its rise time.
  double rise = response.stage.rise_time;
  if (!response.stage.has_peaked) rise = forecast.duration > 0 ? forecast.duration : rise / 4;
  const std::vector<double> forces = forces_[body].along(unit_vector(largest));
  double impulse = 0;
  std::optional<double> start;
  for (std::size_t n = 1; n < forces.size(); ++n) {
    if (!start && abs(forces[n]) > 0.05 * norm(largest)) start = samples[n].time;
    if (samples[n].time > start.value_or(HUGE_VAL) + rise) break;
    impulse += max(forces[n], 0) * (samples[n].time - samples[n - 1].time);
  }
  const double band = share * max(min(impulse / rise, norm(largest)), response.force);
  std::size_t first = forces.size() - 1;
  double low = forces[first];
  double high = low;
  for (; first > 0; --first) {
    low = min(low, forces[first]);
    high = max(high, forces[first]);
    if (high - low > band || low < -band) break;
  }
  const double calm = samples[first].time;
  if (now < calm + max(forecast.duration, rise)) return {HUGE_VAL};
  const double suction = forecast.suction_rate * impulse > band ? forecast.suction_time : 0;
  return {std::max({calm, forecast.passed, suction}), {}, false, abs(forces.back()) < band / 2};
}

LoadEnd LoadRecord::end(double now, const std::map<int, Response>& responses) const {
  if (now < known_end_.time) return {HUGE_VAL, known_end_.to_come};
  if (dropped_after_ >= 0) return {dropped_after_};
  LoadEnd found{known_end_.time, {}, false, true};
  if (!spec_.gas) return found;
  const double gas_time = min(now, spec_.gas->end);
  for (const auto& [body, response] : responses) {
    const LoadEnd own = gas_load_end(body, gas_time, response);
    found.time = max(found.time, own.time);
    found.has_faded &= own.has_faded;
    if (own.time <= gas_time) continue;
    const std::string& name = spec_.bodies[body].name;
    if (now < spec_.gas->end)
      return {HUGE_VAL, fmt::format("the gas has not done loading '{}'", name)};
    return {HUGE_VAL, fmt::format("gas.end drops the gas before it has done loading '{}'", name),
            true};
  }
  return found;
}

void LoadRecord::serialize(const Archive& archive) {
  archive.value("gas_dropped_after", dropped_after_);
  for (std::size_t b = 0; b < forces_.size(); ++b)
    forces_[b].serialize(archive, "gas_forces/" + std::to_string(b), "force");
}

}  // namespace shardwave

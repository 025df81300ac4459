#include "gas/radial/radial_blast.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "gas/equations/acoustic_riemann.hpp"
#include "gas/equations/afterburning.hpp"
#include "gas/equations/slope_limiters.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

/// The mean of r² between two radii, so that it times their distance is a volume.
double mean_area(double from, double to) { return (from * from + from * to + to * to) * (1.0 / 3); }

double shell_volume(double inner, double outer) {
  return (outer - inner) * mean_area(inner, outer);
}

}  // namespace

RadialBlast::RadialBlast(const Mixture& mixture, double mass, double air_pressure,
                         double air_density, int shells_per_radius, bool afterburn)
    : mixture_(mixture),
      shells_per_radius_(shells_per_radius),
      mass_(mass),
      fuel_share_(afterburn ? 1 : 0),
      charge_radius_(mixture.products.radius_of(mass)),
      air_pressure_(air_pressure),
      air_density_(air_density),
      air_sound_speed_(sqrt(mixture.air.gamma * air_pressure / air_density)) {
  // The shells are thinnest at the surface, which expands most.
  const int count = shells_per_radius_ / 2;
  constexpr double grading = 0.8;
  for (int shell = 1; shell <= count; ++shell) {
    const double place = static_cast<double>(shell) / count;
    add_shell(charge_radius_ * place * (1 + grading * (1 - place)), mixture.products.density,
              mixture.products.energy_of(1), 1);
  }
  add_air_ahead();
}

bool RadialBlast::derive_state(Shell& shell, double inner, double time) const {
  shell.density = shell.mass / shell_volume(inner, shell.outer_radius);
  const double energy = shell.density * (shell.energy - 0.5 * square(shell.velocity));
  const auto state = mixture_.state(shell.density, shell.products_share, energy);
  shell.pressure = state.pressure;
  shell.sound_speed = sqrt(state.modulus / shell.density);
  shell.heat = state.heat;
  if (shell.products_share > 0) {
    // The reaction zone is two shells of mean thickness wide. This is its width in radii of the
    // charge.
    const double burn_zone = 4.0 / shells_per_radius_;
    const double burnt = (time - shell.ignition_time) * mixture_.products.detonation_speed /
                         (burn_zone * charge_radius_);
    if (burnt < 1) shell.pressure = std::lerp(air_pressure_, state.pressure, max(burnt, 0));
  }
  return shell.density > 0 && state.heat > 0;
}

void RadialBlast::add_shell(double outer_radius, double density, double energy,
                            double products_share) {
  const double inner = inner_radius(shells_.size());
  Shell shell{outer_radius,   density * shell_volume(inner, outer_radius), 0, energy,
              products_share, inner / mixture_.products.detonation_speed};
  derive_state(shell, inner, time_);
  shells_.push_back(shell);
  stations_.push_back({(inner + outer_radius) / 2});
}

void RadialBlast::add_air_ahead() {
  constexpr double faintest_mach = 1e-7;
  constexpr std::size_t still_shells = 4;
  moving_ = shells_.size();
  while (shells_[moving_ - 1].products_share == 0 &&
         abs(shells_[moving_ - 1].velocity) < faintest_mach * air_sound_speed_) {
    --moving_;
  }
  while (shells_.size() < moving_ + still_shells) {
    add_shell(shells_.back().outer_radius * (1 + 1.0 / shells_per_radius_), air_density_,
              mixture_.energy_of_air(air_density_, air_pressure_) / air_density_, 0);
  }
}

/// A slowing shock takes over t / shells_per_radius to cross a new shell, and sound then crosses
/// that shell at most three times as fast. So the shells at the shock are never joined.
void RadialBlast::join_thin_shells() {
  const double shortest_crossing = time_ / (4 * shells_per_radius_);
  for (std::size_t i = 1; i + 1 < moving_; ++i) {
    if (width(i) >= shortest_crossing * shells_[i].sound_speed) continue;
    const auto alike = [&](std::size_t other) {
      return shells_[other].products_share == shells_[i].products_share;
    };
    const bool inward = alike(i - 1) && (!alike(i + 1) || width(i - 1) < width(i + 1));
    if (!inward && !alike(i + 1)) continue;
    const std::size_t first = inward ? i - 1 : i;
    Shell& joined = shells_[first];
    const Shell& outer = shells_[first + 1];
    const double share = outer.mass / (joined.mass + outer.mass);
    joined.outer_radius = outer.outer_radius;
    joined.mass += outer.mass;
    joined.velocity = std::lerp(joined.velocity, outer.velocity, share);
    joined.energy = std::lerp(joined.energy, outer.energy, share);
    derive_state(joined, inner_radius(first), time_);
    shells_.erase(shells_.begin() + first + 1);
    --moving_;
  }
}

double RadialBlast::stable_step() const {
  constexpr double cfl_number = 0.8;
  // The sphere in the middle has three times a flat cell's area for its volume.
  double rate = 3 * (shells_[0].sound_speed + abs(shells_[0].velocity)) / width(0);
  for (std::size_t i = 1; i + 1 < shells_.size(); ++i) {
    const double closing = max(shells_[i - 1].velocity - shells_[i + 1].velocity, 0);
    rate = max(rate, (shells_[i].sound_speed + closing) / width(i));
  }
  return cfl_number / rate;
}

/// Half a step of p,t = −ρc² (u,r + 2u/r) and u,t = −p,r/ρ.
void RadialBlast::predict(double dt, bool second_order) {
  profiles_.resize(shells_.size());
  for (std::size_t i = 0; i < shells_.size(); ++i) {
    const Shell& own = shells_[i];
    profiles_[i] = {own.pressure, own.velocity, 0, 0};
    if (!second_order || i == 0 || i + 1 == shells_.size()) continue;
    const Shell& below = shells_[i - 1];
    const Shell& above = shells_[i + 1];
    const double behind = width(i) / (width(i) + width(i - 1));
    const double ahead = width(i) / (width(i) + width(i + 1));
    const auto rise = [&](double Shell::*field) {
      const double from = own.*field - below.*field;
      const double to = above.*field - own.*field;
      const double most = min(abs(from), abs(to));
      return std::clamp(limited_difference(behind * from, ahead * to), -most, most);
    };
    const double dp = rise(&Shell::pressure);
    const double du = rise(&Shell::velocity);
    const double ratio = dt / width(i);
    const double swelling =
        ratio * du + 2 * dt * own.velocity / (below.outer_radius + own.outer_radius);
    profiles_[i] = {own.pressure - own.density * square(own.sound_speed) * swelling,
                    own.velocity - ratio * dp / own.density, dp, du};
  }
}

bool RadialBlast::try_step(double dt, bool second_order) {
  predict(dt, second_order);
  next_ = shells_;
  double inner = 0;
  double inner_area = 0;
  double inner_pressure = 0;
  double inner_velocity = 0;
  for (std::size_t i = 0; i < shells_.size(); ++i) {
    const Profile& left = profiles_[i];
    double pressure = left.pressure + left.pressure_rise;
    double velocity = 0;
    if (i + 1 < shells_.size()) {
      const Profile& right = profiles_[i + 1];
      const ContactState contact = acoustic_riemann(
          mixture_.air.gamma,
          {shells_[i].density, shells_[i].sound_speed, pressure,
           left.velocity + left.velocity_rise},
          {shells_[i + 1].density, shells_[i + 1].sound_speed, right.pressure - right.pressure_rise,
           right.velocity - right.velocity_rise});
      pressure = contact.pressure;
      velocity = contact.velocity;
    }
    Shell& shell = next_[i];
    shell.outer_radius += dt * velocity;
    const double area = mean_area(shells_[i].outer_radius, shell.outer_radius);
    const double ratio = dt / shell.mass;
    shell.velocity -=
        ratio * (area * (pressure - left.pressure) - inner_area * (inner_pressure - left.pressure));
    shell.energy -=
        ratio * (area * pressure * velocity - inner_area * inner_pressure * inner_velocity);
    if (!derive_state(shell, inner, time_ + dt)) return false;
    inner = shell.outer_radius;
    inner_area = area;
    inner_pressure = pressure;
    inner_velocity = velocity;
  }
  shells_.swap(next_);
  return true;
}

void RadialBlast::advance(double duration) {
  constexpr int max_halvings = 20;
  while (duration > 0) {
    double dt = min(stable_step(), duration);
    for (int halvings = 0; !try_step(dt, halvings == 0); ++halvings) {
      if (halvings == max_halvings) {
        throw SimulationError(fmt::format(
            "the blast of a charge cannot be kept positive within {:.3g} m of it", extent()));
      }
      dt /= 2;
      ++retaken_steps_;
    }
    time_ += dt;
    duration -= dt;
    if (fuel_share_ > 0) burn(dt);
    add_air_ahead();
    join_thin_shells();
    record_exposure(dt);
  }
}

/// The heat goes to the air next to the products, of which they need a few times their own mass.
void RadialBlast::burn(double dt) {
  const auto air = std::ranges::find(shells_, 0, &Shell::products_share);
  double products = 0;
  double pressure = 0;
  for (const Shell& shell : std::span(shells_.begin(), air)) {
    products += shell.mass;
    pressure += shell.mass * shell.pressure;
  }
  const double least_pressure = afterburning::same_room * pressure / products;
  const std::size_t first = air - shells_.begin();
  const std::size_t shock =
      std::ranges::max_element(air, shells_.end(), {}, &Shell::density) - shells_.begin();
  double air_mass = 0;
  double flame_mass = 0;
  std::size_t flame_end = first;
  for (std::size_t i = first; i < moving_; ++i) {
    air_mass += shells_[i].pressure >= least_pressure ? shells_[i].mass : 0;
    if (i > shock || flame_mass >= afterburning::air_needed * products) continue;
    flame_mass += shells_[flame_end++].mass;
  }
  if (flame_mass == 0) return;
  const double burnable =
      least_pressure < air_pressure_ ? 1 : afterburning::burnable_share(products, air_mass);
  const double progress =
      afterburning::progress(time_ - dt, dt, mass_, pressure / products / air_pressure_);
  const double burnt = -max(fuel_share_ - (1 - burnable), 0) * std::expm1(-progress);
  fuel_share_ -= burnt;
  afterburn_energy_ += afterburning::heat * burnt * mass_;
  for (std::size_t i = first; i < flame_end; ++i) {
    shells_[i].energy += afterburning::heat * burnt * products / flame_mass;
    derive_state(shells_[i], inner_radius(i), time_);
  }
}

void RadialBlast::record_exposure(double dt) {
  auto shell = shells_.begin();
  for (Station& station : stations_) {
    if (station.radius > extent()) break;
    while (shell->outer_radius < station.radius) ++shell;
    const double overpressure = max(shell->pressure - air_pressure_, 0);
    // The first front alone counts: behind it, the impulse is soon that of a long stay at the peak.
    if (overpressure > station.peak_overpressure &&
        station.positive_impulse <= 0.05 * time_ * station.peak_overpressure) {
      station.arrival_time =
          std::lerp(time_, station.arrival_time, station.peak_overpressure / overpressure);
    }
    station.peak_overpressure = max(station.peak_overpressure, overpressure);
    station.positive_impulse += dt * overpressure;
  }
}

double RadialBlast::front() const {
  return extent() > charge_radius_ ? extent()
                                   : min(mixture_.products.detonation_speed * time_, extent());
}

/// The speed of the shock that the fastest gas near the front would drive.
double RadialBlast::front_speed() const {
  if (front() < 2 * charge_radius_) return mixture_.products.detonation_speed;
  constexpr std::size_t near_front = 30;
  double fastest = 0;
  for (std::size_t i = moving_ - near_front; i < moving_; ++i) {
    fastest = max(fastest, shells_[i].velocity);
  }
  const double lead = (mixture_.air.gamma + 1) / 4 * fastest;
  return lead + std::hypot(lead, air_sound_speed_);
}

GasSample RadialBlast::sample(double radius) const {
  const auto middle = [&](std::size_t i) { return shells_[i].outer_radius - width(i) / 2; };
  const std::size_t own = std::ranges::lower_bound(shells_.begin(), shells_.end() - 2, radius, {},
                                                   &Shell::outer_radius) -
                          shells_.begin();
  const std::size_t below = own > 0 && radius < middle(own) ? own - 1 : own;
  const double share =
      std::clamp((radius - middle(below)) / (middle(below + 1) - middle(below)), 0.0, 1.0);
  const auto read = [&](double Shell::*field) {
    return std::lerp(shells_[below].*field, shells_[below + 1].*field, share);
  };
  const double pressure = read(&Shell::pressure);
  const double density = shells_[own].density;
  return {pressure,
          density,
          pressure / (density * mixture_.air.gas_constant),
          {read(&Shell::velocity) * min(radius / middle(0), 1)}};
}

RadialBlast::Station RadialBlast::exposure(double radius) const {
  return *std::ranges::lower_bound(stations_.begin(), stations_.end() - 1, radius, {},
                                   &Station::radius);
}

GasTotals RadialBlast::excess() const {
  const double volume = shell_volume(0, shells_.back().outer_radius);
  double mass = -air_density_ * volume;
  double energy = -mixture_.energy_of_air(air_density_, air_pressure_) * volume;
  double momentum = 0;
  for (const Shell& shell : shells_) {
    mass += shell.mass;
    energy += shell.mass * shell.energy;
    momentum += shell.mass * shell.velocity;
  }
  constexpr double sphere = 4 * std::numbers::pi;
  return {sphere * mass, sphere * energy, {sphere * momentum}};
}

void RadialBlast::serialize(const Archive& archive) {
  archive.value("time", time_);
  archive.value("moving_shells", moving_);
  archive.value("retaken_steps", retaken_steps_);
  archive.list("shells",
               parse_columns("outer_radius mass velocity energy products_share ignition_time "
                             "density pressure sound_speed heat"),
               shells_);
  if (archive.version() > 1) {
    archive.value("fuel_share", fuel_share_);
    archive.value("afterburn_energy", afterburn_energy_);
    archive.list("stations",
                 parse_columns("radius peak_overpressure positive_impulse arrival_time"),
                 stations_);
  } else {
    std::vector<Vec<double, 3>> rows;
    archive.list("stations", parse_columns("radius peak_overpressure positive_impulse"), rows);
    stations_.clear();
    for (const auto& row : rows) stations_.push_back({row[0], row[1], row[2]});
  }
  archive.require(moving_ > 0 && moving_ <= shells_.size(), "shells");
}

}  // namespace shardwave

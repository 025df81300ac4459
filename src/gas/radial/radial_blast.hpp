/// One charge in still air, on spherical shells that move with the gas.
///
/// For a shell of mass m between faces of area A, with p* and u* from their Riemann problems:
///
///     dr/dt = u*        m du/dt = −[A (p* − p)]        m dE/dt = −[A p* u*]
///
/// The explosive burns behind a front that leaves the centre at the detonation speed. Shells of
/// air are added ahead of the shock, and shells that have become thin are joined.
#pragma once

#include <cstdint>
#include <vector>

#include "gas/equations/mixture.hpp"
#include "model/results.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

class RadialBlast {
 public:
  struct Shell {
    double outer_radius = 0;
    /// The mass per steradian.
    double mass = 0;
    double velocity = 0;
    /// The specific total energy, internal and kinetic.
    double energy = 0;
    /// This is 1 for a shell of products, and 0 for one of air.
    double products_share = 0;
    /// The time at which the detonation reaches the shell.
    double ignition_time = 0;
    /// These four are derived from the values above.
    double density = 0;
    double pressure = 0;
    double sound_speed = 0;
    double heat = 0;
  };

  /// What the blast has done at a fixed radius.
  struct Station {
    double radius = 0;
    double peak_overpressure = 0;
    double positive_impulse = 0;
    /// The mean time of the first rise in pressure; 0 before that.
    double arrival_time = 0;
  };

  /// A new shell of air is this many times thinner than its radius. Half as many change the
  /// impulse by 0.1% or less from Z = 2 on.
  static constexpr int default_shells_per_radius = 600;

  RadialBlast(const Mixture& mixture, double mass, double air_pressure, double air_density,
              int shells_per_radius = default_shells_per_radius, bool afterburn = false);

  /// Throws SimulationError if a state cannot be kept positive.
  void advance(double duration);

  /// The charge and all the air that has moved lie within this radius.
  double extent() const { return shells_[moving_ - 1].outer_radius; }
  /// Where the detonation or the shock is, and about how fast it goes.
  double front() const;
  double front_speed() const;

  /// The velocity is the radial one, along x.
  GasSample sample(double radius) const;
  Station exposure(double radius) const;
  /// What the whole sphere holds beyond still air. The momentum is the radial one, along x.
  GasTotals excess() const;

  /// The share of the products that has yet to burn in air, and the heat that the rest has given.
  double fuel_share() const { return fuel_share_; }
  double afterburn_energy() const { return afterburn_energy_; }

  const std::vector<Shell>& shells() const { return shells_; }
  std::int64_t retaken_steps() const { return retaken_steps_; }

  void serialize(const Archive& archive);

 private:
  /// p and u in the middle of a step, and how much they rise from a shell's middle to its edge.
  struct Profile {
    double pressure;
    double velocity;
    double pressure_rise;
    double velocity_rise;
  };

  double inner_radius(std::size_t shell) const {
    return shell == 0 ? 0 : shells_[shell - 1].outer_radius;
  }
  double width(std::size_t shell) const {
    return shells_[shell].outer_radius - inner_radius(shell);
  }
  /// Returns false if the density or the thermal energy is not positive.
  bool derive_state(Shell& shell, double inner, double time) const;
  void add_shell(double outer_radius, double density, double energy, double products_share);
  void add_air_ahead();
  void join_thin_shells();
  double stable_step() const;
  void predict(double dt, bool second_order);
  bool try_step(double dt, bool second_order);
  void record_exposure(double dt);
  void burn(double dt);

  Mixture mixture_;
  int shells_per_radius_;
  double mass_;
  double fuel_share_;
  double afterburn_energy_ = 0;
  double charge_radius_;
  double air_pressure_;
  double air_density_;
  double air_sound_speed_;
  double time_ = 0;
  std::vector<Shell> shells_;
  /// How many shells lie within the extent.
  std::size_t moving_ = 0;
  std::vector<Shell> next_;
  std::vector<Profile> profiles_;
  std::vector<Station> stations_;
  std::int64_t retaken_steps_ = 0;
};

}  // namespace shardwave

/// The blast's load on the bodies: a coupling to a gas, or the Kingery-Bulmash curves.
///
/// The stepper (simulation/stepper.cpp) calls the members in this order. A loading without a gas
/// needs only `acts` and `push_solid`.
///
///     begin_step, load_gas
///     for each substep of the gas:    read_gas
///       for each step of the solid:     push_solid
///                                     finish_exchange
///
/// Members that are not plain getters are collective.
#pragma once

#include <optional>
#include <span>

#include "model/body_loads.hpp"
#include "model/results.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

/// What a loading adds to the energy balance since time 0, in J.
struct LoadingEnergy {
  /// The energy that slip between gas and solid has removed.
  double dissipation = 0;
  /// The energy that the exchange has created, and has yet to take back.
  double excess = 0;
  /// The work of the gas on the bodies, if the method measures it.
  std::optional<double> work_on_bodies;
};

class Loading {
 public:
  Loading() = default;
  Loading(const Loading&) = delete;
  Loading& operator=(const Loading&) = delete;
  virtual ~Loading() = default;

  /// If true, the solid takes one step before `load_gas`, and the gas then takes the same step.
  virtual bool solid_steps_first() const { return false; }
  /// The time step at which the loading itself becomes unstable.
  virtual double step_limit() const { return HUGE_VAL; }
  /// The time before which no load reaches any body, if that is known in advance; otherwise 0.
  virtual double first_arrival() const { return 0; }

  virtual void begin_step(double /*dt*/) {}
  /// Sets the force that the bodies put on the gas during its step.
  virtual void load_gas(double /*dt*/) {}
  /// Takes the loads from the substep that the gas has just made.
  virtual void read_gas(double /*dt*/) {}
  /// Whether the load would move a solid at rest between `time` and `time + dt`.
  virtual bool acts(double time, double dt) const = 0;
  /// Gives the nodes the impulse of one solid step, between the two halves of that step. `time` is
  /// the start of the simulation's step, which is the solid's own step where there is no gas.
  virtual void push_solid(double time, double dt) = 0;
  /// Gives the gas the bodies' response to its substep.
  virtual void finish_exchange(double /*dt*/) {}

  /// The mean force on a body over the last step.
  virtual const Point& force_on(std::size_t body) const = 0;
  virtual LoadingEnergy energy() const { return {}; }
  /// The history of the load on each face. It is unset for a method that knows no faces.
  virtual std::optional<BodyLoads> body_loads() const { return std::nullopt; }
  /// Adds the bodies' facets, with their pressures, to a frame.
  virtual void add_to(SurfaceFrame& /*frame*/) const {}

  /// Attaches points to the faces that they lie on at time 0, and then moves them with those faces.
  /// A point of a load panel has that panel's normal, and a gauge has a normal of zero.
  virtual void attach_probes(std::span<const Point> /*points*/,
                             std::span<const Point> /*normals*/) {}
  virtual void carry_probes(std::span<Point> /*points*/) const {}

  virtual void serialize(const Archive& parent) = 0;
};

}  // namespace shardwave

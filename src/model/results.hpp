/// What a simulation reports, in SI: plain data that can outlive it and cross threads.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "math/shape.hpp"

namespace shardwave {

/// How often each kind of numerical fallback was taken.
using Fallbacks = std::map<std::string, std::int64_t>;

/// The size of a run, known before it starts.
struct RunSize {
  std::int64_t elements = 0;
  std::int64_t nodes = 0;
  /// The number of bonded pairs, each counted once.
  std::int64_t bonds = 0;
  std::int64_t shells = 0;
  std::int64_t beams = 0;
  double solid_volume = 0;
  double solid_mass = 0;
  /// The initial time steps. They are unset if the case has no gas, or no body that moves.
  std::optional<double> gas_step;
  std::optional<double> solid_step;
  std::int64_t memory_bytes = 0;
};

struct GasSample {
  double pressure = 0;
  double density = 0;
  double temperature = 0;
  Point velocity{};
};

/// The gas at some points, part of the way through a step.
struct GasReading {
  /// The time since the start of the step, in s.
  double time = 0;
  std::vector<GasSample> samples;
};

struct GasTotals {
  double mass = 0;
  double energy = 0;
  Point momentum{};
  /// Energy that has come in through open and inflow boundaries, less what has left.
  double energy_inflow = 0;
  /// The heat that products have given so far by burning in air.
  double afterburn_energy = 0;

  void operator+=(const GasTotals& other) {
    mass += other.mass;
    energy += other.energy;
    momentum += other.momentum;
    energy_inflow += other.energy_inflow;
    afterburn_energy += other.afterburn_energy;
  }
};

struct BodyMotion {
  /// The displacement and velocity of the centre of mass.
  Point displacement{};
  Point velocity{};
  /// The gas's mean force on the body over the last step.
  Point coupling_force{};
};

/// One row of history.csv, gauges.csv and panels.csv.
struct Measurements {
  double time = 0;
  GasTotals gas;
  double solid_kinetic_energy = 0;
  /// All the work of stress (elastic, plastic, and lost with broken bonds), plus contact losses.
  double solid_internal_energy = 0;
  /// The part of the internal energy that is the work of hourglass control in shells.
  double hourglass_energy = 0;
  double coupling_dissipation = 0;
  /// Work done on the solid by loads, constraints and walls.
  double external_work = 0;
  /// Energy gained or lost by the scheme, as a share of the energy in play.
  double energy_error = 0;
  double mass_loss = 0;
  std::int64_t broken_bonds = 0;
  /// These three are in the case's order.
  std::vector<BodyMotion> bodies;
  std::vector<Point> tracker_displacements;
  std::vector<GasSample> gauges;
  /// The mean overpressure on each load panel.
  std::vector<double> panels;
  /// The mean force of supports over the last step: on each body, and then of each named
  /// constraint.
  std::vector<Point> reactions{};
};

struct GaugeSummary {
  double peak_overpressure = 0;
  /// The arrival time is unset if no wave has arrived.
  std::optional<double> arrival_time;
  double positive_impulse = 0;
  /// The impulse summed over all positive phases, in Pa s.
  double total_impulse = 0;
};

struct WallSeconds {
  double setup = 0;
  double gas = 0;
  double solid = 0;
  double coupling = 0;
};

/// The states are ordered from best to worst.
enum class BodyState { elastic, yielded, cracked, broken };
inline constexpr std::array body_state_names{"elastic", "yielded", "cracked", "broken"};

/// A body is broken once this share of its mass has come away from its largest piece.
inline constexpr double broken_share = 0.01;

/// The damage to a concrete body. Pairs of values are for its back and then its front. The back of
/// a solid is the face that lies lowest along its thinnest axis.
struct ConcreteSummary {
  std::array<double, 2> crack_width{};
  double crushed_volume = 0;
  /// The largest plastic strain of the bars. It is unset if there are none.
  std::optional<double> bar_strain;

  /// Whether a shell with bars has a crack that no bar crosses.
  bool has_unbridged_crack = false;
  std::array<double, 2> spall_area{};
  double breach_area = 0;
  double debris_mass = 0;
  /// The mass-weighted mean speed of the debris, in m/s.
  double debris_speed = 0;
};

/// The summary of a run so far.
struct RunSummary {
  double time = 0;
  std::int64_t gas_steps = 0;
  std::int64_t solid_steps = 0;
  /// The number of updates of gas cells, summed over levels and steps.
  std::int64_t cell_updates = 0;
  /// The number of times that the work was repartitioned among the ranks.
  std::int64_t rebalances = 0;
  WallSeconds wall_seconds;
  Fallbacks fallbacks;
  /// For each kind that was taken: where, and whether it matters.
  std::map<std::string, std::string> fallback_notes;
  /// False if the run's own checks show that it cannot be trusted. The first warnings say why.
  bool valid = true;
  std::vector<std::string> warnings;
  /// These are in the case's order. A body's box is around its outer surface.
  std::vector<GaugeSummary> gauges;
  std::vector<GaugeSummary> panels;
  std::vector<Box> body_bounds;
  std::vector<BodyState> body_states;
  /// The mass that mass scaling has added to each body. It is empty without shells or beams.
  std::vector<double> added_masses;
  /// The damage to each concrete body, by the body's index.
  std::map<int, ConcreteSummary> concrete;
};

struct Fragment {
  /// Index into Case::bodies.
  int body = 0;
  std::int64_t nodes = 0;
  double mass = 0;
  Point center{};
  Point velocity{};
  double kinetic_energy = 0;
  /// The mean projected area of the fragment as it tumbles, in m².
  double shadow = 0;
  /// Whether a support still holds it.
  bool held = false;
  Point landing{};
};

/// The gas at every element corner, x fastest. Single precision: it is for pictures.
struct GasFrame {
  /// Element edges along each axis; in 2D, z has the one entry 0.
  std::array<std::vector<double>, 3> coordinates;
  std::vector<float> pressure;
  std::vector<float> density;
  std::vector<float> temperature;
  std::vector<std::array<float, 3>> velocity;
  /// The largest p − p₀ so far, and ∫ max(p − p₀, 0) dt. Empty unless the solver records them.
  std::vector<float> peak_overpressure;
  std::vector<float> positive_impulse;
};

/// Every node, in an order that stays the same through the run.
struct SolidFrame {
  /// Positions are doubles, since a small deflection of a large body would be lost in a float.
  std::vector<Point> position;
  std::vector<std::array<float, 3>> displacement;
  std::vector<std::array<float, 3>> velocity;
  std::vector<float> spacing;
  std::vector<float> damage;
  std::vector<float> plastic_strain;
  /// Cauchy stress: xx, yy, zz, xy, yz, xz.
  std::vector<std::array<float, 6>> stress;
  std::vector<float> von_mises;
  std::vector<std::int32_t> body;
  /// The thickness is empty unless there are shells or beams. It is 0 at the nodes of solids.
  std::vector<float> thickness;
  /// These four are empty unless there is concrete. In a shell, `crack_width` is that of the front.
  std::vector<float> crack_width;
  std::vector<float> back_crack_width;
  std::vector<float> crushing;
  std::vector<float> bar_strain;
  /// The nodes of each shell or beam, with the last one repeated. Only the first rank has them.
  std::vector<std::array<std::int32_t, 4>> elements;
};

/// The arrival time of a facet that no wave has reached.
inline constexpr float no_arrival = -1;

/// Flat facets of obstacles, walls and bodies, each seen from its gas, in an order that stays the
/// same.
struct SurfaceFrame {
  Point center(std::size_t facet) const {
    const auto& first = corners[facet * corners_each];
    const auto& opposite = corners[facet * corners_each + corners_each / 2];
    return make_vec<3>([&](int k) { return (1.0 * first[k] + opposite[k]) / 2; });
  }

  /// A facet has 4 corners, which run anticlockwise, or 2 in 2D.
  int corners_each = 4;
  std::vector<std::array<float, 3>> corners;
  std::vector<float> pressure;
  std::vector<float> peak_overpressure;
  std::vector<float> positive_impulse;
  std::vector<float> arrival_time;
  /// The index in the case of what it lies on, or −1. A wall of the gas box has neither.
  std::vector<std::int32_t> obstacle;
  std::vector<std::int32_t> body;
};

struct Frame {
  double time = 0;
  std::optional<GasFrame> gas;
  std::optional<SolidFrame> solid;
  std::optional<SurfaceFrame> surface{};
};

}  // namespace shardwave

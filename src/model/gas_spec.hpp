/// The gas of a case, in SI.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "model/mesh.hpp"
#include "model/obstacle.hpp"

namespace shardwave {

/// A number, or a function of position.
struct Field {
  Field(double constant = 0) : value(constant) {}

  double value;
  /// The formula as the user wrote it.
  std::string formula;
  /// It is set for a formula. Only one thread at a time may call it.
  std::function<double(const Point&)> function;

  double operator()(const Point& point) const { return function ? function(point) : value; }
};

/// Exactly two of pressure, temperature and density are set.
struct GasStateSpec {
  std::optional<Field> pressure;
  std::optional<Field> temperature;
  std::optional<Field> density;
  std::array<Field, 3> velocity;
};

struct GasRegion {
  Shape shape;
  GasStateSpec state;
};

enum class Explosive { tnt };
enum class Burst { air, surface };

/// A surface burst acts as a sphere of this many times its mass, centred on rigid ground. Rigid
/// ground would double the mass; real ground absorbs a tenth, as the ratio of Kingery and Bulmash's
/// two sets of curves shows.
inline constexpr double ground_factor = 1.8;

/// A spherical charge, set off at its centre at time 0.
struct Charge {
  Explosive explosive = Explosive::tnt;
  /// The mass of the whole sphere, even if a wall cuts it, in kg. For a surface burst, it is that
  /// of the equivalent sphere.
  double mass = 0;
  Point center{};
  bool afterburn = false;
  Burst burst = Burst::air;
  /// Whether loads from the Kingery-Bulmash curves include the negative phase.
  bool negative_phase = false;
};

enum class GasMethod { spline, finite_volume };

inline const char* name_of(GasMethod method) {
  return method == GasMethod::spline ? "spline" : "finite_volume";
}

enum class Precision { float64, float32 };

enum class BoundaryKind { wall, no_slip, periodic, open, inflow };

inline bool is_wall(BoundaryKind kind) {
  return kind == BoundaryKind::wall || kind == BoundaryKind::no_slip;
}
inline bool lets_gas_through(BoundaryKind kind) {
  return kind == BoundaryKind::open || kind == BoundaryKind::inflow;
}

struct Boundary {
  BoundaryKind kind = BoundaryKind::wall;
  /// The state of the gas at an inflow boundary.
  GasStateSpec state;
};

/// A box of fine elements. Away from it each element is `growth` times its neighbour, up to the
/// size that GasSpec::elements gives.
struct Refinement {
  Box box;
  double spacing = 0;
  double growth = 1.1;
};

struct GasSpec {
  GasMethod scheme = GasMethod::spline;
  /// The reason for the choice of scheme, in words.
  std::string scheme_reason;
  /// These three are for finite volumes.
  Precision precision = Precision::float64;
  int levels = 0;
  std::vector<Obstacle> obstacles;
  /// The time after which the bodies continue without the gas, in s.
  double end = HUGE_VAL;
  Box box;
  /// The number of elements along each axis, before refinement.
  std::array<int, 3> elements{1, 1, 1};
  std::optional<Refinement> refine;
  GasStateSpec ambient;
  /// Where regions overlap, the later one applies.
  std::vector<GasRegion> regions;
  /// Charges exist only in 3D.
  std::vector<Charge> charges;
  double gamma = 1.4;
  double gas_constant = 287.05;
  double viscosity = 1.81e-5;
  double prandtl = 0.72;
  /// The depth of a 2D case, in m. It is 1 in 3D.
  double depth = 1;
  /// The indices are the axis, and then 0 for the lower boundary or 1 for the upper.
  std::array<std::array<Boundary, 2>, 3> boundary;
};

}  // namespace shardwave

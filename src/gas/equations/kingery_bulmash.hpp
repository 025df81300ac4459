/// The blast wave of TNT at sea level, by the fits of Kingery and Bulmash, ARBRL-TR-02555 (1984),
/// for a sphere in free air, and Swisdak's (1994) simpler form of theirs for a surface burst.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "model/gas_spec.hpp"

namespace shardwave::kingery_bulmash {

inline constexpr double ambient_pressure = 101325;
inline constexpr double ambient_temperature = 288.15;

/// The fits give these in ms, kPa and kPa ms, for a charge of 1 kg.
enum Parameter : std::uint8_t {
  arrival,
  duration,
  incident_peak,
  reflected_peak,
  incident_impulse,
  reflected_impulse
};

/// log Y is a polynomial in offset + slope log Z, up to `most_z`.
struct Fit {
  Parameter parameter;
  double most_z;
  double offset;
  double slope;
  std::array<double, 10> coefficients;
};

/// These fits use common logarithms.
inline constexpr Fit free_air[] = {
    {arrival,
     40,
     -0.253273111999,
     1.37407043777,
     {0.0720707787637, 1.36456871214, -0.0570035692784, -0.182832224796, 0.0118851436014,
      0.0432648687627, -0.0007997367834, -0.00436073555033}},
    {duration,
     0.888,
     2.26367268496,
     5.11588554305,
     {-0.686608550419, 0.164953518069, 0.127788499497, 0.00291430135946, 0.00187957449227,
      0.0173413962543, 0.00269739758043, -0.00361976502798, -0.00100926577934}},
    {duration,
     2.28,
     -1.33361206714,
     9.2996288611,
     {0.23031841078, -0.0297944268969, 0.0306329542941, 0.0183405574074, -0.0173964666286,
      -0.00106321963576, 0.0056206003128, 0.0001618217499, -0.0006860188944}},
    {duration,
     40,
     -3.13005805346,
     3.1524725364,
     {0.621036276475, 0.0967031995552, -0.00801302059667, 0.00482705779732, 0.00187587272287,
      -0.00246738509321, -0.000841116665, 0.0006193291052}},
    {incident_peak,
     40,
     -0.214362789151,
     1.35034249993,
     {2.611368669, -1.69012801396, 0.00804973591951, 0.336743114941, -0.00516226351334,
      -0.0809228619888, -0.00478507266747, 0.00793030472242, 0.0007684469735}},
    {reflected_peak,
     40,
     -0.214362789151,
     1.35034249993,
     {3.22958031387, -2.21400538997, 0.035119031446, 0.657599992109, 0.0141818951887,
      -0.243076636231, -0.0158699803158, 0.0492741184234, 0.00227639644004, -0.00397126276058}},
    {incident_impulse,
     0.792,
     2.34723921354,
     3.24299066475,
     {2.38830516757, -0.443749377691, 0.168825414684, 0.0348138030308, -0.010435192824}},
    {incident_impulse,
     40,
     -1.75305660315,
     2.30629231803,
     {1.55197227115, -0.40463292088, -0.0142721946082, 0.00912366316617, -0.0006750681404,
      -0.00800863718901, 0.00314819515931, 0.00152044783382, -0.0007470265899}},
    {reflected_impulse,
     40,
     -0.204004553231,
     1.37882996018,
     {2.55875660396, -0.903118886091, 0.101771877942, -0.0242139751146}},
};

/// These fits use natural logarithms.
inline constexpr Fit surface[] = {
    {arrival, 1.5, 0, 1, {-0.7604, 1.8058, 0.1257, -0.0437, -0.031, -0.00669}},
    {arrival, 40, 0, 1, {-0.7137, 1.5732, 0.5561, -0.4213, 0.1054, -0.00929}},
    {duration, 1.02, 0, 1, {0.5426, 3.2299, -1.5931, -5.9667, -4.0815, -0.9149}},
    {duration, 2.8, 0, 1, {0.544, 2.7082, -9.7354, 14.3425, -9.7791, 2.8535}},
    {duration, 40, 0, 1, {-2.4608, 7.1639, -5.6215, 2.2711, -0.44994, 0.03486}},
    {incident_peak, 2.9, 0, 1, {7.2106, -2.1069, -0.3229, 0.1117, 0.0685}},
    {incident_peak, 23.8, 0, 1, {7.5938, -3.0523, 0.40977, 0.0261, -0.01267}},
    {incident_peak, 198.5, 0, 1, {6.0536, -1.4066}},
    {reflected_peak, 2, 0, 1, {9.006, -2.6893, -0.6295, 0.1011, 0.29255, 0.13505, 0.019736}},
    {reflected_peak, 40, 0, 1, {8.8396, -1.733, -2.64, 2.293, -0.8232, 0.14247, -0.0099}},
    {incident_impulse, 0.96, 0, 1, {5.522, 1.117, 0.6, -0.292, -0.087}},
    {incident_impulse, 2.38, 0, 1, {5.465, -0.308, -1.464, 1.362, -0.432}},
    {incident_impulse, 33.7, 0, 1, {5.2749, -0.4677, -0.2499, 0.0588, -0.00554}},
    {incident_impulse, 158.7, 0, 1, {5.9825, -1.062}},
    {reflected_impulse, 40, 0, 1, {6.7853, -1.3466, 0.101, -0.01123}},
};

/// This is of the real charge: the fits for a surface burst already include the ground's
/// reflection.
inline double cube_root_of_mass(const Charge& charge) {
  return std::cbrt(charge.burst == Burst::surface ? charge.mass / ground_factor : charge.mass);
}

/// The scaled distances Z, in m/kg^(1/3), between which every fit holds.
inline double least_z(Burst burst) { return burst == Burst::surface ? 0.2 : 0.147; }
inline constexpr double most_z = 40;

/// The value is in SI units. Beyond the range of the fits, it is the value at their nearer end.
inline double value_of(Parameter parameter, const Charge& charge, double distance) {
  const bool on_ground = charge.burst == Burst::surface;
  const double root = cube_root_of_mass(charge);
  const double z = std::clamp(distance / root, least_z(charge.burst), most_z);
  const std::span<const Fit> fits = on_ground ? std::span<const Fit>(surface) : free_air;
  const Fit& fit = *std::ranges::find_if(
      fits, [&](const Fit& one) { return one.parameter == parameter && z <= one.most_z; });
  const double base = on_ground ? 1 : std::log(10.0);
  const double u = fit.offset + fit.slope * std::log(z) / base;
  double sum = 0;
  for (auto term = fit.coefficients.rbegin(); term != fit.coefficients.rend(); ++term)
    sum = sum * u + *term;
  const double unit = parameter <= duration         ? 1e-3 * root
                      : parameter <= reflected_peak ? 1e3
                                                    : root;
  return unit * std::exp(base * sum);
}

}  // namespace shardwave::kingery_bulmash

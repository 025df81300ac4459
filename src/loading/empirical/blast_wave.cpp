#include "loading/empirical/blast_wave.hpp"

#include "gas/equations/kingery_bulmash.hpp"

namespace shardwave {
namespace {

/// ∫ (1 − τ) exp(−b τ) dτ, from 0 to `phase`.
double friedlander_area(double decay, double phase) {
  if (decay < 1e-6) return phase * (1 - phase / 2);
  const double lost = -std::expm1(-decay * phase);
  return (lost * (1 - 1 / decay) + phase * (1 - lost)) / decay;
}

/// ConWep's rule, in the form that lies nearer to figures 2-9 and 2-10 of UFC 3-340-02: the shares
/// of the incident and of the reflected wave.
std::array<double, 2> angle_shares(double cosine) {
  return cosine > 0 ? std::array{1 + cosine - 2 * square(cosine), square(cosine)}
                    : std::array{1.0, 0.0};
}

}  // namespace

BlastWave::BlastWave(const Charge& charge, double distance, double cosine)
    : arrival_(value_of(kingery_bulmash::arrival, charge, distance)) {
  using namespace kingery_bulmash;
  const auto value = [&](Parameter parameter) { return value_of(parameter, charge, distance); };
  pulses_ = {fit_pulse(value(incident_peak), value(incident_impulse), value(duration)),
             fit_pulse(value(reflected_peak), value(reflected_impulse), value(duration))};
  for (int n = 0; n < 2; ++n) pulses_[n].peak *= angle_shares(cosine)[n];
  if (charge.negative_phase) add_suction(charge, distance, cosine);
}

BlastWave::Pulse BlastWave::fit_pulse(double peak, double impulse, double duration) {
  const double area = impulse / (peak * duration);
  if (area >= 0.5) return {peak, 2 * impulse / peak, 0};
  double low = 0;
  double high = 1 / area;
  for (int halving = 0; halving < 30; ++halving)
    (friedlander_area((low + high) / 2, 1) > area ? low : high) = (low + high) / 2;
  return {peak, duration, low};
}

/// Figure 2-8 of UFC 3-340-02, model-digitised. A surface burst acts as its sphere in free air.
void BlastWave::add_suction(const Charge& charge, double distance, double cosine) {
  // The columns are Z, the incident and the reflected impulse in Pa s, and a duration in s, for 1
  // kg. Where the chart gives the peak suction, the duration is that of the cubic with its peak and
  // its impulse: 16/9 of the impulse over the peak.
  constexpr std::array<std::array<double, 4>, 5> chart{{{1, 229, 313, 5.62e-3},
                                                        {1.99, 107, 174, 9.23e-3},
                                                        {3.15, 66.1, 113, 10.04e-3},
                                                        {4.99, 42.4, 74.7, 10.37e-3},
                                                        {7.92, 27.1, 50.3, 11.2e-3}}};
  const double root = std::cbrt(charge.mass);
  // Below the chart's range the suction is close to a vacuum. Above it, a power law extrapolates.
  const double z = max(distance / root, chart[0][0]);
  std::size_t row = 1;
  while (row + 1 < chart.size() && chart[row][0] < z) ++row;
  const auto& before = chart[row - 1];
  const double place = std::log(z / before[0]) / std::log(chart[row][0] / before[0]);
  const auto value = [&](int k) {
    return root * before[k] * std::pow(chart[row][k] / before[k], place);
  };
  suction_impulse_ = angle_shares(cosine)[0] * value(1) + angle_shares(cosine)[1] * value(2);
  suction_duration_ = min(value(3), root * chart.back()[3]);
}

/// The suction is Granström's (1956) cubic, 12 τ (1 − τ)² times its mean.
double BlastWave::overpressure(double time) const {
  const double age = time - arrival_;
  if (age < 0 || time >= end()) return 0;
  if (age >= positive_duration()) {
    const double phase = (age - positive_duration()) / max(suction_duration_, 1e-300);
    return phase < 1
               ? -12 * phase * square(1 - phase) * suction_impulse_ / max(suction_duration_, 1e-300)
               : 0;
  }
  double sum = 0;
  for (const Pulse& pulse : pulses_) {
    const double phase = min(age / pulse.duration, 1);
    sum += pulse.peak * (1 - phase) * std::exp(-pulse.decay * phase);
  }
  return sum;
}

double BlastWave::fading_time() const {
  if (suction_duration_ > 0) return end() - 0.18 * suction_duration_;
  double low = arrival_;
  double high = end();
  for (int halving = 0; halving < 12; ++halving)
    (impulse_until((low + high) / 2) < 0.98 * positive_impulse() ? low : high) = (low + high) / 2;
  return high;
}

double BlastWave::impulse_until(double time) const {
  const double age = max(time - arrival_, 0);
  double sum = 0;
  for (const Pulse& pulse : pulses_)
    sum +=
        pulse.peak * pulse.duration * friedlander_area(pulse.decay, min(age / pulse.duration, 1));
  if (suction_duration_ == 0) return sum;
  const double phase = std::clamp((age - positive_duration()) / suction_duration_, 0.0, 1.0);
  return sum - suction_impulse_ * square(phase) * (6 - 8 * phase + 3 * square(phase));
}

}  // namespace shardwave

/// The overpressure that a charge puts on a face, over time.
#pragma once

#include "model/gas_spec.hpp"

namespace shardwave {

class BlastWave {
 public:
  /// `cosine` is that of the angle of incidence. At 0 or less, this is the incident wave.
  BlastWave(const Charge& charge, double distance, double cosine = 0);

  double overpressure(double time) const;
  /// The impulse per unit area from time 0 to `time`, in Pa s.
  double impulse_until(double time) const;

  double peak() const { return pulses_[0].peak + pulses_[1].peak; }
  double positive_impulse() const { return impulse_until(arrival_ + positive_duration()); }
  /// The time by which 98% of the impulse has arrived: that of the negative phase, if there is one.
  double fading_time() const;

  double arrival() const { return arrival_; }
  double positive_duration() const { return max(pulses_[0].duration, pulses_[1].duration); }
  double end() const { return arrival_ + positive_duration() + suction_duration_; }

 private:
  /// A Friedlander pulse, p (1 − τ) exp(−b τ), for τ = t / duration from 0 to 1.
  struct Pulse {
    double peak = 0;
    double duration = 0;
    double decay = 0;
  };

  static Pulse fit_pulse(double peak, double impulse, double duration);
  void add_suction(const Charge& charge, double distance, double cosine);

  double arrival_;
  /// The incident and the reflected pulse, each scaled by its share at this angle.
  std::array<Pulse, 2> pulses_{};
  double suction_impulse_ = 0;
  double suction_duration_ = 0;
};

}  // namespace shardwave

/// The factor by which the rate r of plastic strain raises the flow stress of a steel.
///
///   Cowper and Symonds (1957)     1 + (r / c)^(1/p)
///   Malvar and Crawford (1998)    (r / 10⁻⁴)^α, with α = 0.074 − 0.040 f_y / 414 MPa at yield,
///                                 and 0.019 − 0.009 f_y / 414 MPa at the ultimate stress
///   fib Model Code 2010, for bars  1 + (k / σ) ln(r / 5×10⁻⁵) at the flow stress σ, with k = 6 MPa
///                                 at yield and 7 MPa at the ultimate stress
///
/// The plastic strain rate is found implicitly. The total strain rate would count elastic ringing
/// as flow, and make a bar up to a fifth too strong.
#pragma once

#include "materials/continuum/law.hpp"

namespace shardwave {

class RateEffect {
 public:
  RateEffect() = default;
  RateEffect(const RateSpec& spec, double yield_stress) : spec_(spec), yield_(yield_stress) {}

  SHARDWAVE_INLINE bool acts() const { return spec_.model != RateSpec::Model::none; }

  /// The share of the rate-independent return mapping that takes place in a step of `duration`.
  template <class Real, int D>
  SHARDWAVE_INLINE Real share_of_flow(const Symmetric<Real, D>& trial,
                                      const Symmetric<Real, D>& relaxed,
                                      const PlasticFlow<Real>& slow, double duration) const {
    // The approximate strain at which a structural or reinforcing steel reaches its ultimate
    // stress.
    constexpr double ultimate_strain = 0.1;
    constexpr int max_tries = 16;
    const Real strain = slow.strain - slow.strain_before;
    const auto flows = strain > Real(0);
    if (!any(flows)) return Real(1);
    const Real flow_squared = max(von_mises_squared(deviatoric(relaxed)), Real(1));
    const Real excess =
        max(sqrt(von_mises_squared(deviatoric(trial)) / flow_squared) - Real(1), Real(1e-12));
    const Real along = min(slow.strain_before / ultimate_strain, Real(1));
    // Each law is inverted as r = r₀ exp(power × level(y)), where y is the factor less 1. The level
    // is y itself for the Model Code, and ln(offset + y) for the others.
    const bool linear = spec_.model == RateSpec::Model::model_code;
    const bool cowper_symonds = spec_.model == RateSpec::Model::cowper_symonds;
    const double first = 0.074 - 0.040 * yield_ / 414e6;
    const double last = 0.019 - 0.009 * yield_ / 414e6;
    const Real power = cowper_symonds ? Real(spec_.p)
                       : linear       ? sqrt(flow_squared) / (6e6 + 1e6 * along)
                                      : Real(1) / max(first + (last - first) * along, Real(1e-3));
    const double reference_rate = cowper_symonds ? spec_.c : linear ? 5e-5 : 1e-4;
    const Real offset(cowper_symonds ? 0 : 1);
    // If the overstress is y times the flow stress, the share exp(scale + power × level(y)) flows,
    // and that must equal 1 − y / excess. Newton's method converges on y from above.
    const Real scale = log(Real(reference_rate * duration) / select(flows, strain, Real(1)));
    const auto settle = [&](const Real& y) { return min(max(y, Real(1e-12)), excess); };
    Real y = settle(linear ? -scale / power : exp(min(-scale / power, Real(50))) - offset);
    // A point that has converged stays as it is, so that it does not depend on its pack.
    auto goes_on = flows;
    for (int tries = 0; tries < max_tries && any(goes_on); ++tries) {
      const Real share = exp(min(scale + power * (linear ? y : log(offset + y)), Real(50)));
      const Real slope = linear ? power : power / (offset + y);
      const Real next =
          settle(y - (share * excess + y - excess) / (slope * share * excess + Real(1)));
      const Real change = slope * abs(next - y);
      y = select(goes_on, next, y);
      goes_on = goes_on && change > Real(0.05);
    }
    return select(flows, Real(1) - y / excess, Real(1));
  }

 private:
  RateSpec spec_;
  double yield_ = 0;
};

}  // namespace shardwave

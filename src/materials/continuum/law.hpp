/// What a flow law and a failure law are written with. A law knows no element: it sees one material
/// point, or a SIMD pack of them. Each is a struct with
///
///   Spec          its constants, and `read`, which takes them from a case
///   model         its word in a case; with `chosen_by`, only if that key is given too
///   state         the variables that each point keeps for it, and that it gets in this order
///   strength      if it has one: the uniaxial tension at which it first acts
///   relax         of a flow law: the return mapping, which corrects a trial stress
///   weaken        of a failure law: lowers `intact`
///
/// Use `select` in place of `if`. Unused lanes hold zeros, and must stay finite.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "materials/continuum/elasticity.hpp"
#include "model/quantity.hpp"

namespace shardwave {

struct StateVariable {
  /// Also its column in a checkpoint.
  std::string_view name;
  double initial = 0;
  /// Whether a point that is made between others takes their mean.
  bool inherited = true;
};

/// Variables that mean the same in every law that has them, and that others may read.
namespace variable {
/// ε̄ᵖ
inline constexpr StateVariable plastic_strain{"plastic_strain"};
/// T*: 0 at room temperature, and 1 at melting.
inline constexpr StateVariable heat{"heat"};
/// Of a crack band. The element sets the first two, since they depend on its size.
inline constexpr StateVariable band_strength{"band_strength"};
inline constexpr StateVariable band_toughness{"band_toughness"};
/// Above 0 once softening has started.
inline constexpr StateVariable band_onset{"band_onset", 0, false};
/// Of concrete: the widest that its crack has been, and the share of its cohesion that is crushed.
inline constexpr StateVariable crack_width{"crack_width"};
inline constexpr StateVariable crushing{"crushing"};
/// In plane stress, over what it was at the start.
inline constexpr StateVariable thickness{"thickness", 1};
}  // namespace variable

inline constexpr std::array<StateVariable, 0> no_state{};

/// What a material point has under every law.
template <class Real, int D>
struct MaterialPoint {
  /// Cauchy stress, undamaged.
  Symmetric<Real, D> stress = filled<Symmetric<Real, D>>(0);
  /// 1 − damage.
  Real intact = Real(1);
};

template <class Real, int D>
struct MaterialStep {
  /// The increment, in the frame of the stress.
  Symmetric<Real, D> strain;
  double duration;
  /// How many axes, from z back, are free of stress.
  int free_axes = 0;
  /// Whether that frame turns with the material. If not, `spin` is the step's turn.
  bool co_rotates = false;
  Vec<Real, 3> spin = filled<Vec<Real, 3>>(0);
};

/// What a failure law may know of the flow law's state; zeros where that has no such variable.
template <class Real>
struct PlasticFlow {
  Real strain_before = Real(0);
  Real strain = Real(0);
  Real heat = Real(0);
};

/// The keys of a law's table in a case. A value that is refused comes back as a stand-in, and the
/// reader reports it, with its line, after the law has read the rest.
class LawKeys {
 public:
  virtual ~LawKeys() = default;

  virtual bool given(std::string_view key) const = 0;
  virtual std::optional<double> optional_number(std::string_view key, const Quantity& quantity,
                                                Limits limits) const = 0;
  virtual double number(std::string_view key, const Quantity& quantity, Limits limits,
                        std::optional<double> fallback = {}) const = 0;
  virtual int integer(std::string_view key, int low, int high, int fallback) const = 0;
  /// A list of one or more [x, y], with x ascending.
  virtual std::vector<std::array<double, 2>> curve(std::string_view key, const Quantity& x,
                                                   const Quantity& y) const = 0;
  virtual void require(std::string_view key, bool holds, const std::string& cause) const = 0;
};

}  // namespace shardwave

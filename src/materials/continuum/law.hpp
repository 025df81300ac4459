/// The interface of flow laws and failure laws. A law knows no element: it sees one material point,
/// or a SIMD pack of them. Each is a struct with
///
///   Spec          its constants, and `read`, which takes them from a case
///   model         its word in a case; with `chosen_by`, only if that key is given too
///   state         the variables that each point keeps for it, and that it gets in this order
///   strength      if it has one: the uniaxial tension at which it first acts
///   traits        of a failure law, if it has any: what elements must do differently for it
///   return_map    of a flow law: the return mapping, which corrects a trial stress
///   weaken        of a failure law: lowers `intact`
///
/// Its outputs are those of its variables that are in the namespace `variable`. A law must be
/// trivially copyable, so it keeps any table in a `constant_table`.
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
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the implied "< 0" for a pointer.
  auto operator<=>(const StateVariable&) const = default;

  /// The name is also that of its column in a checkpoint.
  std::string_view name;
  double initial = 0;
  /// Whether a new point between others takes their mean, rather than the initial value.
  bool inherited = true;
};

/// Variables that mean the same in every law that has them, and that others may read.
namespace variable {
/// The equivalent plastic strain ε̄ᵖ.
inline constexpr StateVariable plastic_strain{"plastic_strain"};
/// The homologous temperature T*: 0 at room temperature, and 1 at melting.
inline constexpr StateVariable heat{"heat"};
/// A crack band's strength, in Pa, and its toughness, in J/m³. The element sets them, since they
/// depend on its size.
inline constexpr StateVariable band_strength{"band_strength"};
inline constexpr StateVariable band_toughness{"band_toughness"};
/// It is above 0 once softening has started.
inline constexpr StateVariable band_onset{"band_onset", 0, false};
/// For smeared cracks: the largest width so far, in m, and the share of cohesion lost by crushing.
inline constexpr StateVariable crack_width{"crack_width"};
inline constexpr StateVariable crushing{"crushing"};
/// The width of a crushed band, over that of a crack band. The element sets it.
inline constexpr StateVariable crush_band{"crush_band", 1};
/// The smeared cracks' damage tensor in a shell's plane. `band_onset` is its largest eigenvalue.
inline constexpr StateVariable damage_xx{"damage_xx"};
inline constexpr StateVariable damage_yy{"damage_yy"};
inline constexpr StateVariable damage_xy{"damage_xy"};
/// The thickness over its initial value, in plane stress.
inline constexpr StateVariable thickness{"thickness", 1};
}  // namespace variable

inline constexpr std::array<StateVariable, 0> no_state{};

/// Softening that dissipates a given energy per unit crack area, whatever the element's size.
struct CrackBand {
  double strength = 0;
  /// The fracture energy, in J/m².
  double energy = 0;
  /// If it is set, the strength has a Weibull distribution about its mean.
  std::optional<double> weibull_modulus{};
  /// The side of the cells that each draw one strength; the nodes' spacing if unset.
  std::optional<double> flaw_spacing{};
  int seed = 0;
  /// In a shell, the area whose weakest flaw has the mean `strength`; that of a cell if unset.
  std::optional<double> reference_area{};
};

/// Cracks that a point keeps in its own state. The point stays intact and carries compression
/// across them, so an element comes apart only once they have opened right through it.
struct SmearedCracks {
  /// The width at which a crack carries no more tension, in m.
  double full_width = 0;
  /// The number of spacings over which a crack spreads in a solid.
  double band_spacings = 1;
};

/// What elements need to know of a law, so that they name none.
struct LawTraits {
  std::optional<CrackBand> crack_band{};
  std::optional<SmearedCracks> smeared_cracks{};
  /// The integration points that a shell needs through a layer, or 0 for as many as a metal needs.
  int section_points = 0;
};

/// What a material point has under every law.
template <class Real, int D>
struct MaterialPoint {
  /// The effective Cauchy stress, before it is scaled by `intact`.
  Symmetric<Real, D> stress = filled<Symmetric<Real, D>>(0);
  /// The share of the material that is intact: 1 − damage.
  Real intact = Real(1);
};

template <class Real, int D>
struct MaterialStep {
  /// The strain increment, in the frame of the stress.
  Symmetric<Real, D> strain;
  double duration;
  /// The number of axes that are free of stress: 1 for z alone, and 2 for y and z.
  int free_axes = 0;
  /// Whether that frame rotates with the material. If not, `spin` is the rotation increment.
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

/// The keys of a law's table in a case. An invalid value is returned as a placeholder, and the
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

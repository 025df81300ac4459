/// One solid step's exchange of momentum between the nodes (v) and the gas's control points (w).
///
/// With c_P = C V_P at β = 1 and H_A = Σ_P c_P N_A, there are two terms:
///
///   fine-scale damping, the last term of the paper's (21):  node P takes   β_d c_P (w(x_P) − v_P)
///   projected penalty:                                       point A takes  β_p H_A (ṽ_A − w_A)
///
/// where ṽ_A = Σ_P c_P N_A v_P / H_A, and the other side takes the opposite, shared out by c_P N_A.
/// Solved implicitly, the residual stays consistent and only its Jacobian is lumped. Strong
/// coupling is the limit β_d → ∞: a node's velocity is interpolated from the grid, and its mass and
/// force are spread onto it.
///
/// Lumping gives the points a spurious mass G − M, where M_AB = Σ_P g_P N_A N_B for the gains g_P,
/// and G has its row sums. Its energy ½ wᵀ (G − M) w changes as the nodes move, with no work done,
/// and would come out later as a gain. So any energy created is taken back at once, by a force −α
/// (G − M) w: passivity control, after Hannaford and Ryu (IEEE Trans. Robot. Autom. 18, 2002).
#pragma once

#include <span>
#include <vector>

#include "paper/coupling/volume/transfer.hpp"

namespace shardwave {

/// How a method turns slip into impulse.
struct SlipLaw {
  /// The coefficients β_d of the fine-scale damping and β_p of the projected penalty.
  double damping = 0;
  double projected = 0;
  /// The impulse per unit of slip, between a body of this inverse mass and a fixed one.
  double (*gain)(double beta, double strength, double inverse_mass, double dt) = nullptr;
  /// Unless the solid steps first, the control points' velocities are solved for with the nodes'.
  bool solid_steps_first = false;
};

template <int D>
class Exchange {
 public:
  using Vector = Vec<double, D>;

  /// The gas at a control point, as the solid's steps see it.
  struct GasPoint {
    double mass = 0;
    /// The force of everything but the coupling.
    Vector force{};
    /// The impulse that the coupling has given since `begin`.
    Vector impulse{};
    /// The distance ∫ w dt since `begin`.
    Vector travel{};
  };

  /// Starts a gas step. `strength` is c_P, or m_P for strong coupling; it must outlive the step.
  void begin(Transfer<D>& transfer, const Nodes<D>& nodes, std::span<const double> strength);

  /// The impulse for each unit of slip that a control point would meet in a step `dt`.
  Vector resistance(int point, double dt) const;
  /// The rate at which an explicit penalty would close the slip at a control point.
  double closing_rate(int point) const;
  /// The penalty H_A that the nodes put on a control point.
  double strength(int point) const { return totals_[point][0]; }
  /// The volume Σ_P N_A V_P of the solid at a control point.
  double solid_volume(int point) const { return totals_[point][1]; }

  /// Collective. Applies one solid step's impulses to the nodes, and advances `velocity`.
  void apply(Transfer<D>& transfer, Nodes<D>& nodes, double dt);

  /// Collective. Call this after the last `apply` of a gas step.
  void account_for_energy();

  /// This rank's part of the energy that the nodes and points have lost.
  double energy_taken = 0;
  /// The most energy that they have lost on all ranks together, beyond what the lumped mass holds.
  double dissipation = 0;
  SlipLaw law;
  /// For each node: the share of the damping that it feels.
  std::vector<double> damping_share;
  std::vector<GasPoint> gas;
  std::vector<Vector> velocity;
  /// For each node: the impulse since `begin`.
  std::vector<Vector> node_impulse;

 private:
  void set_step(Transfer<D>& transfer, const Nodes<D>& nodes, double dt);
  void solve_point(int point, const Vector& damping, double dt);

  /// Collective: the energy ½ wᵀ (G − M) w in the mass that lumping adds.
  double lumped_energy() const;

  double dt_ = 0;
  int own_points_ = 0;
  /// The coefficient α of the force that takes created energy back.
  double smoothing_ = 0;

  std::span<const double> strength_;
  /// For each place: the damping's gain, and w(x_P).
  std::vector<Vector> node_gain_;
  std::vector<Vector> gas_at_node_;
  /// For each control point: H_A and Σ N V; the solid's inverse mass there; the two gains.
  std::vector<Vector> totals_;
  std::vector<Vector> inverse_mass_;
  std::vector<Vector> damping_gain_;
  std::vector<Vector> projected_gain_;
  /// This holds ṽ_A at first, and later the impulse on the nodes per unit of c_P N_A.
  std::vector<Vector> projected_;
  std::vector<double> gas_work_;
};

}  // namespace shardwave

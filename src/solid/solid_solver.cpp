#include "solid/solid_solver.hpp"

#include <algorithm>
#include <numbers>

#include "exec/loops.hpp"
#include "solid/connection_term.hpp"

namespace shardwave {
namespace {

/// The usual factor of explicit codes. The frequency is an upper bound already.
constexpr double step_safety = 0.9;

/// In spacings. Two nodes that fly at each other are then seen to touch before they pass.
constexpr double longest_travel = 0.3;

/// A step that followed a vibration would pump energy into it. So `held` moves only when `now` has
/// used half of the safety margin, or has fallen well below it.
void follow_loosely(double now, double& held) {
  if (!(now <= 1.05 * held && now >= held / 1.25)) held = now;
}

}  // namespace

template <int D>
SolidSolver<D>::SolidSolver(Nodes<D> nodes, Terms terms, const TimeScheme& scheme,
                            std::shared_ptr<const Surface<D>> surface, Reactions<D> reactions)
    : nodes_(std::move(nodes)),
      terms_(std::move(terms)),
      surface_(std::move(surface)),
      reactions_(std::move(reactions)),
      scheme_(scheme),
      at_rest_(std::ranges::none_of(terms_, &SolidTerm<D>::drives) && !anything_moves()) {
  for (const auto& term : terms_) {
    if (const auto* element = dynamic_cast<ElementTerm<D>*>(term.get()))
      elements_.push_back(element);
  }
  if (scheme_.beta != 0) trial_ = change_ = NodeArray(D, nodes_.slots);
  follow_rates();
  reactions_.restart(nodes_);
}

template <int D>
std::vector<std::uint8_t> SolidSolver<D>::holds(bool with_connections) const {
  std::vector<std::uint8_t> axes(nodes_.slots);
  reactions_.for_held([&](int node, int axis) { axes[node] |= 1U << axis; });
  for (const auto& term : terms_) {
    if (with_connections || dynamic_cast<ConnectionTerm<D>*>(term.get()) == nullptr)
      term->add_holds(axes);
  }
  return axes;
}

template <int D>
Vibration SolidSolver<D>::fastest_vibration() const {
  Vibration fastest;
  for (const ElementTerm<D>* term : elements_) {
    const Vibration own = term->fastest_vibration();
    if (!(own.frequency <= fastest.frequency)) fastest = own;
  }
  double added = 0;
  for (const auto& term : terms_) added += term->added_stiffness();
  if (added > 0) fastest.frequency = sqrt(square(fastest.frequency) + added);
  return fastest;
}

template <int D>
double SolidSolver<D>::step_limit() const {
  return step_gain_ * scheme_.stability_limit / fastest_vibration().frequency;
}

template <int D>
double SolidSolver<D>::stable_step() const {
  return travel_sets_the_step() ? longest_travel / travel_rate_ : vibration_step();
}

template <int D>
double SolidSolver<D>::vibration_step() const {
  return step_safety * step_gain_ * scheme_.stability_limit / frequency_;
}

template <int D>
bool SolidSolver<D>::travel_sets_the_step() const {
  // Nodes that ride on a grid cannot pass each other.
  return late_share_ > 0 &&
         longest_travel * frequency_ < step_safety * scheme_.stability_limit * travel_rate_;
}

template <int D>
void SolidSolver<D>::follow_rates() {
  constexpr int grain = 1024;
  double fastest = 0;
  parallel_ranges(nodes_.slots, grain, [&](int begin, int end) {
    std::array<const double*, D> velocity{};
    for (int k = 0; k < D; ++k) velocity[k] = nodes_.velocity[k];
    const double* spacing = nodes_.spacing.data();
    double most = 0;
#pragma omp simd reduction(max : most)
    for (int i = begin; i < end; ++i) {
      double speed_squared = 0;
      for (int k = 0; k < D; ++k) speed_squared += square(velocity[k][i]);
      // Padding has no spacing, and no speed.
      most = max(most, speed_squared / (square(spacing[i]) + 1e-300));
    }
    raise_atomically(fastest, most);
  });
  follow_loosely(sqrt(max_over_ranks(fastest)), travel_rate_);
  follow_loosely(fastest_vibration().frequency, frequency_);
}

template <int D>
double SolidSolver<D>::external_work() const {
  double work = nodes_.applied_work;
  for (auto term = terms_.rbegin(); term != terms_.rend(); ++term) work += (*term)->external_work();
  return sum_over_ranks(work);
}

template <int D>
double SolidSolver<D>::internal_energy() const {
  double energy = 0;
  for (const auto& term : terms_) energy += term->internal_energy();
  return energy;
}

template <int D>
double SolidSolver<D>::energy_overstated(double step) const {
  if (late_share_ == 0 || !std::isfinite(step)) return 0;
  const auto [forcing, kinetic] =
      sum_over_ranks(ordered_sum<Vec<double, 2>>(nodes_.slots, 1024, [&](int begin, int end) {
        Vec<double, 2> sums{};
        for (int k = 0; k < D; ++k) {
          for (int i = begin; i < end; ++i) {
            sums += {nodes_.inverse_mass[k][i] * square(nodes_.force[k][i]),
                     nodes_.mass[i] * square(nodes_.velocity[k][i]) / 2};
          }
        }
        return sums;
      })).entry;
  return min(square(step) / 8 * forcing, kinetic);
}

template <int D>
double SolidSolver<D>::sum_of(double (SolidTerm<D>::*part)() const) const {
  if (!surface_->has_patches()) return 0;
  double sum = 0;
  for (const auto& term : terms_) sum += std::invoke(part, *term);
  return sum_over_ranks(sum);
}

template <int D>
std::int64_t SolidSolver<D>::count_links() const {
  std::int64_t count = 0;
  for (const ElementTerm<D>* term : elements_) count += term->count_links();
  return count;
}

template <int D>
std::int64_t SolidSolver<D>::broken_links() const {
  std::int64_t count = 0;
  for (const ElementTerm<D>* term : elements_) count += term->broken();
  return count;
}

template <int D>
Fallbacks SolidSolver<D>::fallbacks() const {
  Fallbacks counts;
  for (const auto& term : terms_) term->add_fallbacks(counts);
  return counts;
}

template <int D>
std::vector<std::string> SolidSolver<D>::warnings() const {
  std::vector<std::string> warnings;
  for (const auto& term : terms_) term->add_warnings(warnings);
  return warnings;
}

template <int D>
void SolidSolver<D>::record_impulses(std::span<const Vec<double, D>> impulses, double duration) {
  for (const auto& term : terms_) term->record_impulses(nodes_, impulses, time_ - duration / 2);
}

template <int D>
bool SolidSolver<D>::anything_moves() const {
  bool moves = false;
  for (int k = 0; k < D && !moves; ++k) {
    const double* velocity = nodes_.velocity[k];
    moves = std::any_of(velocity, velocity + nodes_.slots, [](double v) { return v != 0; });
  }
  return on_any_rank(moves);
}

template <int D>
template <class Body>
void SolidSolver<D>::for_ranges(const Body& body) {
  constexpr int grain = 1024;
  parallel_ranges(nodes_.slots, grain, [&](int begin, int end) {
    for (int k = 0; k < D; ++k) body(k, begin, end);
  });
}

template <int D>
void SolidSolver<D>::begin_step(double dt) {
  dt_ = dt;
  const double early = (1 - late_share_) * dt;
  reactions_.bear(nodes_, early);
  for_ranges([&](int k, int begin, int end) {
    double* velocity = nodes_.velocity[k];
    const double* inverse_mass = nodes_.inverse_mass[k];
    const double* force = nodes_.force[k];
#pragma omp simd
    for (int i = begin; i < end; ++i) velocity[i] += early * inverse_mass[i] * force[i];
  });
  for (const auto& term : terms_) term->prescribe(nodes_, time_ + dt / 2);
}

template <int D>
void SolidSolver<D>::finish_step() {
  at_rest_ = at_rest_ && !anything_moves();
  if (!at_rest_) {
    for (const auto& term : terms_) term->add_missed_impulses(nodes_, time_, dt_);
    for (const auto& term : terms_) term->add_impulses(nodes_, dt_);
    if (scheme_.beta == 0) {
      advance_centrally();
    } else {
      advance_in_passes();
    }
  }
  if (!at_rest_) follow_rates();
  time_ += dt_;
  reactions_.bear(nodes_, late_share_ * dt_);
  for (const auto& term : terms_) term->prescribe(nodes_, time_);
  for (const auto& term : terms_) term->account_for_work(nodes_, time_);
}

template <int D>
void SolidSolver<D>::relax(double dt, const NodeArray& load) {
  for_ranges([&](int k, int begin, int end) {
    for (int i = begin; i < end; ++i)
      nodes_.velocity[k][i] += dt * nodes_.inverse_mass[k][i] * nodes_.force[k][i];
  });
  for (const auto& term : terms_) term->add_impulses(nodes_, dt);
  for_ranges([&](int k, int begin, int end) {
    for (int i = begin; i < end; ++i) nodes_.displacement[k][i] += dt * nodes_.velocity[k][i];
    std::copy(load[k] + begin, load[k] + end, nodes_.force[k] + begin);
  });
  for (const auto& term : terms_)
    term->add_internal_forces(nodes_, nodes_.displacement, dt, true, nodes_.force);
}

template <int D>
void SolidSolver<D>::start_here(bool in_equilibrium) {
  for (const auto& term : terms_) term->account_for_work(nodes_, 0);
  nodes_.applied_work = 0;
  nodes_.contact_impulse = NodeArray(D, nodes_.slots);
  reactions_.restart(nodes_);
  at_rest_ = at_rest_ && in_equilibrium;
  follow_rates();
}

template <int D>
void SolidSolver<D>::advance_centrally() {
  const double dt = dt_;
  const double late = late_share_ * dt;
  for_ranges([&](int k, int begin, int end) {
    double* displacement = nodes_.displacement[k];
    const double* velocity = nodes_.velocity[k];
#pragma omp simd
    for (int i = begin; i < end; ++i) displacement[i] += dt * velocity[i];
    std::fill(nodes_.force[k] + begin, nodes_.force[k] + end, 0);
  });
  for (const auto& term : terms_) term->add_loads(time_ + dt, 1, nodes_.force);
  for (const auto& term : terms_) {
    term->add_internal_forces(nodes_, nodes_.displacement, dt, true, nodes_.force);
  }
  for_ranges([&](int k, int begin, int end) {
    double* velocity = nodes_.velocity[k];
    const double* force = nodes_.force[k];
    const double* inverse_mass = nodes_.inverse_mass[k];
#pragma omp simd
    for (int i = begin; i < end; ++i) velocity[i] += late * inverse_mass[i] * force[i];
  });
}

template <int D>
void SolidSolver<D>::advance_in_passes() {
  const double dt = dt_;
  const auto travel = [&](int k, int i) {
    return dt *
           (nodes_.velocity[k][i] + scheme_.beta * dt * nodes_.inverse_mass[k][i] * change_[k][i]);
  };
  const auto for_components = [&](const auto& body) {
    for_ranges([&](int k, int begin, int end) {
      for (int i = begin; i < end; ++i) body(k, i);
    });
  };
  for (int pass = 1; pass <= scheme_.passes; ++pass) {
    for_components([&](int k, int i) {
      trial_[k][i] = nodes_.displacement[k][i] + scheme_.alpha_f * travel(k, i);
      change_[k][i] = 0;
    });
    for (const auto& term : terms_) {
      term->add_internal_forces(nodes_, trial_, dt, pass == scheme_.passes, change_);
    }
    for_components([&](int k, int i) {
      change_[k][i] = (change_[k][i] - nodes_.force[k][i]) / scheme_.alpha_m;
    });
    for (const auto& term : terms_) {
      term->add_loads(time_ + scheme_.alpha_f * dt, 1 / scheme_.alpha_m, change_);
    }
  }
  for_components([&](int k, int i) {
    double& force = nodes_.force[k][i];
    nodes_.displacement[k][i] += travel(k, i);
    force += change_[k][i];
    nodes_.velocity[k][i] += dt * nodes_.inverse_mass[k][i] *
                             (late_share_ * force + (scheme_.gamma - 0.5) * change_[k][i]);
    change_[k][i] = 0;
  });
}

template <int D>
void SolidSolver<D>::serialize(const Archive& parent) {
  const Archive archive = parent.part("solid", 2);
  archive.value("time", time_);
  archive.value("at_rest", at_rest_);
  archive.value("step_gain", step_gain_);
  nodes_.serialize(archive);
  for (const auto& term : terms_) term->serialize(archive, nodes_, time_);
  if (archive.version() == 1) return follow_rates();
  archive.value("frequency", frequency_);
  archive.value("travel_rate", travel_rate_);
}

template class SolidSolver<2>;
template class SolidSolver<3>;

}  // namespace shardwave

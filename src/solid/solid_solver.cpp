#include "solid/solid_solver.hpp"

#include <algorithm>
#include <numbers>

#include "exec/loops.hpp"
#include "solid/integrator.hpp"

namespace shardwave {
namespace {

/// The usual safety factor of explicit codes. The frequency is already an upper bound.
constexpr double step_safety = 0.9;

/// The most spacings that a node may move in a step, so that two nodes cannot pass unnoticed.
constexpr double longest_travel = 0.3;

/// A time step that varied with a vibration would pump energy into it. So `held` changes only when
/// `now` has used half of the safety margin, or has fallen well below it.
void follow_loosely(double now, double& held) {
  if (!(now <= 1.05 * held && now >= held / 1.25)) held = now;
}

}  // namespace

template <int D>
SolidSolver<D>::SolidSolver(Nodes<D> nodes, SolidParts<D> parts, const TimeScheme& scheme,
                            std::shared_ptr<const Surface<D>> surface)
    : nodes_(std::move(nodes)),
      parts_(std::move(parts)),
      surface_(std::move(surface)),
      scheme_(scheme),
      at_rest_(std::ranges::none_of(parts_.loads, &AppliedLoad<D>::drives) &&
               !parts_.connections->drives() && !anything_moves()) {
  for (const auto& load : parts_.loads) load->add_forces(nodes_, 0, 1, nodes_.force);
  parts_.connections->start(nodes_);
  if (scheme_.beta != 0) trial_ = change_ = NodeArray(D, nodes_.slots);
  follow_rates();
}

template <int D>
template <class Visit>
void SolidSolver<D>::for_each_part(const Visit& visit) const {
  for (const auto& part : parts_.elements) visit(*part);
  visit(*parts_.connections);
  for (const auto& part : parts_.contacts) visit(*part);
  for (const auto& part : parts_.loads) visit(*part);
}

template <int D>
Vibration SolidSolver<D>::fastest_vibration() const {
  Vibration fastest;
  for (const auto& elements : parts_.elements) {
    const Vibration own = elements->fastest_vibration();
    if (!(own.frequency <= fastest.frequency)) fastest = own;
  }
  if (const double added = parts_.connections->added_frequency_squared(); added > 0)
    fastest.frequency = sqrt(square(fastest.frequency) + added);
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
  // Nodes that move with a background grid cannot pass each other.
  return late_share_ > 0 &&
         longest_travel * frequency_ < step_safety * scheme_.stability_limit * travel_rate_;
}

template <int D>
void SolidSolver<D>::follow_rates() {
  double fastest = 0;
  for_each_run(nodes_, [&](const NodeRun run) {
    std::array<const double*, D> velocity{};
    for (int k = 0; k < D; ++k) velocity[k] = nodes_.velocity[k];
    const double* spacing = nodes_.spacing.data();
    double most = 0;
#pragma omp simd reduction(max : most)
    for (int i = run.begin; i < run.end; ++i) {
      double speed_squared = 0;
      for (int k = 0; k < D; ++k) speed_squared += square(velocity[k][i]);

      most = max(most, speed_squared / square(spacing[i]));
    }
    raise_atomically(fastest, most);
  });
  follow_loosely(sqrt(max_over_ranks(fastest)), travel_rate_);
  follow_loosely(fastest_vibration().frequency, frequency_);
}

template <int D>
SolidEnergies SolidSolver<D>::energies() const {
  SolidEnergies own{.external_work = nodes_.applied_work};
  for_each_part([&](const SolidPart<D>& part) { own += part.energies(); });
  return sum_over_ranks(own);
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
double SolidSolver<D>::spin_energy() const {
  if (!nodes_.has_rotations()) return 0;
  return sum_over_ranks(ordered_sum<double>(std::ssize(nodes_.runs), 4, [&](int begin, int end) {
    double twice = 0;
    for (const NodeRun run : std::span(nodes_.runs).subspan(begin, end - begin)) {
      for (int k = first_rotation; k < run.freedoms; ++k) {
        const double* velocity = nodes_.velocity[k];
        const double* inverse = nodes_.inverse_mass[k];
#pragma omp simd reduction(+ : twice)
        for (int i = run.begin; i < run.end; ++i)
          twice += inverse[i] * square(velocity[i]) / (square(inverse[i]) + 1e-300);
      }
    }
    return twice / 2;
  }));
}

template <int D>
std::int64_t SolidSolver<D>::broken_links() const {
  std::int64_t count = 0;
  for (const auto& elements : parts_.elements) count += elements->broken();
  return count;
}

template <int D>
Diagnostics SolidSolver<D>::diagnostics() const {
  Diagnostics found;
  for_each_part([&](const SolidPart<D>& part) { part.diagnose(found); });
  return found;
}

template <int D>
NodeArray SolidSolver<D>::element_forces() const {
  NodeArray force = nodes_.force;
  for (const auto& load : parts_.loads) load->add_forces(nodes_, time_, -1, force);
  parts_.connections->add_last_forces(nodes_, -1, force);
  return force;
}

template <int D>
void SolidSolver<D>::record_impulses(std::span<const Vec<double, D>> impulses, double duration) {
  parts_.connections->account_for_impulses(nodes_, impulses, time_ - duration / 2);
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
void SolidSolver<D>::begin_step(double dt) {
  dt_ = dt;
  const double early = (1 - late_share_) * dt;
  parts_.connections->accumulate_reactions(nodes_, early);
  advance_velocities(nodes_, early);
  parts_.connections->prescribe(nodes_, time_ + dt / 2);
}

template <int D>
void SolidSolver<D>::finish_step() {
  at_rest_ = at_rest_ && !anything_moves();
  if (!at_rest_) {
    for (const auto& load : parts_.loads) load->add_impulses(nodes_, time_, dt_);
    add_impulses(dt_);
    scheme_.beta == 0 ? advance_centrally() : advance_in_passes();
    nodes_.copy_to_secondaries(nodes_.velocity);
    follow_rates();
  } else {
    parts_.connections->keep_forces(nodes_, dt_);
  }
  time_ += dt_;
  parts_.connections->accumulate_reactions(nodes_, late_share_ * dt_);
  parts_.connections->prescribe(nodes_, time_);
  for (const auto& load : parts_.loads) load->account_for_work(nodes_, time_);
  parts_.connections->account_for_work(nodes_, time_);
}

/// Connections come last, so that nothing pushes a node through its support.
template <int D>
void SolidSolver<D>::add_impulses(double dt) {
  for (const auto& elements : parts_.elements) elements->add_impulses(nodes_, dt);
  for (const auto& contact : parts_.contacts) contact->add_impulses(nodes_, dt);
  parts_.connections->add_impulses(nodes_, dt);
}

template <int D>
void SolidSolver<D>::add_internal_forces(double dt) {
  for (const auto& elements : parts_.elements)
    elements->add_forces(nodes_, {nodes_.displacement, dt}, nodes_.force);
  nodes_.collect_ghost_forces();
  parts_.connections->add_forces(nodes_, dt);
}

template <int D>
void SolidSolver<D>::advance_centrally() {
  advance_displacements(nodes_, dt_);
  add_internal_forces(dt_);
  for (const auto& load : parts_.loads) load->add_forces(nodes_, time_ + dt_, 1, nodes_.force);
  parts_.connections->take_up_forces(nodes_, dt_);
  advance_velocities(nodes_, late_share_ * dt_);
}

template <int D>
void SolidSolver<D>::relax(double dt, const NodeArray& load) {
  advance_velocities(nodes_, dt);
  add_impulses(dt);
  advance_displacements(nodes_, dt);
  add_internal_forces(dt);
  for (int i = 0; i < nodes_.slots; ++i) nodes_.force.at(nodes_.primary[i]).add(0, load.vec<D>(i));
  parts_.connections->take_up_forces(nodes_, dt);
}

template <int D>
void SolidSolver<D>::start_here(bool in_equilibrium) {
  for (const auto& load : parts_.loads) load->account_for_work(nodes_, 0);
  parts_.connections->start(nodes_, true);
  nodes_.applied_work = 0;
  nodes_.contact_impulse = NodeArray(D, nodes_.all_slots);
  at_rest_ = at_rest_ && in_equilibrium;
  follow_rates();
}

/// Generalized-α, as in time_scheme.hpp. It serves peridynamic bodies with rigid supports alone.
template <int D>
void SolidSolver<D>::advance_in_passes() {
  const double dt = dt_;
  const auto travel = [&](int k, int i) {
    return dt *
           (nodes_.velocity[k][i] + scheme_.beta * dt * nodes_.inverse_mass[k][i] * change_[k][i]);
  };
  const auto for_components = [&](const auto& body) {
    for_each_run(nodes_, [&](const NodeRun run) {
      for (int k = 0; k < D; ++k) {
        for (int i = run.begin; i < run.end; ++i) body(k, i);
      }
    });
  };
  for (int pass = 1; pass <= scheme_.passes; ++pass) {
    for_components([&](int k, int i) {
      trial_[k][i] = nodes_.displacement[k][i] + scheme_.alpha_f * travel(k, i);
      change_[k][i] = 0;
    });
    for (const auto& elements : parts_.elements)
      elements->add_forces(nodes_, {trial_, dt, pass == scheme_.passes}, change_);
    for_components([&](int k, int i) {
      change_[k][i] = (change_[k][i] - nodes_.force[k][i]) / scheme_.alpha_m;
    });
    for (const auto& load : parts_.loads)
      load->add_forces(nodes_, time_ + scheme_.alpha_f * dt, 1 / scheme_.alpha_m, change_);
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
  for_each_part([&](SolidPart<D>& part) { part.serialize(archive, nodes_, time_); });
  if (archive.version() == 1) return follow_rates();
  archive.value("frequency", frequency_);
  archive.value("travel_rate", travel_rate_);
}

template class SolidSolver<2>;
template class SolidSolver<3>;

}  // namespace shardwave

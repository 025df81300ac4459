#include "paper/coupling/volume/volume_coupling.hpp"

#include "paper/grid/grid_archive.hpp"

namespace shardwave {

template <int D>
VolumeCoupling<D>::VolumeCoupling(GridGas<D>& gas, SolidSolver<D>& solid, const SlipLaw& law)
    : gas_(gas),
      solid_(solid),
      transfer_(gas.grid, gas.spec),
      body_force_(solid.nodes().bodies.size()) {
  exchange_.law = law;
  exchange_.damping_share.assign(solid.nodes().slots, 1);
}

template <int D>
void VolumeCoupling<D>::follow_renumbering() {
  std::vector<PointPenalty<D>> penalties(transfer_.own_points());
  std::vector<Vector> acceleration(penalties.size());
  for (std::size_t point = 0; point < penalties.size(); ++point) {
    const int earlier = transfer_.earlier_numbers()[point];
    penalties[point].point = transfer_.points()[point];
    if (earlier < 0) continue;
    penalties[point].force = penalties_[earlier].force;
    acceleration[point] = acceleration_[earlier];
  }
  penalties_ = std::move(penalties);
  acceleration_ = std::move(acceleration);
}

template <int D>
void VolumeCoupling<D>::begin_step(double dt) {
  if (transfer_.locate(solid_.nodes(), strength_, dt / 2)) follow_renumbering();
  exchange_.begin(transfer_, solid_.nodes(), strength_);
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    exchange_.gas[point].mass = gas_.point_mass(penalties_[point].point);
    exchange_.velocity[point] = gas_.point_velocity(penalties_[point].point);
  });
  share_gas();
  transfer_.share([&](int point) -> Vector& { return exchange_.velocity[point]; });
}

template <int D>
void VolumeCoupling<D>::share_gas() {
  transfer_.share([&](int point) -> auto& { return exchange_.gas[point]; });
}

template <int D>
void VolumeCoupling<D>::load_gas(double dt) {
  block_fluxes();
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    penalties_[point].stiffness = (1 / dt) * exchange_.resistance(point, dt);
    penalties_[point].target = exchange_.velocity[point] + dt * acceleration_[point];
  });
  gas_.penalties = penalties_;
}

template <int D>
void VolumeCoupling<D>::read_gas(double dt) {
  gas_steps_.resize(penalties_.size());
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    PointPenalty<D>& penalty = penalties_[point];
    auto& own = exchange_.gas[point];
    own.mass = gas_.point_mass(penalty.point);
    own.force =
        (1 / dt) * (own.mass * (gas_.point_velocity(penalty.point) - exchange_.velocity[point]) -
                    penalty.impulse);
    gas_steps_[point] = {own.force,
                         dt / 2 * (gas_.point_velocity(penalty.point) + exchange_.velocity[point])};
  });
  correct_gas();
  share_gas();
}

template <int D>
bool VolumeCoupling<D>::acts(double /*time*/, double /*dt*/) const {
  bool moves = false;
  for (std::size_t point = 0; point < penalties_.size() && !moves; ++point) {
    moves = exchange_.gas[point].force != Vector{} || exchange_.velocity[point] != Vector{};
  }
  return on_any_rank(moves);
}

template <int D>
void VolumeCoupling<D>::finish_exchange(double dt) {
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    PointPenalty<D>& penalty = penalties_[point];
    const Vector push = gas_.point_mass(penalty.point) *
                        (exchange_.velocity[point] - gas_.point_velocity(penalty.point));
    // The gas pays for the work of its force along the path that the point really took. A light,
    // stiff body rings within a step of the gas, and would otherwise pump energy into it.
    const GasStep& step = gas_steps_[point];
    const double heat = dot(step.force, step.travel - exchange_.gas[point].travel);
    if (push != Vector{}) gas_.push(penalty.point, push, heat);
    penalty.force = (1 / dt) * (penalty.impulse + push);
  });
  gas_.finish_pushes();
  account_for_impulses(dt);
}

template <int D>
void VolumeCoupling<D>::account_for_impulses(double dt) {
  exchange_.account_for_energy();
  solid_.record_impulses(exchange_.node_impulse, dt);
  for (std::size_t b = 0; b < body_force_.size(); ++b) {
    Vector sum{};
    const NodeRange range = solid_.nodes().bodies[b];
    for (int i = range.begin; i < range.end; ++i) sum += exchange_.node_impulse[i];
    body_force_[b] = resized<3>((1 / dt) * sum);
  }
  body_force_ = sum_each_over_ranks(std::move(body_force_));
}

template <int D>
void VolumeCoupling<D>::serialize(const Archive& parent) {
  const Archive archive = parent.part("coupling", 2);
  const std::size_t bodies = body_force_.size();
  archive.value("step_limit", step_limit_);
  archive.sum("dissipation", exchange_.energy_taken);
  if (archive.version() > 1) {
    archive.value("most_dissipation", exchange_.dissipation);
  } else {
    exchange_.dissipation = sum_over_ranks(exchange_.energy_taken);
  }
  archive.list("body_forces", {{"force", 3}}, body_force_);
  archive.require(body_force_.size() == bodies, "body_forces");
  if (archive.reading()) {
    penalties_.clear();
    acceleration_.clear();
  }
  using History = Vec<Vector, 2>;
  std::size_t saved = 0;
  std::vector<GridIndex<D>> points;
  serialize_points(
      archive, "points", {{"force", D}, {"acceleration", D}}, gas_.grid,
      [&](const auto& visit) {
        for (; saved < penalties_.size(); ++saved) visit(penalties_[saved].point);
      },
      [&](const GridIndex<D>& /*point*/) {
        return History{{penalties_[saved].force, acceleration_[saved]}};
      },
      [&](const GridIndex<D>& point, const History& history) {
        points.push_back(gas_.grid.nearest_point(point));
        penalties_.push_back({.point = points.back(), .force = history[0]});
        acceleration_.push_back(history[1]);
      });
  if (archive.reading()) transfer_.start_from(std::move(points));
}

template class VolumeCoupling<2>;
template class VolumeCoupling<3>;

}  // namespace shardwave

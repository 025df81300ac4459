#include "paper/spline/limiter.hpp"

#include <algorithm>
#include <tuple>

#include "exec/loops.hpp"
#include "paper/fluxes/rusanov.hpp"
#include "paper/grid/division.hpp"

namespace shardwave {
namespace {

template <int D>
bool comes_before(const GridIndex<D>& a, const GridIndex<D>& b) {
  for (int k = D - 1; k > 0; --k) {
    if (a[k] != b[k]) return a[k] < b[k];
  }
  return a[0] < b[0];
}

template <int D>
void sort_without_repeats(std::vector<GridIndex<D>>& points) {
  std::sort(points.begin(), points.end(),
            [](const auto& a, const auto& b) { return comes_before(a, b); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
}

template <int D>
class Limiter {
 public:
  using State = GasState<double, D>;
  using Index = GridIndex<D>;

  Limiter(const Pass<D>& pass, const GasGrid<D>& grid, const Boundaries<D>& boundaries)
      : pass_(pass), grid_(grid), boundaries_(boundaries) {}

  LimiterResult<D> run(std::vector<Index> troubled, ActiveRegion<D>& active) {
    LimiterResult<D> result;
    sort_without_repeats(troubled);
    std::vector<Index> seen = troubled;
    for (int round = 0; on_any_rank(!troubled.empty()); ++round) {
      if (round == 0) exchange_fields(grid_, grid_.all(), pass_.before, 0, D + 2);
      std::vector<Remedy> remedies(troubled.size());
      parallel_ranges(troubled.size(), 64, [&](std::int64_t from, std::int64_t to) {
        for (auto k = from; k < to; ++k) remedies[k] = find_remedy(troubled[k], round);
      });
      std::vector<Blend> blends;
      std::optional<Index> failure;
      for (std::size_t k = 0; k < troubled.size(); ++k) {
        if (remedies[k].hopeless && !failure) failure = troubled[k];
        for (const Blend& blend : remedies[k].faces) {
          if (blend.share > 0) blends.push_back(blend);
        }
      }
      failure = first_over_ranks(failure);
      if (failure) return {0, 0, failure};
      share_across_cuts(blends);
      troubled.clear();
      for (const Index& point : apply(blends, result.limited_faces)) {
        seen.push_back(point);
        if (!update_point(point)) troubled.push_back(point);
      }
    }
    for (const Index& point : seen) {
      active.wake(IndexBox<D>::around(point));
      result.fastest = max(result.fastest, signal_rate(pass_.gas, read(pass_.after, point, 0),
                                                       grid_.inverse_size(point)));
    }
    return result;
  }

 private:
  /// After these rounds a point goes all the way to first order, then gives up its flux blocking
  /// too.
  static constexpr int gentle_rounds = 4;
  static constexpr int blocked_rounds = 8;
  static constexpr int max_rounds = 200;

  /// Moves the flux through the face above `point` by `share` of the way to the Rusanov flux.
  struct Blend {
    Index point{};
    int axis = 0;
    double share = 0;
    State gap{};
  };

  struct Remedy {
    Blend faces[2 * D];
    bool hopeless = false;
  };

  static State read(const GridView<D>& level, const Index& point, int field) {
    return level.template get<double, D + 2>(point, field);
  }

  State step_flux(const Index& point, int axis) const {
    const State old_flux = read(pass_.before, point, GasFields<D>::flux(axis));
    return old_flux +
           pass_.alpha.gamma * (read(pass_.after, point, GasFields<D>::flux(axis)) - old_flux);
  }

  /// The blend of one face of a point. Its share is as far as flux blocking lets it go.
  Blend face_of(Index point, int axis, int side, const State& own) const {
    const State other = boundaries_.primitive_at(pass_.before, shifted(point, axis, 2 * side - 1));
    point[axis] += side - 1;
    State low = rusanov_flux<D>(pass_.gas, axis, side == 0 ? other : own, side == 0 ? own : other,
                                pass_.still.datum());
    low[0] *= grid_.weights(axis, point[axis]).permeable;
    low[D + 1] *= grid_.weights(axis, point[axis]).permeable;
    const GridView<D>& blockings = pass_.penalties.blockings;
    const double blocking = blockings.origin == nullptr
                                ? 0
                                : max(*blockings.at(point), *blockings.at(shifted(point, axis, 1)));
    const State gap = low - step_flux(point, axis);
    if (grid_.axes[axis].periodic() && point[axis] < 0) point[axis] += grid_.size[axis];
    return {point, axis, 1 - blocking, gap};
  }

  State unpenalised_state(const Index& point) const {
    const State old_rate = read(pass_.before, point, GasFields<D>::rate);
    const State new_rate = read(pass_.after, point, GasFields<D>::rate);
    return read(pass_.before, point, 0) +
           pass_.dt * (old_rate + pass_.alpha.gamma * (new_rate - old_rate));
  }

  Remedy find_remedy(const Index& point, int round) const {
    const State before = read(pass_.before, point, 0);
    const State own = pass_.gas.primitive(before);
    const State unpenalised = unpenalised_state(point);
    const auto penalised = [&](const State& change) {
      return pass_.penalties.template apply<double>(point, pass_.dt, before, unpenalised + change,
                                                    false);
    };
    Remedy remedy;
    State blocked_change{};
    State full_change{};
    for (int face = 0; face < 2 * D; ++face) {
      const int axis = face / 2;
      const Blend& blend = remedy.faces[face] = face_of(point, axis, face % 2, own);
      const double scale = pass_.dt * grid_.weights(axis, point[axis]).inverse_mass;
      full_change += (face % 2 == 0 ? scale : -scale) * blend.gap;
      blocked_change += (face % 2 == 0 ? scale : -scale) * blend.share * blend.gap;
    }

    // The floor is a share of the lesser of the old state and the first-order one.
    const State low = penalised(full_change);
    const double least_density = min(before[0], low[0]);
    const double least_energy = min(internal_energy(before), internal_energy(low));
    const auto keeps = [&](const State& state, double share) {
      return state[0] > share * least_density && internal_energy(state) > share * least_energy;
    };
    if (!(low[0] > 0 && internal_energy(low) > 0 && std::isfinite(low[D + 1])) ||
        round >= max_rounds) {
      return {{}, true};
    }
    if (keeps(penalised({}), floor_share)) return {};

    // Aiming a little above the floor leaves room for what the neighbours do.
    constexpr double aim = 1.25 * floor_share;
    const bool unblock = round >= blocked_rounds || !keeps(penalised(blocked_change), aim);
    const State from = unblock ? blocked_change : State{};
    const State to = unblock ? full_change : blocked_change;
    double enough = 1;
    for (int halving = 1; halving <= 12 && round < (unblock ? blocked_rounds : gentle_rounds);
         ++halving) {
      const double trial = enough - 1.0 / (1 << halving);
      if (keeps(penalised(from + trial * (to - from)), aim)) enough = trial;
    }
    for (Blend& face : remedy.faces) {
      face.share = unblock ? std::lerp(face.share, 1.0, enough) : enough * face.share;
    }
    return remedy;
  }

  /// Both ranks at a cut keep its faces, so each needs the other's blends there.
  void share_across_cuts(std::vector<Blend>& blends) const {
    if (rank_count() == 1) return;
    std::vector<std::vector<Blend>> outgoing(rank_count());
    for (const Blend& blend : blends) {
      for (const Index& point : {blend.point, shifted(blend.point, blend.axis, 1)}) {
        if (!grid_.owns(point)) outgoing[grid_.owner(point)].push_back(blend);
      }
    }
    std::ranges::copy(exchange_items(outgoing), std::back_inserter(blends));
  }

  /// Each face takes the larger share that its two points ask for. Returns the points changed.
  std::vector<Index> apply(std::vector<Blend>& blends, std::int64_t& count) const {
    std::stable_sort(blends.begin(), blends.end(), [](const Blend& a, const Blend& b) {
      if (a.point != b.point) return comes_before(a.point, b.point);
      return std::tie(a.axis, b.share) < std::tie(b.axis, a.share);
    });
    std::vector<Index> changed;
    const Blend* previous = nullptr;
    for (const Blend& blend : blends) {
      if (previous != nullptr && previous->point == blend.point && previous->axis == blend.axis)
        continue;
      previous = &blend;
      if (grid_.owns(blend.point)) ++count;
      const int axis = blend.axis;
      const int size = grid_.size[axis];
      const State change = (blend.share / pass_.alpha.gamma) * blend.gap;
      const auto add = [&](const Index& point, int field, double scale) {
        pass_.after.set(point, field, read(pass_.after, point, field) + scale * change);
      };
      add(blend.point, GasFields<D>::flux(axis), 1);
      Index above = shifted(blend.point, axis, 1);
      if (grid_.axes[axis].periodic() && above[axis] == size) {
        add(shifted(blend.point, axis, -size), GasFields<D>::flux(axis), 1);
        above[axis] = 0;
      }
      for (const auto& [point, sign] : {std::pair(blend.point, -1), std::pair(above, 1)}) {
        if (!grid_.own.contains(point)) continue;
        add(point, GasFields<D>::rate, sign * grid_.weights(axis, point[axis]).inverse_mass);
        changed.push_back(point);
      }
    }
    sort_without_repeats(changed);
    return changed;
  }

  /// Returns whether the point is above the floor that its old state sets.
  bool update_point(const Index& point) const {
    const State before = read(pass_.before, point, 0);
    const State after = pass_.penalties.template apply<double>(point, pass_.dt, before,
                                                               unpenalised_state(point), true);
    pass_.after.set(point, 0, after);
    return stays_above_floor(before, after);
  }

  const Pass<D>& pass_;
  const GasGrid<D>& grid_;
  const Boundaries<D>& boundaries_;
};

}  // namespace

template <int D>
LimiterResult<D> limit_step(const Pass<D>& pass, const GasGrid<D>& grid,
                            const Boundaries<D>& boundaries, std::vector<GridIndex<D>> troubled,
                            ActiveRegion<D>& active) {
  return Limiter<D>(pass, grid, boundaries).run(std::move(troubled), active);
}

template LimiterResult<2> limit_step(const Pass<2>&, const GasGrid<2>&, const Boundaries<2>&,
                                     std::vector<GridIndex<2>>, ActiveRegion<2>&);
template LimiterResult<3> limit_step(const Pass<3>&, const GasGrid<3>&, const Boundaries<3>&,
                                     std::vector<GridIndex<3>>, ActiveRegion<3>&);

}  // namespace shardwave

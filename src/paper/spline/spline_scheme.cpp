#include "paper/spline/spline_scheme.hpp"

#include <algorithm>
#include <utility>

#include "exec/loops.hpp"
#include "paper/grid/division.hpp"
#include "paper/grid/grid_archive.hpp"
#include "paper/spline/limiter.hpp"

namespace shardwave {
namespace {

/// CFL numbers in the sense of signal_rate. The limiter's Rusanov flux is positive up to 0.8, and
/// GasStep.LimitIsStable tests the larger.
constexpr double automatic_cfl = 0.7;
constexpr double largest_cfl = 0.9;

template <int D>
GasKernels<D> active_gas_kernels() {
  return dispatch<GasKernels<D>>(
      [](auto isa) { return make_gas_kernels<decltype(isa)::value, D>(); });
}

/// The knots must be even, and the two copies of a periodic element must have the same corners.
/// At an open boundary, a mode that four points cannot see grows.
bool suits_four_points(const GasSpec& spec) {
  for (int k = 0; k < 3; ++k) {
    if (spec.boundary[k][0].kind == BoundaryKind::periodic && spec.elements[k] % 2 != 0)
      return false;
    for (const auto& end : spec.boundary[k]) {
      if (end.kind == BoundaryKind::open || end.kind == BoundaryKind::inflow) return false;
    }
  }
  return !spec.refine;
}

/// The ripple ahead of a shock falls tenfold in about three elements, and all gas that it has
/// reached costs time. So what is faint beside both the ambient gas and the blast counts as still.
template <int D>
double tolerance_for_ripples(const GridGas<D>& gas) {
  constexpr double faint = 1e-5;
  double blast = gas.spec.charges.empty() ? 0 : 1;
  for (const IndexBox<D>& layer : gas.active.layers()) {
    layer.for_each([&](const GridIndex<D>& point) {
      blast = max(blast, gas.conserved(point)[D + 1] / gas.still.conserved[D + 1] - 1);
    });
  }
  return max(faint * min(max_over_ranks(blast), 1), gas.still.tolerance);
}

}  // namespace

template <int D>
SplineScheme<D>::SplineScheme(GridGas<D>& gas, const TimeSpec& time)
    : GridScheme<D>(gas, "the gas's density or pressure"),
      time_(time),
      kernels_(active_gas_kernels<D>()),
      penalties_(gas.grid, gas.boundaries),
      next_level_(gas.grid.own, level_fields) {
  const GasGrid<D>& grid = gas.grid;
  for (auto& spline : splines_) spline = GridArray<D>(grid.own, GasFields<D>::per_spline);
  // Every array starts as still gas, down to the lanes that pad a row.
  gas.padded_points().for_each([&](const GridIndex<D>& point) {
    next_level_.set(point, 0, gas.still.conserved);
    for (const auto& spline : splines_) spline.set(point, 0, gas.still.primitive);
  });
  for (const auto& spline : splines_) {
    gas.boundaries.fill_ghosts(spline, grid.own);
    exchange_fields(grid, grid.with_ghosts(grid.all()), spline, 0, GasFields<D>::per_spline);
  }
  pass_.gas = gas.air;
  if (!time.paper_gas) gas.still.tolerance = tolerance_for_ripples(gas);
  pass_.still = gas.still;
  pass_.four_points = !time.paper_gas && suits_four_points(gas.spec);
  if (!grid.own.empty()) pass_.first = grid.own.begin;
  pass_.weights = make_vec<D>([&](int k) { return &grid.weights(k, 0); });
  pass_.spline = splines_[0];
  pass_.next_spline = splines_[1];
}

template <int D>
double SplineScheme<D>::memory_bytes(const GasSpec& spec) {
  using Fields = GasFields<D>;
  const auto size = make_vec<D>([&](int k) { return count_elements_along(spec, k); });
  constexpr int fields = 2 * Fields::per_level + 2 * Fields::per_spline + Fields::per_blocking;
  double bytes =
      fields * GridArray<D>::bytes_per_field(size) + Boundaries<D>::memory_bytes(spec, size);
  for (int k = 0; k < D; ++k) bytes += size[k] * sizeof(AxisWeights<double>);
  return bytes + 1.0 * thread_count() * active_gas_kernels<D>().scratch_doubles * sizeof(double);
}

template <int D>
double SplineScheme<D>::stable_step() const {
  return automatic_cfl / gas_.fastest;
}

template <int D>
double SplineScheme<D>::step_limit() const {
  return largest_cfl / gas_.fastest;
}

template <int D>
void SplineScheme<D>::restart(const IndexBox<D>& changed) {
  gas_.active.wake(changed);
  pass_.alpha = {};
  overlap(changed, gas_.grid.own).for_each([&](const GridIndex<D>& point) {
    const double rate = signal_rate(gas_.air, gas_.conserved(point), gas_.grid.inverse_size(point));
    gas_.fastest = max(gas_.fastest, rate);
  });
  gas_.fastest = max_over_ranks(gas_.fastest);
}

template <int D>
void SplineScheme<D>::begin_step() {
  penalties_.load(gas_.penalties, gas_.active);
  pass_.penalties = penalties_.view();
  gas_.active.agree();
}

template <int D>
std::optional<GridIndex<D>> SplineScheme<D>::try_step(double dt) {
  pass_.dt = dt;
  pass_.before = gas_.level;
  pass_.after = next_level_;
  for (int number = 0; number <= time_.passes; ++number) {
    pass_.last = number == time_.passes;
    sweep(number == 0);
    if (!pass_.last) std::swap(pass_.spline, pass_.next_spline);
  }
  std::vector<GridIndex<D>> troubled;
  double fastest = gas_.background_rate;
  for (Worker& worker : workers_) {
    troubled.insert(troubled.end(), worker.troubled.begin(), worker.troubled.end());
    worker.troubled.clear();
    fastest = max(fastest, std::exchange(worker.fastest, 0));
  }
  Extent& places = gas_.fallback_places.at("limited_faces");
  for (const GridIndex<D>& point : troubled) places.add(gas_.grid.position(point));
  const auto limited =
      limit_step(pass_, gas_.grid, gas_.boundaries, std::move(troubled), gas_.active);
  if (limited.failure) return limited.failure;

  limited_faces_ += limited.limited_faces;
  gas_.fastest = max_over_ranks(max(fastest, limited.fastest));
  const auto energy_flux = [&](int axis, const GridIndex<D>& point) {
    const int field = GasFields<D>::flux(axis) + D + 1;
    return std::lerp(*pass_.before.at(point, field), *pass_.after.at(point, field),
                     pass_.alpha.gamma);
  };
  gas_.energy_inflow += gas_.boundaries.finish_step(dt, pass_.spline, energy_flux, gas_.active);
  gas_.active.agree();
  std::swap(gas_.level, next_level_);
  penalties_.add_impulses(gas_.penalties);
  // The first step, with no rate to start from, was the midpoint rule.
  pass_.alpha = AlphaWeights::of(time_.spectral_radius);
  return std::nullopt;
}

template <int D>
void SplineScheme<D>::sweep(bool predictor) {
  const auto& shares = gas_.active.shares(thread_count(), !skip_still_gas_);
  while (workers_.size() < shares.size()) {
    workers_.push_back({AlignedVector<double>(kernels_.scratch_doubles),
                        std::vector<IndexBox<D>>(gas_.grid.size[D - 1]),
                        {}});
  }
  std::size_t busy = shares.size();
  while (busy > 0 && shares[busy - 1].empty()) --busy;
  parallel_for(busy, [&](std::int64_t share) {
    Worker& worker = workers_[share];
    const auto note = [](void* list, const GridIndex<D>& point) {
      static_cast<std::vector<GridIndex<D>>*>(list)->push_back(point);
    };
    PassReport<D> report{worker.disturbed.data(), 0, note, &worker.troubled};
    for (const IndexBox<D>& tile : shares[share]) {
      if (predictor) {
        kernels_.predict(pass_, tile, report);
      } else {
        kernels_.correct(pass_, tile, worker.scratch.data(), report);
      }
      if (!pass_.last) gas_.boundaries.fill_ghosts(pass_.next_spline, tile);
    }
    worker.fastest = report.fastest;
  });
  if (pass_.last) return;
  const IndexBox<D> swept = skip_still_gas_ ? gas_.active.bounds() : gas_.grid.all();
  exchange_fields(gas_.grid, gas_.grid.with_ghosts(swept), pass_.next_spline, 0,
                  GasFields<D>::per_spline);
  if (!pass_.still.exists) return;
  for (const Worker& worker : workers_) {
    for (const IndexBox<D>& disturbed : worker.disturbed) gas_.active.wake(disturbed);
  }
  gas_.active.agree();
}

template <int D>
void SplineScheme<D>::add_fallbacks(Fallbacks& fallbacks) const {
  GridScheme<D>::add_fallbacks(fallbacks);
  fallbacks["limited_faces"] += sum_over_ranks(limited_faces_);
}

template <int D>
void SplineScheme<D>::serialize(const Archive& gas_archive) {
  const Archive archive = gas_archive.part("spline", 1);
  archive.value("alpha_m", pass_.alpha.alpha_m);
  archive.value("alpha_f", pass_.alpha.alpha_f);
  archive.value("gamma", pass_.alpha.gamma);
  archive.value("halved_steps", this->halved_steps_);
  archive.sum("limited_faces", limited_faces_);
  // The faces on the lower boundaries of the grid lie with the ghosts there.
  const auto points = [&](const auto& visit) {
    for (const IndexBox<D>& layer : gas_.active.layers()) {
      layer.for_each(visit);
      for (int k = 0; k < D; ++k) {
        if (layer.begin[k] == 0) layer.slice(k, -1, 0).for_each(visit);
      }
    }
  };
  constexpr int first = GasFields<D>::rate;
  constexpr int count = level_fields - first;
  const GridView<D>& level = gas_.level;
  serialize_points(
      archive, "points", {{"rate", D + 2}, {"face_fluxes", D * (D + 2)}}, gas_.grid, points,
      [&](const GridIndex<D>& point) { return level.template get<double, count>(point, first); },
      [&](const GridIndex<D>& point, const auto& values) { level.set(point, first, values); });
  if (archive.reading()) exchange_fields(gas_.grid, gas_.grid.all(), level, first, count);
}

template class SplineScheme<2>;
template class SplineScheme<3>;

}  // namespace shardwave

#include "loading/empirical/empirical_loads.hpp"

#include "gas/equations/kingery_bulmash.hpp"

namespace shardwave {

EmpiricalLoads::EmpiricalLoads(const Case& spec, SolidSolver<3>* solid)
    : spec_(spec),
      solid_(solid),
      exposure_(solid != nullptr ? find_exposure(spec, &solid->nodes(), &solid->surface())
                                 : find_exposure(spec, nullptr, nullptr)),
      forces_(spec.bodies.size()),
      cached_impulses_(exposure_.faces.size()) {
  for (const ExposedFace& face : exposure_.faces) {
    first_arrival_ = min(first_arrival_, face.wave.arrival());
    last_end_ = max(last_end_, face.wave.end());
  }
  first_arrival_ = min_over_ranks(first_arrival_);
  last_end_ = max_over_ranks(last_end_);
  if (solid == nullptr) return;
  maps_.emplace(solid->surface(), kingery_bulmash::ambient_pressure);
  recorder_.emplace(solid->surface(), solid->nodes());
  suction_.emplace(spec, *solid, exposure_.faces);
  const Nodes<3>& nodes = solid->nodes();
  corners_ = IndexLists(nodes.all_slots, [&](const auto& add) {
    for (int n = 0; n < std::ssize(exposure_.faces); ++n) {
      const Facet& facet = *exposure_.faces[n].facet;
      for (int c = 0; c < facet.count; ++c) add(facet.nodes[c], 4 * n + c);
    }
  });
  for (int i = 0; i < nodes.slots; ++i) {
    if (!corners_[i].empty()) loaded_.push_back(i);
  }
  std::ranges::stable_sort(loaded_, {}, [&](int i) { return nodes.first_at_vertex[i]; });
}

void EmpiricalLoads::push_nodes(std::span<const Point> pushes, double dt) {
  Nodes<3>& nodes = solid_->nodes();
  const auto impulse_on = [&](int node) {
    Point sum{};
    for (const int corner : corners_[node])
      sum += exposure_.faces[corner / 4].facet->weights[corner % 4] * pushes[corner / 4];
    return sum;
  };
  const auto add_impulse = [&](int node, const Point& impulse) {
    return impulse == Point{} ? 0 : nodes.add_impulse(nodes.primary[node], impulse, dt);
  };
  nodes.applied_work += parallel_by_vertex(
      std::ssize(loaded_), [&](int n) { return nodes.first_at_vertex[loaded_[n]]; },
      [&](int begin, int end) {
        double work = 0;
        for (int n = begin; n < end; ++n) work += add_impulse(loaded_[n], impulse_on(loaded_[n]));
        return work;
      });
  nodes.ghosts.fold(impulse_on, [&](int i, const Point& impulse) {
    nodes.applied_work += add_impulse(i, impulse);
  });
}

void EmpiricalLoads::push_solid(double time, double dt) {
  std::ranges::fill(forces_, Point{});
  // It runs a little past the last wave, so that the maps' overpressures return to zero.
  if (time + dt <= first_arrival_ || time > last_end_ + 3 * dt) return;
  const std::vector<ExposedFace>& faces = exposure_.faces;
  std::vector<double> impulses(faces.size());
  std::vector<Point> pushes(faces.size());
  if (!suction_ || !recorder_) return;
  suction_->update(time, dt);
  const bool is_cached = std::exchange(cached_time_, time + dt) == time;
  parallel_for_each(std::ssize(faces), [&](int n) {
    const BlastWave& wave = faces[n].wave;
    if (time + dt <= wave.arrival() || time >= wave.end()) return;
    const double least = suction_->acts_on(faces[n].body) ? -HUGE_VAL : 0;
    const double before = is_cached ? cached_impulses_[n] : wave.impulse_until(time);
    cached_impulses_[n] = wave.impulse_until(time + dt);
    impulses[n] = max(cached_impulses_[n] - before, least);
    pushes[n] = -impulses[n] *
                solid_->surface().present_area(solid_->nodes(), *faces[n].facet, faces[n].normal);
  });
  push_nodes(pushes, dt);
  for (std::size_t n = 0; n < faces.size(); ++n) {
    if (impulses[n] == 0) continue;
    forces_[faces[n].body] += (1 / dt) * pushes[n];
    recorder_->push(*faces[n].facet, pushes[n]);
  }
  forces_ = sum_each_over_ranks(std::move(forces_));
  recorder_->end_step(time, dt);
  if (spec_.output.frames > 0) record_maps(impulses, time, dt);
}

void EmpiricalLoads::record_maps(std::span<const double> impulses, double time, double dt) {
  const std::vector<ExposedFace>& faces = exposure_.faces;
  double sum = 0;
  for (std::size_t n = 0; n < faces.size() && maps_; ++n) {
    sum += impulses[n];
    if (n + 1 < faces.size() && faces[n + 1].facet == faces[n].facet) continue;
    maps_->record(*faces[n].facet, sum / dt, time + dt, dt);
    sum = 0;
  }
}

void EmpiricalLoads::add_to(SurfaceFrame& frame) const {
  if (maps_) maps_->add_to(frame, solid_->nodes());
}

std::optional<BodyLoads> EmpiricalLoads::body_loads() const {
  std::optional<BodyLoads> record = recorder_ ? recorder_->record() : std::nullopt;
  if (!record) return record;
  for (const ExposedFace& face : exposure_.faces)
    record->last_arrival = max(record->last_arrival, face.wave.arrival());
  record->last_arrival = max_over_ranks(record->last_arrival);
  return record;
}

void EmpiricalLoads::serialize(const Archive& parent) {
  const Archive archive = parent.part("empirical_loads", 3);
  if (!maps_) return;
  archive.list("forces", {{"force", 3}}, forces_);
  archive.require(forces_.size() == spec_.bodies.size(), "forces");
  maps_->serialize(archive, solid_->nodes());
  if (suction_ && archive.version() > 1) suction_->serialize(archive);
  if (recorder_) recorder_->serialize(archive, archive.version() > 2);
}

}  // namespace shardwave

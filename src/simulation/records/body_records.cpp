#include "simulation/records/body_records.hpp"

#include "exec/loops.hpp"
#include "simulation/records/piece_sums.hpp"
#include "solid/fragments.hpp"
#include "solid/survey.hpp"

namespace shardwave {

template <int D>
BodyRecords<D>::BodyRecords(const Case& spec, SolidSolver<D>& solid, const BlastExposure* curves)
    : solid_(spec, solid),
      supports_(solid_),
      forces_(solid_, supports_),
      glass_(solid_),
      loads_(spec, curves),
      peaks_(1, solid_.nodes.slots),
      stresses_(1, solid_.nodes.slots),
      oscillations_(spec.bodies.size()),
      motions_(spec.bodies.size()),
      normals_(spec.bodies.size()),
      is_assessed_(spec.time.is_open_ended() ||
                   std::ranges::any_of(spec.bodies, [](const Body& body) {
                     return body.limits.any() || has_glass(body);
                   })) {
  for (const int b : solid_.bodies) {
    const Point& normal = solid_.forms[b].normal;
    motions_[b].push = normal;
    if (normal != Point{} && supports_.is_held_along(b, normal)) normals_[b] = normal;
  }
}

template <int D>
Point BodyRecords<D>::deflection_of(int body, int node) const {
  const Point displacement = solid_.displacement(node);
  const Point& normal = normals_[body];
  return normal != Point{} ? dot(displacement, normal) * normal : displacement;
}

template <int D>
std::vector<Point> BodyRecords<D>::pushes() const {
  std::vector<Point> all(motions_.size());
  std::ranges::transform(motions_, all.begin(), &Motion::push);
  return all;
}

template <int D>
void BodyRecords<D>::measure_body(int body, double time) {
  struct Sums {
    void operator+=(const Sums& other) {
      if (std::pair(other.peak, -other.id) > std::pair(peak, -id))
        std::tie(peak, id, furthest) = std::tie(other.peak, other.id, other.furthest);
      mass += other.mass;
      moment += other.moment;
    }
    /// The node with the largest peak so far.
    double peak = -1;
    std::int64_t id = 0;
    Point furthest{};
    double mass = 0;
    Point moment{};
  };
  const Nodes<D>& nodes = solid_.nodes;
  const NodeRange range = nodes.bodies[body];
  double* peaks = peaks_[0];
  const Sums sums =
      sum_over_ranks(ordered_sum<Sums>(range.end - range.begin, 2048, [&](int first, int last) {
        Sums own;
        for (int i = range.begin + first; i < range.begin + last; ++i) {
          const Point deflection = deflection_of(body, i);
          const double size = dot(deflection, deflection);
          if (size > peaks[i] && size < HUGE_VAL) peaks[i] = size;
          if (nodes.damage[i] >= 1 || nodes.mass[i] == 0 || solid_.debris[0][i] != 0) continue;
          if (peaks[i] > own.peak) own = {peaks[i], nodes.id[i], deflection, own.mass, own.moment};
          own.mass += nodes.mass[i];
          own.moment += nodes.mass[i] * deflection;
        }
        return own;
      }));
  const Point mean = (1 / max(sums.mass, 1e-300)) * sums.moment;
  oscillations_[body].add(time, sums.furthest, mean);
  Motion& motion = motions_[body];
  if (time == 0) motion.first_mean = mean;
  motion.mass = sums.mass;
  motion.peak = sqrt(max(sums.peak, 0));
  motion.mean_peak = max(motion.mean_peak, norm(mean - motion.first_mean));
  // This distance, in m, is above the drift of a body that has settled under its weight.
  constexpr double first_travel = 1e-6;
  const Point& facing = solid_.forms[body].facing;
  const double travel = dot(mean - motion.first_mean, facing);
  if (motion.first_push == Point{} && abs(travel) > first_travel) {
    motion.first_push = std::copysign(1.0, travel) * facing;
    if (solid_.forms[body].is_flat()) motion.push = motion.first_push;
  }
  if (has_stress_record(body) && motion.peak > max(1.03 * motion.stress_read_at, first_travel))
    read_stresses(body);
}

template <int D>
bool BodyRecords<D>::has_stress_record(int body) const {
  const Body& own = solid_.spec.bodies[body];
  return is_assessed_ && own.kind == BodyKind::shell && !has_concrete(own) &&
         (has_glass(own) || !solid_.forms[body].is_flat());
}

template <int D>
void BodyRecords<D>::read_stresses(int body) {
  motions_[body].stress_read_at = motions_[body].peak;
  const NodeMaterials materials(solid_.solid);
  parallel_for_each(std::ssize(solid_.members[body]), [&](int n) {
    const int i = solid_.members[body][n];
    const double stress = materials.at(i).von_mises;
    if (std::isfinite(stress)) stresses_[0][i] = max(stresses_[0][i], stress);
  });
}

template <int D>
void BodyRecords<D>::measure_motion(double time) {
  // A revision is due when the count has grown by an eighth.
  constexpr std::int64_t least_interval = 8;
  time_ = time;
  for (const int b : solid_.bodies) measure_body(b, time);
  supports_.measure(pushes());
  if (!solid_.solid.at_rest()) ++count_;
  if (count_ < next_revision_) return;
  next_revision_ = count_ + std::max(count_ / 8, least_interval);
  revise();
}

template <int D>
bool BodyRecords<D>::measure_loads(const Measurements& now) {
  loads_.measure(now);
  // `revise` does not run while the bodies are at rest, so the end is checked here.
  if (solid_.spec.time.is_open_ended() && solid_.solid.at_rest())
    event_is_over_ = load_end().time <= now.time && now.time >= solid_.spec.time.expected_end();
  if (!loads_.may_drop_gas()) return false;
  // The gas is kept until each body has peaked, so that only the rebound is computed without it.
  const LoadEnd load = load_end();
  const bool is_spent = load.has_faded && std::ranges::all_of(solid_.bodies, [&](int b) {
                          return oscillations_[b].stage(load.time).has_peaked_unloaded ||
                                 motions_[b].largest_share < 0.5;
                        });
  if (is_spent) loads_.drop_gas(load.time);
  return is_spent;
}

/// Debris is any piece under a quarter of the heaviest one.
template <int D>
double BodyRecords<D>::mark_debris(int body, std::span<const std::int64_t> labels,
                                   NodeArray& debris) const {
  const PieceSums masses(solid_.members[body], labels, solid_.nodes.mass);
  for (const int i : solid_.members[body])
    debris[0][i] = masses.by_label.at(labels[i]) < masses.largest / 4 ? 1 : 0;
  double mass = 0;
  for (const auto& [label, own] : masses.by_label) mass += own;
  return masses.largest / mass;
}

template <int D>
LoadEnd BodyRecords<D>::load_end() const {
  std::map<int, LoadRecord::Response> responses;
  for (const int b : solid_.bodies) {
    if (!solid_.spec.gas) break;
    const ResponseStage stage = oscillations_[b].stage(HUGE_VAL);
    // The mean travel is taken as at least a third of the peak, as in a plate's yield-line
    // mechanism.
    const double travel = max(motions_[b].mean_peak, motions_[b].peak / 3);
    responses[b] = {stage, stage.has_peaked ? 2 * motions_[b].mass * travel /
                                                  max(square(stage.rise_time), 1e-300)
                                            : 0};
  }
  return loads_.end(time_, responses);
}

template <int D>
void BodyRecords<D>::revise() {
  for (const int b : solid_.bodies) {
    const BodyForm& form = solid_.forms[b];
    if (form.is_flat()) continue;
    const Point way = oscillations_[b].direction();
    const Point across = way - dot(way, form.axis) * form.axis;
    motions_[b].push = norm(across) > 1e-3 ? unit_vector(across) : Point{};
  }
  if (supports_.revise(pushes())) forces_.revise();
  if (!is_assessed_) return;
  const LoadEnd load = load_end();
  const bool is_broken = solid_.solid.broken_links() > 0;
  if (is_broken || std::ranges::any_of(solid_.spec.bodies, has_glass)) {
    const std::vector<std::int64_t> labels = label_nodes(solid_.solid);
    for (const int b : solid_.bodies) {
      if (is_broken) motions_[b].largest_share = mark_debris(b, labels, solid_.debris);
      if (has_glass(solid_.spec.bodies[b])) glass_.note_pieces(b, labels, load.to_come.empty());
    }
  }
  if (!solid_.spec.time.is_open_ended() || !(load.to_come.empty() || load.cut_short)) return;
  const std::vector<std::uint8_t> holds = solid_.held_axes();
  event_is_over_ = std::ranges::all_of(solid_.bodies, [&](int b) {
    return is_finished(b, load.cut_short ? solid_.spec.gas->end : load.time, holds);
  });
}

template <int D>
bool BodyRecords<D>::is_held(int body, std::span<const std::uint8_t> holds,
                             const NodeArray& debris) const {
  const BodyForm& form = solid_.forms[body];
  const bool is_in_place = motions_[body].peak < norm(form.box.max - form.box.min) / 2;
  return on_any_rank(std::ranges::any_of(
             solid_.members[body], [&](int i) { return holds[i] != 0 && debris[0][i] == 0; })) ||
         (is_in_place &&
          std::ranges::any_of(supports_.supports_of(body), &MemberSupport::is_contact));
}

/// A body that has shattered, or that nothing holds, may yet strike something, so it is followed to
/// the estimated end.
template <int D>
bool BodyRecords<D>::is_finished(int body, double load_end,
                                 std::span<const std::uint8_t> holds) const {
  const ResponseStage stage = oscillations_[body].stage(load_end);
  const BodyForm& form = solid_.forms[body];
  if (stage.has_rebounded || motions_[body].peak > norm(form.box.max - form.box.min) / 2)
    return true;
  return time_ >= solid_.spec.time.expected_end() &&
         (!stage.has_moved || motions_[body].largest_share < 0.5 ||
          !is_held(body, holds, solid_.debris));
}

template <int D>
void BodyRecords<D>::add_damage(int body, std::span<const double> first_damage,
                                BodyRecord& record) const {
  const Nodes<D>& nodes = solid_.nodes;
  const NodeMaterials materials(solid_.solid);
  const bool is_shell = solid_.spec.bodies[body].kind == BodyKind::shell;
  if (has_stress_record(body))
    record.peak_stresses.resize(solid_.spec.bodies[body].mesh->thin.nodes.size());
  for (const int i : solid_.members[body]) {
    if (nodes.primary[i] != solid_.first_at_vertex(i))
      record.torn += is_shell ? solid_.area(i) : nodes.spacing[i];
    record.damage = max(record.damage, nodes.damage[i] - first_damage[i]);
    if (is_assessed_ && !solid_.solid.at_rest())
      record.plastic_strain = max(record.plastic_strain, materials.at(i).plastic_strain);
    if (has_stress_record(body))
      record.peak_stresses[nodes.cell[i]] =
          max(record.peak_stresses[nodes.cell[i]], stresses_[0][i]);
  }
  record.torn = sum_over_ranks(record.torn);
  record.damage = max_over_ranks(record.damage);
  record.plastic_strain = max_over_ranks(record.plastic_strain);
  record.peak_stresses = sum_each_over_ranks(std::move(record.peak_stresses));
}

template <int D>
RunRecords BodyRecords<D>::records(std::span<const double> first_damage) const {
  const LoadEnd load = load_end();
  RunRecords all{.connections = solid_.solid.connections().records(),
                 .load_to_come = load.to_come,
                 .whole = coverage_ == 2};
  if (coverage_ == 0) return all;
  const bool is_broken = solid_.solid.broken_links() > 0;
  const std::vector<std::int64_t> labels = label_nodes(solid_.solid);
  const std::vector<std::uint8_t> holds = solid_.held_axes();
  NodeArray debris(1, solid_.nodes.slots);
  for (const int b : solid_.bodies) {
    if (is_broken) mark_debris(b, labels, debris);
  }
  for (const int b : solid_.bodies) {
    BodyRecord& record = all.bodies[b];
    // The squared peak deflections of what still stands, and of debris that `oscillations_` still
    // follows.
    std::array<double, 2> peaks{};
    for (const int i : solid_.members[b]) {
      if (debris[0][i] == 0) {
        peaks[0] = max(peaks[0], peaks_[0][i]);
      } else if (solid_.nodes.damage[i] < 1 && solid_.debris[0][i] == 0) {
        peaks[1] = max(peaks[1], peaks_[0][i]);
      }
    }
    record.peak_deflection = sqrt(max_over_ranks(peaks[0]));
    record.stage = oscillations_[b].stage(load.time);
    if (sqrt(max_over_ranks(peaks[1])) <= record.peak_deflection) {
      record.residual_deflection = oscillations_[b].residual();
    } else {
      record.stage = {.has_moved = true};
    }
    record.support_travel = supports_.support_travel(b, peaks_);
    record.has_clear_spans = supports_.has_clear_spans(b, peaks_);
    if (const std::optional<SpanRotation> rotation = supports_.rotation(b, peaks_, debris);
        rotation && record.has_clear_spans) {
      record.support_rotation = rotation->angle;
      record.span = rotation->length;
    }
    record.is_held = is_held(b, holds, debris);
    record.bears_one_way =
        record.is_held && std::ranges::any_of(supports_.supports_of(b), &MemberSupport::is_contact);
    record.held_axes = supports_.held_axes(b);
    record.first_push = motions_[b].first_push;
    record.load_doubts = loads_.doubts(b);
    add_damage(b, first_damage, record);
    forces_.add_to(b, record);
    if (solid_.spec.bodies[b].is_thin()) record.braces = supports_.braces_of(b);
    if (has_glass(solid_.spec.bodies[b]))
      record.loose_pieces =
          glass_.loose_pieces(b, labels, record.bears_one_way && record.stage.has_peaked);
  }
  return all;
}

template <int D>
void BodyRecords<D>::serialize(const Archive& parent, bool saved) {
  if (!saved) {
    coverage_ = 0;
    return;
  }
  forces_.support_shears().serialize(parent);
  const Archive archive = parent.part("design", 2);
  solid_.nodes.template serialize_array<1>(archive, "squared_peak", peaks_);
  for (std::size_t b = 0; b < oscillations_.size(); ++b)
    oscillations_[b].serialize(archive, "swings/" + std::to_string(b));
  if (archive.version() == 1) {
    bool started_late = false;
    archive.value("started_late", started_late);
    coverage_ = started_late ? 0 : 1;
    return revise();
  }
  archive.value("coverage", coverage_);
  archive.value("time", time_);
  archive.value("count", count_);
  archive.value("next_revision", next_revision_);
  archive.value("event_is_over", event_is_over_);
  archive.list("motions",
               {{"first_mean", 3},
                {"first_push", 3},
                {"push", 3},
                {"peak"},
                {"mean_peak"},
                {"stress_read_at"},
                {"mass"},
                {"largest_share"}},
               motions_);
  archive.require(motions_.size() == oscillations_.size(), "motions");
  solid_.nodes.template serialize_array<1>(archive, "debris", solid_.debris);
  solid_.nodes.template serialize_array<1>(archive, "peak_stress", stresses_);
  supports_.serialize(archive);
  forces_.serialize(archive);
  glass_.serialize(archive);
  loads_.serialize(archive);
}

template class BodyRecords<2>;
template class BodyRecords<3>;

}  // namespace shardwave

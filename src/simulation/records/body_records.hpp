/// Follows each body through a run: its deflections, supports, forces and pieces, and whether its
/// load and its response are over.
#pragma once

#include "simulation/records/force_record.hpp"
#include "simulation/records/glass_record.hpp"
#include "simulation/records/load_record.hpp"
#include "simulation/records/oscillation_record.hpp"

namespace shardwave {

/// Its members are collective.
template <int D>
class BodyRecords {
 public:
  /// Construct it at time 0. `curves` may be null. The other arguments must outlive it.
  BodyRecords(const Case& spec, SolidSolver<D>& solid, const BlastExposure* curves);

  /// Call this at least once for each row of results, before the reactions are taken.
  void measure_motion(double time);
  /// Call this after every few steps of the solid.
  void measure_forces() { forces_.measure(); }
  /// Call this after each row. In an open-ended run it returns true once, when the gas can be
  /// dropped.
  bool measure_loads(const Measurements& now);

  /// Whether the load has passed, and each body has peaked and rebounded or has flown off. Only an
  /// open-ended run checks that.
  bool event_is_over() const { return event_is_over_; }

  /// `first_damage` is that of each node at time 0.
  RunRecords records(std::span<const double> first_damage) const;

  /// `saved` is false when resuming from a checkpoint that has no records.
  void serialize(const Archive& parent, bool saved);

 private:
  /// The scalar and vector records of one body.
  struct Motion {
    /// The displacement of its centre of mass at time 0.
    Point first_mean{};
    Point first_push{};
    /// The unit vector along which it deflects, with the sign of its first deflection.
    Point push{};
    /// The peak deflection so far, that of the centre of mass, and the peak at which the stresses
    /// were last read, in m.
    double peak = 0;
    double mean_peak = 0;
    double stress_read_at = 0;
    double mass = 0;
    /// The share of its mass that was in its largest piece, when that was last found.
    double largest_share = 1;
  };

  Point deflection_of(int body, int node) const;
  void measure_body(int body, double time);
  bool has_stress_record(int body) const;
  void read_stresses(int body);
  /// Does the expensive updates, which run at growing intervals.
  void revise();
  /// Returns the share of the mass that is in the largest piece.
  double mark_debris(int body, std::span<const std::int64_t> labels, NodeArray& debris) const;
  LoadEnd load_end() const;
  bool is_held(int body, std::span<const std::uint8_t> holds, const NodeArray& debris) const;
  bool is_finished(int body, double load_end, std::span<const std::uint8_t> holds) const;
  void add_damage(int body, std::span<const double> first_damage, BodyRecord& record) const;
  std::vector<Point> pushes() const;

  WatchedSolid<D> solid_;
  SupportRecord<D> supports_;
  ForceRecord<D> forces_;
  GlassRecord<D> glass_;
  LoadRecord loads_;
  /// For each node: the square of its largest deflection, and its largest von Mises stress.
  NodeArray peaks_;
  NodeArray stresses_;
  std::vector<OscillationRecord> oscillations_;
  std::vector<Motion> motions_;
  /// The normal of each flat shell that is held across its plane, and otherwise zero. Drift within
  /// the plane does not count as deflection.
  std::vector<Point> normals_;
  /// Whether the case has a verdict, a glazing hazard or an open end.
  bool is_assessed_;
  double time_ = 0;
  /// The number of measurements since the solid began to move, and the count when `revise` is due.
  std::int64_t count_ = 0;
  std::int64_t next_revision_ = 0;
  bool event_is_over_ = false;
  /// How much of the run the records cover: 2 for all, 1 if an earlier release kept only the
  /// deflections, and 0 if it kept nothing.
  int coverage_ = 2;
};

}  // namespace shardwave

/// Follows the resistance of a member of flat concrete shells: of the whole, of each part of it
/// that is about a span wide, and how its forces are spread.
#pragma once

#include "simulation/records/shear_watch.hpp"
#include "simulation/records/support_record.hpp"

namespace shardwave {

/// Its members are collective.
template <int D>
class ResistanceWatch {
 public:
  /// Construct it at time 0. `solid` and `supports` must outlive it.
  ResistanceWatch(const WatchedSolid<D>& solid, const SupportRecord<D>& supports);

  /// Whether `body` is the first body of a member of flat concrete shells.
  bool watches(int body) const;

  /// Call this after the supports have changed.
  void revise();

  /// `force` has the forces of the elements alone.
  void measure(int body, const NodeArray& force, double elapsed);

  /// The result is unset unless the body belongs to such a member, and the member has supports.
  std::optional<ResistanceRecord> record_of(int body) const;

  void serialize(const Archive& archive);

 private:
  struct Sums {
    Butterworth resistance;
    /// The peak resistance along the normal, and against it.
    std::array<double, 2> peaks{};
    /// The peak resistance of any part, in either direction.
    double local_peak = 0;
    /// The peak of the mean deflection, weighted as the resistance is, and its value when the
    /// integrals were last kept.
    double peak_deflection = 0;
    double kept_deflection = 0;
  };

  /// The parts lie around the points of a grid in the member's plane, and fade out linearly toward
  /// the next points.
  struct Parts {
    /// Calls visit(part, weight) for the four parts around a place.
    template <class Visit>
    void for_those_at(const Point& place, const Visit& visit) const;

    /// For each direction: the number of intervals, and a place's position in them as
    /// dot(place, way) − offset.
    std::array<int, 2> intervals{};
    std::array<Point, 2> ways{};
    std::array<double, 2> offsets{};
    /// The filtered resistance of each part. It is empty if the member is a single part.
    std::vector<Butterworth> resistances;
  };

  /// The rows of `integrals_`: the integral over time of a vertex's internal force times the
  /// resistance, that of its load, and both as they were at the peak deflection.
  enum Row : std::uint8_t { carried, applied, kept_carried, kept_applied, rows };

  /// Fills `distances_` for a member, and returns the largest distance.
  double find_distances(int body);
  void divide(int body, double span);
  void measure_parts(int body, const NodeArray& force, double phase, double elapsed);
  void integrate(int body, const NodeArray& force, double elapsed);
  std::vector<LoadedPoint> loaded_points(std::span<const int> member) const;

  const WatchedSolid<D>& solid_;
  const SupportRecord<D>& supports_;
  /// For each node: its distance from the nearest support.
  std::vector<double> distances_;
  NodeArray integrals_;
  ShearWatch<D> shears_;
  /// These are indexed by the first body of each member.
  std::vector<Sums> sums_;
  std::vector<Parts> parts_;
};

}  // namespace shardwave

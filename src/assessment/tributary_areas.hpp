/// Divides a flat member among its supports, as its yield lines do, and finds the shear that its
/// resistance gives on a section around each of them.
#pragma once

#include "assessment/checks.hpp"
#include "assessment/load_pattern.hpp"

namespace shardwave {

/// The part of a member that is nearer to one support, a line or a point, than to any other.
class TributaryArea {
 public:
  /// A small piece of an element.
  struct Cell {
    int body;
    int element;
    double area;
    /// The distance from the support, and the unit vector away from it.
    double distance;
    Point across;
  };

  /// The shear per unit length for a unit resistance, on the section at `distance` from the
  /// support. It is 0 if the area does not reach so far.
  double shear_at(double distance) const;
  /// The same shear at the face of the support. A point counts as a column as wide as `depth`.
  double shear_at_face(double depth) const;

  /// Whether the support is so compact that the shell would punch around all of it.
  bool is_column(double depth) const {
    return depth < reach() - width && length_at(depth) > 1.5 * length_at(0);
  }

  /// The cells that the section at a distance runs through.
  std::vector<Cell> cells_at(double distance) const;

  std::vector<Cell> cells;
  /// A point of the support.
  Point support{};
  /// The width of a cell.
  double width = 0;
  /// Its support takes this many times its share of the load, where that is more than its share.
  double overload = 1;
  /// The correction for where the load lies, and the distance of the section of `gain.inside`.
  ShearGain gain{};
  double inner_distance = HUGE_VAL;

 private:
  double area_beyond(double distance) const;
  double length_at(double distance) const;
  double reach() const;
};

std::vector<TributaryArea> find_tributary_areas(const Evidence& evidence,
                                                const ResistanceRecord& member);

}  // namespace shardwave

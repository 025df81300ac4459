/// The history of a body's vibration: whether it has peaked and rebounded, and where it will rest.
#pragma once

#include <optional>

#include "model/records.hpp"
#include "simulation/records/history.hpp"

namespace shardwave {

class OscillationRecord {
 public:
  /// The displacements of its most deflected point, and of its centre of mass.
  void add(double time, const Point& furthest, const Point& mean);

  /// The unit vector along the largest displacement, with the sign of the first large excursion.
  Point direction() const;

  /// The residual deflection: the mean along `direction` over the last cycle. It is unset until the
  /// body has either rebounded and turned again, or stopped.
  std::optional<double> residual() const;

  /// `load_end` is the time at which its load ended, or infinite.
  ResponseStage stage(double load_end) const;

  void serialize(const Archive& archive, const std::string& name);

 private:
  History furthest_;
  History mean_;
};

}  // namespace shardwave

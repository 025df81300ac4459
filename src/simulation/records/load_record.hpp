/// When the load on the bodies ends, and how far it can be trusted.
#pragma once

#include "loading/empirical/exposed_faces.hpp"
#include "simulation/records/history.hpp"

namespace shardwave {

struct LoadEnd {
  /// The time at which the load ended or became steady. It is infinite if that has not happened.
  double time = 0;
  /// A description of the load that is still to come.
  std::string to_come{};
  /// Whether the load never will end, because the gas was dropped while it still acted.
  bool cut_short = false;
  /// Whether the load is over, and has left no quasi-static pressure.
  bool has_faded = false;
};

class LoadRecord {
 public:
  /// Collective. `curves` is null unless the Kingery-Bulmash curves load the bodies. `spec` must
  /// outlive it.
  LoadRecord(const Case& spec, const BlastExposure* curves);

  /// Call this after each step with the gas.
  void measure(const Measurements& now);

  /// What the response of a body says of the forces that matter to it.
  struct Response {
    ResponseStage stage;
    /// The mean force that stopped the body at its peak deflection, in N.
    double force = 0;
  };
  LoadEnd end(double now, const std::map<int, Response>& responses) const;

  /// Whether the run is open-ended, and has a gas that only the bodies in the open still need.
  bool may_drop_gas() const { return may_drop_gas_ && dropped_after_ < 0; }
  /// Records that the gas has been dropped, and that its load ended at `load_end`.
  void drop_gas(double load_end) { dropped_after_ = load_end; }

  const std::vector<LoadDoubt>& doubts(int body) const { return doubts_[body]; }

  void serialize(const Archive& archive);

 private:
  /// The Kingery-Bulmash estimate of the gas's load on a body.
  struct EstimatedLoad {
    /// The time by which the last significant wave has passed it, and the duration of one wave.
    double passed = 0;
    double duration = 0;
    /// The time of the peak suction, and its force per unit of positive impulse, in 1/s.
    double suction_time = 0;
    double suction_rate = 0;
  };

  void note_prescribed_loads();
  void forecast_gas();
  /// The result's time is infinite if the gas still loads the body at `now`.
  LoadEnd gas_load_end(int body, double now, const Response& response) const;

  const Case& spec_;
  /// The end of the loads that are known in advance.
  LoadEnd known_end_;
  bool may_drop_gas_ = false;
  /// The end of the load when the gas was dropped. It is negative until then.
  double dropped_after_ = -1;
  /// These three have an entry for each body.
  std::vector<std::vector<LoadDoubt>> doubts_;
  std::vector<EstimatedLoad> forecasts_;
  std::vector<History> forces_;
};

}  // namespace shardwave

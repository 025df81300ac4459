/// When the load on the bodies ends, and how far it can be trusted.
#pragma once

#include "loading/empirical/exposed_faces.hpp"
#include "simulation/records/history.hpp"

namespace shardwave {

struct LoadEnd {
  /// When it ended, or turned steady; infinite if it has not.
  double time = 0;
  /// Why it has not.
  std::string to_come{};
  /// Whether it never will, since the gas was dropped while it still acted.
  bool cut_short = false;
  /// Whether it is over, and has left no pressure that lasts.
  bool has_faded = false;
};

class LoadRecord {
 public:
  /// Collective. `curves` is null unless they load the bodies. `spec` must outlive it.
  LoadRecord(const Case& spec, const BlastExposure* curves);

  /// After each step with the gas.
  void measure(const Measurements& now);

  /// What the response of a body says of the forces that matter to it.
  struct Response {
    ResponseStage stage;
    /// The mean force that stopped it at its peak.
    double force = 0;
  };
  LoadEnd end(double now, const std::map<int, Response>& responses) const;

  /// Whether the run is open-ended, and has a gas that only the bodies in the open still need.
  bool may_drop_gas() const { return may_drop_gas_ && dropped_after_ < 0; }
  /// From now on, the load is that which ended at this time.
  void drop_gas(double load_end) { dropped_after_ = load_end; }

  const std::vector<LoadDoubt>& doubts(int body) const { return doubts_[body]; }

  void serialize(const Archive& archive);

 private:
  /// What the curves predict of the gas's load on a body.
  struct Forecast {
    /// When the last wave that matters has passed it, and how long one lasts.
    double passed = 0;
    double duration = 0;
    /// When the suction is deepest, and its force then, for each unit of positive impulse.
    double suction_time = 0;
    double suction_rate = 0;
  };

  void note_prescribed_loads();
  void forecast_gas();
  /// Its time is infinite if the gas still loads it at `now`.
  LoadEnd gas_load_end(int body, double now, const Response& response) const;

  const Case& spec_;
  /// Of the loads that are known beforehand.
  LoadEnd known_end_;
  bool may_drop_gas_ = false;
  /// Negative until the gas is dropped.
  double dropped_after_ = -1;
  /// These three are for each body.
  std::vector<std::vector<LoadDoubt>> doubts_;
  std::vector<Forecast> forecasts_;
  std::vector<History> forces_;
};

}  // namespace shardwave

/// Decides for each body whether the negative phase of the empirical blast wave still acts on it.
///
/// Suction needs a closed face with still air behind it. Air flows through a body that has broken
/// open and around one that has come loose, so suction must not pull those back as if they were
/// walls.
#pragma once

#include "loading/empirical/exposed_faces.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

/// All members but `acts_on` are collective.
class SuctionWatch {
 public:
  /// Construct it at time 0. The solid and the faces must outlive it.
  SuctionWatch(const Case& spec, const SolidSolver<3>& solid, std::span<const ExposedFace> faces);

  /// Call this before the step that starts at `time`.
  void update(double time, double dt);
  bool acts_on(int body) const { return relieved_[body] == 0; }

  void serialize(const Archive& archive);

 private:
  void find_supports(const Case& spec);
  /// For each body, how many of `supported_` are still held.
  std::vector<double> count_holds() const;
  /// For each body, the share of its loaded area that is torn, or apart from its largest piece.
  std::vector<double> open_shares() const;

  const SolidSolver<3>& solid_;
  std::span<const ExposedFace> faces_;
  /// The time at which suction first arrives, and the time between two checks.
  double start_ = HUGE_VAL;
  double interval_ = HUGE_VAL;
  /// For each body: the axis that it is most loaded along, and this rank's nodes that its supports
  /// hold along that axis at time 0.
  std::vector<int> load_axes_;
  std::vector<std::vector<int>> supported_;
  std::vector<double> first_holds_;
  std::vector<double> first_open_shares_;
  /// For each body, 1 once suction has ended on it.
  std::vector<int> relieved_;
};

}  // namespace shardwave

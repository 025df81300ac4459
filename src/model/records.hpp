/// What a run has recorded of each body and connection, in SI. These are measurements, from which
/// the assessment draws its checks and its verdict.
#pragma once

#include "model/results.hpp"

namespace shardwave {

/// A way in which the load on a body may be too low.
struct LoadDoubt {
  /// It completes the sentence "The body cannot be checked: …".
  std::string cause;
  /// The real impulse and peak may be this many times those applied, or infinite with no bound.
  double impulse_factor = HUGE_VAL;
  double peak_factor = HUGE_VAL;
};

/// How far a body has come through its response.
struct ResponseStage {
  bool has_moved = false;
  /// Whether it has come back from its largest deflection, or has stopped there.
  bool has_peaked = false;
  /// Whether it has peaked since the load ended, or has shown since that no larger peak follows.
  bool has_peaked_unloaded = false;
  /// Whether it has also completed its rebound.
  bool has_rebounded = false;
  /// The time from its first motion to its first peak, in s.
  double rise_time = 0;
};

/// A node at which a member is supported.
struct SupportPoint {
  Point place{};
  /// A weight proportional to the support's reaction while the member resists most.
  double reaction_weight = 0;
  /// The radius of the column that it stands for, or 0.
  double radius = 0;
};

/// A vertex of a member off its supports, with the forces across the member there up to the time of
/// its peak deflection. Only their proportions from vertex to vertex have a meaning.
struct LoadedPoint {
  Point place{};
  /// The distance from the nearest support, in m.
  double distance = 0;
  double area = 0;
  /// The force that loads and ties have put on it, and the force that its elements have carried.
  double applied = 0;
  double carried = 0;
};

/// The resistance that a flat concrete shell has developed: the uniform static pressure that would
/// do the same virtual work as its internal forces.
struct ResistanceRecord {
  /// The peak resistance along the normal and against it, in Pa.
  std::array<double, 2> peaks{};
  /// The peak resistance of any part that is about a span wide, or 0 if the member is no wider.
  double local_peak = 0;
  /// The bodies that continue each other to make up the member, and all their supports.
  std::vector<int> bodies;
  std::vector<SupportPoint> supports;
  std::vector<LoadedPoint> points;
  /// For each of the body's elements near a support, the largest sustained shear that it has
  /// carried toward that support, in N/m, under a load along the normal and against it.
  std::vector<Vec<double, 2>> sustained_shears;
};

/// A node at which a shell or a beam is held or tied.
struct BracePoint {
  Point place{};
  /// A bit for each axis along which it is held.
  int axes = 0;
  /// The body to which it is tied there, or −1.
  int tied_to = -1;
  /// The sum of d dᵀ over the other unit vectors d along which it is held.
  Mat<double, 3> oblique{};
};

struct BodyRecord {
  double peak_deflection = 0;
  std::optional<double> residual_deflection;
  /// The peak support rotation, in radians. It is unset if the body has no span.
  std::optional<double> support_rotation;
  /// The length of the span that has that rotation.
  double span = 0;
  /// It is false if springs or oblique supports have only partly held it.
  bool has_clear_spans = true;
  /// The furthest that a node on such a support has moved, in m.
  double support_travel = 0;
  ResponseStage stage;
  /// Whether a support or a tie holds it, or it bears on something.
  bool is_held = false;
  /// Whether it bears on a support that cannot pull, and so is held differently on the rebound.
  bool bears_one_way = false;
  /// The unit vector along which the load first pushed it; zero if none has.
  Point first_push{};

  /// The share of its mass that has come away from its largest piece.
  double share_apart = 0;
  /// The area of its shells, or the length of its beams, that has torn.
  double torn = 0;
  /// The most that any node's damage has grown, and the largest plastic strain.
  double damage = 0;
  double plastic_strain = 0;
  /// The most energy that the time steps have made or lost in it, as a share of its own.
  double energy_error = 0;

  std::optional<ResistanceRecord> resistance;
  /// For a concrete shell, the largest shear in an element beside a support or a fold, in N/m.
  double element_shear = 0;
  /// For a beam, the largest sustained axial compression, as a mean over its length, in N.
  double compression = 0;
  /// For a beam, the largest sustained shear in any section, along its `up` and across that, in N.
  std::array<double, 2> shear{};
  /// A bit for each axis along which a fixed support holds some node of it.
  int held_axes = 0;
  std::vector<BracePoint> braces;
  /// For glass or a folded shell, the largest von Mises stress at each vertex of its mesh.
  std::vector<double> peak_stresses;
  /// For glass, the pieces that have left the frame, each as it was in the plane of the pane.
  std::vector<Fragment> loose_pieces;
  std::vector<LoadDoubt> load_doubts;
};

/// The record of a tie, or of the edges of a body that can fail.
struct ConnectionRecord {
  /// A link holds its strength up to this many times its yield stretch. That lets links share their
  /// load; otherwise the stiffest would fail first and unzip the rest at 60% of the capacity.
  static constexpr double ductility = 4;

  /// The indices of the two bodies. For edges, the second is −1.
  std::array<int, 2> bodies{};
  /// The force that all its links can carry, in N, or N/m for edges. It is infinite if it cannot
  /// fail.
  double capacity = HUGE_VAL;
  /// The largest stretch of any link, over that at which the link yields.
  double peak_stretch = 0;
  /// The share of its links that have failed.
  double share_lost = 0;
  /// The furthest that a link reaches from one body to the other.
  double offset = 0;
};

struct RunRecords {
  /// The records by the index of the body. Fixed bodies and the bars of solids have none.
  std::map<int, BodyRecord> bodies{};
  std::vector<ConnectionRecord> connections;
  /// Why the load is not yet over; empty if it is.
  std::string load_to_come;
  /// It is false in a run that resumed from a checkpoint that lacked some of these records.
  bool whole = true;
  /// The width of the gas's finest cells; 0 with no gas.
  double gas_cell = 0;
};

}  // namespace shardwave

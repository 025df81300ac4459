/// Records the load on each outer facet, shell and beam while a run goes on, for export.
///
/// A face's pressure is its force along its normal at time 0, over its area at time 0. So the
/// pressures on the undeformed mesh add up to the force that the body took.
#pragma once

#include <optional>

#include "model/body_loads.hpp"
#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class LoadRecorder {
 public:
  /// Collective. Both must outlive it.
  LoadRecorder(const Surface<D>& surface, const Nodes<D>& nodes);

  /// These add impulses to the step under way.
  void push_facet(std::size_t facet, const Point& impulse) {
    pending_[facet] += dot(impulse, weights_[facet]);
  }
  void push_patch(const Patch& patch, const Point& impulse);
  /// For the outer facets of one cell, from `first` to before `last`. `on_faces` has the impulse of
  /// the gas's pressure on each face, per area. The facets share what that leaves of `impulse`.
  void push_cell(std::size_t first, std::size_t last, const Vec<double, most_faces>& on_faces,
                 Point impulse);

  /// Adds the step's mean loads to the histories.
  void end_step(double start, double dt);

  /// Collective. The first rank gets it whole, and the others get an empty one. Unset if the run
  /// went on from a checkpoint that held no record.
  std::optional<BodyLoads> record() const;

  /// Collective. `is_saved` is false for a checkpoint from before loads were recorded.
  void serialize(const Archive& parent, bool is_saved);

 private:
  LoadChannel describe(std::size_t channel) const;
  /// The id of a channel's node, and a number that tells it from that node's other channels.
  std::pair<double, double> name_of(std::size_t channel) const;
  /// The channel of that name; −1 if there is none.
  std::ptrdiff_t channel_named(double id, double number) const;
  const Patch& patch_of(std::size_t channel) const;

  const Surface<D>& surface_;
  const Nodes<D>& nodes_;
  /// The outer facets have a channel each. Then each shell has one, and each beam three.
  std::vector<std::size_t> first_of_patch_;
  /// For each channel: its value is the dot product of this with the force.
  std::vector<Point> weights_;
  std::vector<double> pending_;
  std::vector<ThinnedHistory> histories_;
  /// The most samples that a history may keep.
  std::size_t capacity_ = 0;
  /// The end of the last step.
  double until_ = 0;
  bool is_whole_ = true;
};

}  // namespace shardwave

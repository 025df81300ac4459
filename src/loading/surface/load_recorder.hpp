/// Records the load on the facets while a run goes on, for export.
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
  /// Collective. `surface` and `nodes` must outlive it.
  LoadRecorder(const Surface<D>& surface, const Nodes<D>& nodes);

  /// These two add impulses to the step under way. Threads may push different cells at once.
  void push(const Facet& facet, const Point& impulse);
  /// Adds the impulse on all the facets of one cell of a solid. `on_faces` has the impulse of the
  /// gas's pressure on each face, per unit area. The facets share the rest of `impulse`.
  void push_cell(std::span<const Facet> facets, const Vec<double, most_faces>& on_faces,
                 Point impulse);
  /// Adds the step's mean loads to the histories.
  void end_step(double start, double dt);

  /// Collective. The first rank gets the whole record, and the others an empty one. It is unset if
  /// the run resumed from a checkpoint that held no record.
  std::optional<BodyLoads> record() const;

  /// Collective. `is_saved` is false for a checkpoint from before loads were recorded.
  void serialize(const Archive& parent, bool is_saved);

 private:
  /// One history. A face of a cell has one, the two sides of a shell share one, and a rod has one
  /// for each axis.
  struct Channel {
    const Facet* facet;
    /// Its value is the dot product of this with the force.
    Point weight;
    /// Gives the channels of all ranks one order.
    std::int64_t index = 0;
  };

  LoadChannel describe(const Channel& channel) const;
  /// The id of a channel's node, and a number that tells it from that node's other channels.
  std::pair<double, double> name_of(const Channel& channel) const;
  /// The index of the channel with that name, or −1 if there is none.
  std::ptrdiff_t channel_named(double id, double number) const;
  /// The index of the first channel of shells and beams.
  std::int64_t first_patch_index() const { return nodes_.total * most_faces; }

  const Surface<D>& surface_;
  const Nodes<D>& nodes_;
  std::vector<Channel> channels_;
  /// The index of each facet's first channel.
  std::vector<int> first_channels_;
  std::vector<double> pending_;
  std::vector<ThinnedHistory> histories_;
  /// The most samples that a history may keep.
  std::size_t capacity_ = 0;
  /// The end of the last step.
  double until_ = 0;
  bool is_whole_ = true;
};

}  // namespace shardwave

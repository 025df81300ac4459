#include "loading/surface/load_recorder.hpp"

#include "parallel/row_order.hpp"

namespace shardwave {
namespace {

Point over_its_square(const Point& area) { return (1 / max(dot(area, area), 1e-300)) * area; }

}  // namespace

template <int D>
LoadRecorder<D>::LoadRecorder(const Surface<D>& surface, const Nodes<D>& nodes)
    : surface_(surface), nodes_(nodes) {
  std::vector<RowOrder::Item> of_patches;
  for (const Facet& facet : surface.facets()) {
    first_channels_.push_back(static_cast<int>(channels_.size()));
    if (facet.kind == FacetKind::rod) {
      for (const Point& axis : plus_identity(Mat<double, 3>{}).entry)
        channels_.push_back({&facet, axis});
    } else if (facet.kind != FacetKind::shell_back) {
      channels_.push_back({&facet, -over_its_square(facet.area), facet.number});
    }
    const std::int64_t count = std::ssize(channels_) - first_channels_.back();
    if (facet.kind != FacetKind::cell_face && count > 0)
      of_patches.push_back({facet.number, count});
  }
  const RowOrder order(of_patches);
  auto channel = channels_.end();
  for (int n = static_cast<int>(of_patches.size()); n-- > 0;) {
    for (std::int64_t row = of_patches[n].rows; row-- > 0;)
      (--channel)->index = first_patch_index() + order.first_row(n) + row;
  }
  pending_.resize(channels_.size());
  histories_.resize(channels_.size());
  // The histories share 100 MB. One pulse with its suction takes about 48 samples.
  constexpr std::int64_t all_samples = 100'000'000 / sizeof(LoadSample);
  capacity_ =
      std::clamp<std::int64_t>(all_samples / (1 + sum_over_ranks(std::ssize(channels_))), 48, 1024);
}

template <int D>
void LoadRecorder<D>::push(const Facet& facet, const Point& impulse) {
  const int first = first_channels_[surface_.index_of(facet)];
  for (int n = first; n < first + (facet.kind == FacetKind::rod ? 3 : 1); ++n)
    pending_[n] += dot(impulse, channels_[n].weight);
}

template <int D>
void LoadRecorder<D>::push_cell(std::span<const Facet> facets,
                                const Vec<double, most_faces>& on_faces, Point impulse) {
  for (const Facet& facet : facets) impulse += on_faces[facet.face] * facet.area;
  for (const Facet& facet : facets) {
    const int n = first_channels_[surface_.index_of(facet)];
    const double rest = dot(impulse, channels_[n].weight);
    pending_[n] += on_faces[facet.face] + rest;
    impulse += rest * facet.area;
  }
}

template <int D>
void LoadRecorder<D>::end_step(double start, double dt) {
  until_ = start + dt;
  const double rate = 1 / dt;
  parallel_for_each(std::ssize(histories_), [&](int n) {
    histories_[n].add_step(start, dt, rate * std::exchange(pending_[n], 0), capacity_);
  });
}

template <int D>
LoadChannel LoadRecorder<D>::describe(const Channel& channel) const {
  LoadChannel found;
  found.direction = over_its_square(channel.weight);
  found.corners = surface_.outline(nodes_, *channel.facet, true);
  found.index = channel.index;
  found.body = channel.facet->body;
  found.is_beam = channel.facet->kind == FacetKind::rod ? 1 : 0;
  return found;
}

template <int D>
std::optional<BodyLoads> LoadRecorder<D>::record() const {
  if (!is_whole_) return std::nullopt;
  BodyLoads own;
  for (std::size_t n = 0; n < histories_.size(); ++n) {
    const std::vector<LoadSample> samples = histories_[n].samples_until(until_);
    if (samples.empty() && channels_[n].index < first_patch_index()) continue;
    own.channels.emplace_back(describe(channels_[n])).samples = std::ssize(samples);
    own.samples.insert(own.samples.end(), samples.begin(), samples.end());
  }
  if (rank_count() == 1) return own;
  own = {on_first_rank(own.channels), on_first_rank(own.samples)};
  std::vector<std::pair<LoadChannel, std::span<const LoadSample>>> parts;
  std::size_t first = 0;
  for (const LoadChannel& channel : own.channels) {
    parts.emplace_back(channel, std::span(own.samples).subspan(first, channel.samples));
    first += channel.samples;
  }
  std::ranges::sort(parts, {}, [](const auto& part) { return part.first.index; });
  BodyLoads whole;
  for (const auto& [channel, samples] : parts) {
    whole.channels.push_back(channel);
    whole.samples.insert(whole.samples.end(), samples.begin(), samples.end());
  }
  return whole;
}

template <int D>
std::pair<double, double> LoadRecorder<D>::name_of(const Channel& channel) const {
  const std::int64_t beyond = channel.index - first_patch_index();
  return {nodes_.id[channel.facet->nodes[0]],
          beyond < 0 ? channel.facet->face : most_faces + beyond};
}

template <int D>
std::ptrdiff_t LoadRecorder<D>::channel_named(double id, double number) const {
  const double index = number < most_faces
                           ? id * most_faces + number
                           : static_cast<double>(first_patch_index()) + number - most_faces;
  const auto index_of = [](const Channel& own) { return static_cast<double>(own.index); };
  const auto found = std::ranges::lower_bound(channels_, index, {}, index_of);
  return found != channels_.end() && index_of(*found) == index ? found - channels_.begin() : -1;
}

template <int D>
void LoadRecorder<D>::serialize(const Archive& parent, bool is_saved) {
  if (!is_saved) {
    is_whole_ = false;
    return;
  }
  const Archive archive = parent.part("body_loads", 1);
  archive.value("whole", is_whole_);
  archive.value("until", until_);
  // `values_of(history)` gives what is saved of one, and `restore(history, value)` takes it back.
  const auto table = [&](const char* name, Columns columns, const auto& values_of,
                         const auto& restore) {
    struct Row {
      double id;
      double number;
      std::decay_t<decltype(values_of(histories_[0])[0])> value;
    };
    columns.insert(columns.begin(), {{"id"}, {"number"}});
    if (!archive.reading()) {
      return archive.put<Row>(name, columns, [&](const auto& add) {
        for (std::size_t n = 0; n < histories_.size(); ++n) {
          const auto [id, number] = name_of(channels_[n]);
          for (const auto& value : values_of(histories_[n])) add({id, number, value});
        }
      });
    }
    archive.take<Row>(name, columns, [&](const std::vector<Row>& rows) {
      for (const Row& row : nodes_.to_owners(archive, name, rows)) {
        const std::ptrdiff_t channel = channel_named(row.id, row.number);
        archive.require(channel >= 0, name);
        restore(histories_[channel], row.value);
      }
    });
  };
  table(
      "states",
      {{"latest", 3}, {"kept", 2}, {"slopes", 2}, {"impulse"}, {"peak"}, {"least_tolerance"}},
      [](const ThinnedHistory& own) { return std::span(&own.state, own.kept.empty() ? 0 : 1); },
      [](ThinnedHistory& own, const ThinnedHistory::State& state) { own.state = state; });
  table(
      "samples", {{"time"}, {"value"}, {"impulse"}},
      [](const ThinnedHistory& own) { return std::span(own.kept); },
      [](ThinnedHistory& own, const LoadSample& sample) {
        own.kept.insert(std::ranges::upper_bound(own.kept, sample.time, {}, &LoadSample::time),
                        sample);
      });
}

template class LoadRecorder<2>;
template class LoadRecorder<3>;

}  // namespace shardwave

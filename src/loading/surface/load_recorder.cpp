#include "loading/surface/load_recorder.hpp"

namespace shardwave {
namespace {

Point over_its_square(const Point& area) { return (1 / max(dot(area, area), 1e-300)) * area; }

template <class T>
std::vector<T> on_first_rank(const std::vector<T>& own) {
  return concatenated(
      deliver<T>([&](int rank) { return std::span(own).first(rank == 0 ? own.size() : 0); }));
}

}  // namespace

template <int D>
LoadRecorder<D>::LoadRecorder(const Surface<D>& surface, const Nodes<D>& nodes)
    : surface_(surface), nodes_(nodes) {
  for (const Facet& facet : surface.outer_facets())
    weights_.push_back(-over_its_square(facet.area));
  for (const Patch& patch : surface.patches().list) {
    first_of_patch_.push_back(weights_.size());
    if (patch.is_beam()) {
      weights_.insert(weights_.end(), {Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}});
    } else {
      weights_.push_back(-over_its_square(area_vector(corners_of(
          patch, [&](int i) { return resized<3>(nodes.reference.template vec<D>(i)); }))));
    }
  }
  pending_.resize(weights_.size());
  histories_.resize(weights_.size());
  // The histories share 100 MB. One pulse with its suction takes about 48 samples.
  constexpr std::int64_t all_samples = 100'000'000 / sizeof(LoadSample);
  capacity_ =
      std::clamp<std::int64_t>(all_samples / (1 + sum_over_ranks(std::ssize(weights_))), 48, 1024);
}

template <int D>
void LoadRecorder<D>::push_patch(const Patch& patch, const Point& impulse) {
  const std::size_t first = first_of_patch_[&patch - surface_.patches().list.data()];
  for (std::size_t n = first; n < first + (patch.is_beam() ? 3 : 1); ++n)
    pending_[n] += dot(impulse, weights_[n]);
}

template <int D>
void LoadRecorder<D>::push_cell(std::size_t first, std::size_t last,
                                const Vec<double, most_faces>& on_faces, Point impulse) {
  const std::vector<Facet>& facets = surface_.outer_facets();
  for (std::size_t n = first; n < last; ++n) impulse += on_faces[facets[n].face] * facets[n].area;
  for (std::size_t n = first; n < last; ++n) {
    const double rest = dot(impulse, weights_[n]);
    pending_[n] += on_faces[facets[n].face] + rest;
    impulse += rest * facets[n].area;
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
const Patch& LoadRecorder<D>::patch_of(std::size_t channel) const {
  const auto next = std::ranges::upper_bound(first_of_patch_, channel);
  return surface_.patches().list[next - first_of_patch_.begin() - 1];
}

template <int D>
LoadChannel LoadRecorder<D>::describe(std::size_t channel) const {
  const auto start_of = [&](int i) { return resized<3>(nodes_.reference.template vec<D>(i)); };
  const std::vector<Facet>& facets = surface_.outer_facets();
  LoadChannel found;
  found.direction = over_its_square(weights_[channel]);
  if (channel >= facets.size()) {
    const Patch& patch = patch_of(channel);
    found.corners = corners_of(patch, start_of);
    found.index = nodes_.total * most_faces + static_cast<std::int64_t>(channel - facets.size());
    found.body = patch.body;
    found.is_beam = patch.is_beam() ? 1 : 0;
    return found;
  }
  const Facet& facet = facets[channel];
  const CellCorners around = surface_.corners(nodes_, facet.node, plus_identity(Mat<double, D>{}));
  const std::array<int, 4> order = corners_of_face(facet.face, D);
  for (int c = 0; c < 4; ++c)
    found.corners[c] = start_of(facet.node) + around[order[D == 2 ? std::min(c, 1) : c]];
  if (D == 3 && dot(area_vector(found.corners), facet.area) < 0)
    std::ranges::reverse(found.corners);
  found.index = nodes_.id[facet.node] * most_faces + facet.face;
  found.body = surface_.body_of(facet.node);
  return found;
}

template <int D>
std::optional<BodyLoads> LoadRecorder<D>::record() const {
  if (!is_whole_) return std::nullopt;
  BodyLoads own;
  for (std::size_t n = 0; n < histories_.size(); ++n) {
    const std::vector<LoadSample> samples = histories_[n].samples_until(until_);
    if (samples.empty() && n < surface_.outer_facets().size()) continue;
    own.channels.emplace_back(describe(n)).samples = std::ssize(samples);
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

/// The first rank has all shells and beams, so their channels are numbered alike on any division.
template <int D>
std::pair<double, double> LoadRecorder<D>::name_of(std::size_t channel) const {
  const std::vector<Facet>& facets = surface_.outer_facets();
  if (channel < facets.size()) return {nodes_.id[facets[channel].node], facets[channel].face};
  return {nodes_.id[patch_of(channel).nodes[0]], most_faces + channel - facets.size()};
}

template <int D>
std::ptrdiff_t LoadRecorder<D>::channel_named(double id, double number) const {
  const std::vector<Facet>& facets = surface_.outer_facets();
  if (number >= most_faces) {
    const double channel = static_cast<double>(facets.size()) + number - most_faces;
    return channel < static_cast<double>(histories_.size()) ? static_cast<std::ptrdiff_t>(channel)
                                                            : -1;
  }
  const auto name = [](const Facet& facet) {
    return std::pair<int, double>(facet.node, facet.face);
  };
  const std::pair wanted(nodes_.slot_of(static_cast<std::int64_t>(id)), number);
  const auto found = std::ranges::lower_bound(facets, wanted, {}, name);
  return found != facets.end() && name(*found) == wanted ? found - facets.begin() : -1;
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
          const auto [id, number] = name_of(n);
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

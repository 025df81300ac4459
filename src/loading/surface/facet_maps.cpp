#include "loading/surface/facet_maps.hpp"

#include "gas/finite_volume/kernels.hpp"
#include "parallel/row_order.hpp"

namespace shardwave {
namespace {

struct FacetRow {
  /// The facet's position in the order of a frame.
  std::int64_t index;
  std::array<std::array<float, 3>, 4> corners;
  Vec<float, 4> values;
  std::int32_t obstacle;
  std::int32_t body;
};

/// Sorts the rows by index, and gives each rank an equal share of the `total`.
void sort_rows(std::vector<FacetRow>& rows, std::int64_t total) {
  rows = route(rows, [&](const FacetRow& row) { return even_owner(total, row.index); });
  std::ranges::sort(rows, {}, &FacetRow::index);
}

/// The new rows follow those that the frame has on all ranks.
void append_rows(SurfaceFrame& frame, std::vector<FacetRow> rows) {
  const Share before = share_of(std::ssize(frame.pressure));
  const Share added = share_of(std::ssize(rows));
  for (std::int64_t n = 0; n < std::ssize(rows); ++n)
    rows[n].index = before.total + added.begin + n;
  for (std::int64_t n = 0; n < std::ssize(frame.pressure); ++n) {
    rows.push_back({before.begin + n,
                    {},
                    {frame.pressure[n], frame.peak_overpressure[n], frame.positive_impulse[n],
                     frame.arrival_time[n]},
                    frame.obstacle[n],
                    frame.body[n]});
    std::copy_n(&frame.corners[n * frame.corners_each], frame.corners_each,
                rows.back().corners.begin());
  }
  sort_rows(rows, before.total + added.total);
  SurfaceFrame merged;
  merged.corners_each = frame.corners_each;
  for (const FacetRow& row : rows) {
    merged.corners.insert(merged.corners.end(), row.corners.begin(),
                          row.corners.begin() + frame.corners_each);
    merged.pressure.push_back(row.values[0]);
    merged.peak_overpressure.push_back(row.values[1]);
    merged.positive_impulse.push_back(row.values[2]);
    merged.arrival_time.push_back(row.values[3]);
    merged.obstacle.push_back(row.obstacle);
    merged.body.push_back(row.body);
  }
  frame = std::move(merged);
}

}  // namespace

template <int D>
void FacetMaps<D>::record(const Facet& facet, double overpressure, double time, double dt) {
  // A rise below this share of a later one is a precursor, and does not set the arrival time.
  constexpr double precursor = 0.05;
  Exposure& own = records_[surface_.index_of(facet)];
  const bool rising = own.first_peak == own.peak && own.overpressure >= 0.9 * own.peak;
  if (overpressure > own.peak && (rising || own.first_peak < precursor * overpressure)) {
    own.arrival += (time - dt - own.arrival) * (1 - own.first_peak / overpressure);
    own.first_peak = overpressure;
  }
  own.overpressure = overpressure;
  own.peak = max(own.peak, overpressure);
  own.impulse += dt * max(overpressure, 0);
}

template <int D>
void FacetMaps<D>::add_to(SurfaceFrame& frame, const Nodes<D>& nodes) const {
  std::vector<FacetRow> rows(records_.size());
  parallel_for_each(std::ssize(rows), [&](int n) {
    const Facet& facet = surface_.facets()[n];
    const Exposure& own = records_[n];
    const double arrival = own.peak > faintest_arrival * ambient_ ? own.arrival : no_arrival;
    // A rod is left out, since it has no single pressure to show.
    rows[n] = {facet.kind == FacetKind::rod ? -1 : facet.number,
               {},
               converted<float>(
                   Vec<double, 4>{ambient_ + own.overpressure, own.peak, own.impulse, arrival}),
               -1,
               facet.body};
    const std::array<Point, 4> at = surface_.outline(nodes, facet, false);
    const Point lift = facet.lift * unit_vector(area_vector(at));
    for (int c = 0; c < frame.corners_each; ++c)
      std::ranges::copy(converted<float>(at[c] + lift).entry, rows[n].corners[c].begin());
  });
  std::erase_if(rows, [](const FacetRow& row) { return row.index < 0; });
  const double end = max_over_ranks(rows.empty() ? 1 : static_cast<double>(rows.back().index + 1));
  sort_rows(rows, static_cast<std::int64_t>(end));
  append_rows(frame, std::move(rows));
}

template <int D>
void FacetMaps<D>::serialize(const Archive& archive, const Nodes<D>& nodes) {
  struct Row {
    double id;
    double face;
    Exposure exposure;
  };
  // The faces of cells are saved by their nodes, and the sides of shells by their order.
  const std::span<const Facet> all = surface_.facets();
  const auto facets = all.first(std::ranges::count(all, FacetKind::cell_face, &Facet::kind));
  const Columns columns{{"id"},      {"face"},    {"overpressure"}, {"peak"},
                        {"impulse"}, {"arrival"}, {"first_peak"}};
  if (surface_.has_patches()) {
    std::vector<RowOrder::Item> items;
    for (const Facet& facet : all.subspan(facets.size()))
      items.push_back({facet.number, facet.kind == FacetKind::rod ? 0 : 1});
    RowOrder(items).serialize(archive, "shell_faces", Columns(columns.begin() + 2, columns.end()),
                              [&](int n, int /*row*/, int k) -> double& {
                                constexpr std::array parts{&Exposure::overpressure, &Exposure::peak,
                                                           &Exposure::impulse, &Exposure::arrival,
                                                           &Exposure::first_peak};
                                return records_[facets.size() + n].*parts[k];
                              });
  }
  if (!archive.reading()) {
    return archive.put<Row>("facets", columns, [&](const auto& add) {
      for (std::size_t n = 0; n < facets.size(); ++n)
        add({1.0 * nodes.id[facets[n].nodes[0]], 1.0 * facets[n].face, records_[n]});
    });
  }
  archive.take<Row>("facets", columns, [&](const std::vector<Row>& rows) {
    const auto name = [](const Facet& facet) {
      return std::pair<int, double>(facet.nodes[0], facet.face);
    };
    for (const Row& row : nodes.to_owners(archive, "facets", rows)) {
      const std::pair wanted(nodes.slot_of(row.id), row.face);
      const auto found = std::ranges::lower_bound(facets, wanted, {}, name);
      archive.require(found != facets.end() && name(*found) == wanted, "facets");
      records_[found - facets.begin()] = row.exposure;
    }
  });
}

template class FacetMaps<2>;
template class FacetMaps<3>;

}  // namespace shardwave

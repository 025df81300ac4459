#include "results/series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "results/folder.hpp"
#include "results/vtk_file.hpp"

namespace shardwave {
namespace {

/// Calls visit(name, values) on each single-precision field.
template <class Visit>
void for_each_field(const GasFrame& gas, const Visit& visit) {
  visit("pressure", gas.pressure);
  visit("density", gas.density);
  visit("temperature", gas.temperature);
  visit("velocity", gas.velocity);
  visit("peak_overpressure", gas.peak_overpressure);
  visit("positive_impulse", gas.positive_impulse);
}

template <class Visit>
void for_each_field(const SolidFrame& solid, const Visit& visit) {
  visit("displacement", solid.displacement);
  visit("velocity", solid.velocity);
  visit("spacing", solid.spacing);
  visit("damage", solid.damage);
  visit("plastic_strain", solid.plastic_strain);
  visit("stress", solid.stress);
  visit("von_mises", solid.von_mises);
  visit("thickness", solid.thickness);
  visit("crack_width", solid.crack_width);
  visit("back_crack_width", solid.back_crack_width);
  visit("crushing", solid.crushing);
  visit("bar_strain", solid.bar_strain);
}

template <class Visit>
void for_each_field(const SurfaceFrame& surface, const Visit& visit) {
  visit("pressure", surface.pressure);
  visit("peak_overpressure", surface.peak_overpressure);
  visit("positive_impulse", surface.positive_impulse);
  visit("arrival_time", surface.arrival_time);
}

template <class Visit>
void for_each_field(const Frame& frame, const Visit& visit) {
  if (frame.gas) for_each_field(*frame.gas, visit);
  if (frame.solid) for_each_field(*frame.solid, visit);
  if (frame.surface) for_each_field(*frame.surface, visit);
}

template <class Number, class Tuple>
bool holds_only_finite(const std::vector<Tuple>& values) {
  const auto* numbers = reinterpret_cast<const Number*>(values.data());
  const std::size_t count = values.size() * components_of<Number, Tuple>;
  int bad = 0;
#pragma omp simd reduction(| : bad)
  for (std::size_t index = 0; index < count; ++index) {
    bad |= !(std::abs(numbers[index]) <= std::numeric_limits<Number>::max());
  }
  return bad == 0;
}

bool is_finite_frame(const Frame& frame) {
  bool finite = !frame.solid || holds_only_finite<double>(frame.solid->position);
  for_each_field(frame, [&](const char*, const auto& values) {
    finite = finite && holds_only_finite<float>(values);
  });
  return finite;
}

template <class Part>
std::string add_vtk_fields(VtkWriter& file, const Part& part, const Share& share) {
  std::string elements;
  for_each_field(part, [&](const char* name, const auto& values) {
    // A field that is not recorded is empty, as is every field of a rank with no points.
    if (on_any_rank(!values.empty())) elements.insert(0, file.add<float>(name, values, share));
  });
  return elements;
}

void write_gas_frame(const std::filesystem::path& path, const GasFrame& gas) {
  VtkWriter file;
  std::string coordinates;
  std::string extent;
  for (int axis = 0; axis < 3; ++axis) {
    coordinates += file.add<double>(std::string(1, "xyz"[axis]), gas.coordinates[axis]);
    extent += fmt::format("{}0 {}", axis > 0 ? " " : "", gas.coordinates[axis].size() - 1);
  }
  const std::string fields = add_vtk_fields(file, gas, share_of(std::ssize(gas.pressure)));
  file.write(path, "RectilinearGrid",
             fmt::format("<RectilinearGrid WholeExtent=\"{0}\">\n<Piece Extent=\"{0}\">\n"
                         "<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n{1}</PointData>\n"
                         "<Coordinates>\n{2}</Coordinates>\n</Piece>\n</RectilinearGrid>\n",
                         extent, fields, coordinates));
}

constexpr std::uint8_t vtk_vertex = 1;
constexpr std::uint8_t vtk_line = 3;
constexpr std::uint8_t vtk_triangle = 5;
constexpr std::uint8_t vtk_quad = 9;

/// This rank's cells of an unstructured grid.
class GridCells {
 public:
  void add(std::span<const std::int32_t> points) {
    constexpr std::array by_count{vtk_vertex, vtk_line, vtk_triangle, vtk_quad};
    connectivity_.insert(connectivity_.end(), points.begin(), points.end());
    offsets_.push_back(static_cast<std::int32_t>(connectivity_.size()));
    types_.push_back(by_count.at(points.size() - 1));
  }

  /// The XML lists the arrays from the last to the first. meshio renumbers their offsets in place,
  /// and in any other order may take a new offset for an old one.
  void write(VtkWriter& file, const std::filesystem::path& path, std::int64_t point_count,
             const std::string& data, const std::string& points) {
    const Share corners = share_of(std::ssize(connectivity_));
    const Share own = share_of(std::ssize(types_));
    for (std::int32_t& offset : offsets_) offset += static_cast<std::int32_t>(corners.begin);
    std::string cells = file.add<std::int32_t>("connectivity", connectivity_, corners);
    cells.insert(0, file.add<std::int32_t>("offsets", offsets_, own));
    cells.insert(0, file.add<std::uint8_t>("types", types_, own));
    file.write(
        path, "UnstructuredGrid",
        fmt::format("<UnstructuredGrid>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n"
                    "<Cells>\n{}</Cells>\n{}<Points>\n{}</Points>\n</Piece>\n</UnstructuredGrid>\n",
                    point_count, own.total, cells, data, points));
  }

 private:
  std::vector<std::int32_t> connectivity_;
  std::vector<std::int32_t> offsets_;
  std::vector<std::uint8_t> types_;
};

void write_solid_frame(const std::filesystem::path& path, const SolidFrame& solid) {
  const Share share = share_of(std::ssize(solid.position));
  VtkWriter file;
  const std::string points = file.add<double>("position", solid.position, share);
  std::string fields = add_vtk_fields(file, solid, share);
  fields.insert(0, file.add<std::int32_t>("body", solid.body, share));
  GridCells cells;
  for (const auto& nodes : solid.elements)
    cells.add(std::span(nodes).first(std::ranges::find(nodes, nodes[3]) - nodes.begin() + 1));
  for (std::int64_t n = share.begin; n < share.end; ++n) {
    if (solid.thickness.empty() || solid.thickness[n - share.begin] == 0)
      cells.add(std::array{static_cast<std::int32_t>(n)});
  }
  cells.write(
      file, path, share.total,
      fmt::format("<PointData Scalars=\"damage\" Vectors=\"velocity\">\n{}</PointData>\n", fields),
      points);
}

void write_surface_frame(const std::filesystem::path& path, const SurfaceFrame& surface) {
  const Share share = share_of(std::ssize(surface.pressure));
  const Share corners = share_of(std::ssize(surface.corners));
  GridCells cells;
  for (auto n = static_cast<std::int32_t>(corners.begin); n < corners.end;
       n += surface.corners_each) {
    const std::array own{n, n + 1, n + 2, n + 3};
    cells.add(std::span(own).first(surface.corners_each));
  }
  VtkWriter file;
  const std::string points = file.add<float>("position", surface.corners, corners);
  std::string fields;
  for_each_field(surface, [&](const char* name, const auto& values) {
    fields.insert(0, file.add<float>(name, values, share));
  });
  fields.insert(0, file.add<std::int32_t>("body", surface.body, share));
  fields.insert(0, file.add<std::int32_t>("obstacle", surface.obstacle, share));
  cells.write(file, path, corners.total,
              fmt::format("<CellData Scalars=\"peak_overpressure\">\n{}</CellData>\n", fields),
              points);
}

void write_series_index(const std::filesystem::path& path, const std::vector<double>& times,
                        std::string (*frame_name)(int)) {
  std::string entries;
  for (int index = 0; index < std::ssize(times); ++index) {
    entries +=
        fmt::format("<DataSet timestep=\"{}\" file=\"{}\"/>\n", times[index], frame_name(index));
  }
  replace_file(path, {"<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                      "<Collection>\n",
                      entries, "</Collection>\n</VTKFile>\n"});
}

}  // namespace

double SeriesMark::last_time() const {
  return std::max(times.empty() ? -1 : times.back(),
                  skipped_times.empty() ? -1 : skipped_times.back());
}

std::vector<std::string> SeriesMark::files(const Case& spec, int first) const {
  std::vector<std::string> names;
  for (int index = first; index < std::ssize(times); ++index) {
    if (spec.gas) names.push_back(result_file::gas_frame(index));
    if (!spec.bodies.empty()) names.push_back(result_file::solid_frame(index));
    if (has_surface_maps(spec)) names.push_back(result_file::surface_frame(index));
  }
  return names;
}

FrameSeries::FrameSeries(const Case& spec, std::filesystem::path folder, SeriesMark from)
    : spec_(spec),
      folder_(std::move(folder)),
      mark_(std::move(from)),
      synced_frames_(static_cast<int>(times().size())),
      published_(times().empty()) {}

void FrameSeries::append(const Frame& frame) {
  if (on_any_rank(!is_finite_frame(frame))) {
    mark_.skipped_times.push_back(frame.time);
    return;
  }
  const int index = static_cast<int>(times().size());
  if (index == 0 && rank_index() == 0) make_folder(folder_ / result_file::frames_folder);
  if (frame.gas) write_gas_frame(folder_ / result_file::gas_frame(index), *frame.gas);
  if (frame.solid) write_solid_frame(folder_ / result_file::solid_frame(index), *frame.solid);
  if (frame.surface)
    write_surface_frame(folder_ / result_file::surface_frame(index), *frame.surface);
  mark_.times.push_back(frame.time);
  published_ = false;
}

void FrameSeries::publish() {
  if (std::exchange(published_, true) || rank_index() != 0) return;
  if (spec_.gas) {
    write_series_index(folder_ / result_file::gas_series, times(), result_file::gas_frame);
  }
  if (!spec_.bodies.empty()) {
    write_series_index(folder_ / result_file::solid_series, times(), result_file::solid_frame);
  }
  if (has_surface_maps(spec_))
    write_series_index(folder_ / result_file::surface_series, times(), result_file::surface_frame);
}

void FrameSeries::sync() {
  if (synced_frames_ == std::ssize(times())) return;
  // The first rank renames the frames, so the others wait for that.
  wait_for_ranks();
  for (const std::string& name : mark_.files(spec_, synced_frames_)) sync_to_disk(folder_ / name);
  if (rank_index() == 0) sync_to_disk(folder_ / result_file::frames_folder);
  synced_frames_ = static_cast<int>(times().size());
}

void FrameSeries::warn_of_skipped_frames(std::vector<std::string>& warnings) const {
  if (mark_.skipped_times.empty()) return;
  warnings.push_back(
      fmt::format("the series lacks {} frame(s) with values that were not finite, from {:.6g} s",
                  mark_.skipped_times.size(), mark_.skipped_times.front()));
}

std::size_t frame_bytes(const Frame& frame) {
  std::size_t bytes = 0;
  const auto count = [&](const char*, const auto& values) {
    bytes += std::span(values).size_bytes();
  };
  for_each_field(frame, count);
  if (frame.surface) count("position", frame.surface->corners);
  if (frame.solid) {
    count("position", frame.solid->position);
    count("body", frame.solid->body);
  }
  return bytes;
}

}  // namespace shardwave

/// The file is in VTK's XML format, with no grid. Its field data are the members of BodyLoads.
#include "results/load_file.hpp"

#include <fmt/core.h>

#include "model/errors.hpp"
#include "results/vtk_file.hpp"

namespace shardwave {
namespace {

struct ChannelGeometry {
  std::array<Point, 4> corners;
  Point direction;
};

/// A channel's body, whether it belongs to a beam, and its number of samples.
using ChannelCounts = std::array<std::int64_t, 3>;

template <class Number, class Tuple>
std::string add_field(VtkWriter& file, const char* name, const std::vector<Tuple>& values) {
  const Share share = share_of(std::ssize(values));
  std::string element = file.add<Number>(name, values, share);
  return element.insert(element.rfind("/>"), fmt::format(" NumberOfTuples=\"{}\"", share.total));
}

}  // namespace

void write_load_file(const std::filesystem::path& path, const BodyLoads& record) {
  std::vector<ChannelGeometry> geometry;
  std::vector<ChannelCounts> counts;
  for (const LoadChannel& channel : record.channels) {
    geometry.push_back({channel.corners, channel.direction});
    counts.push_back({channel.body, channel.is_beam, channel.samples});
  }
  const std::vector<double> last_arrival(rank_index() == 0 ? 1 : 0, record.last_arrival);
  VtkWriter file;
  std::string xml = "<UnstructuredGrid>\n<FieldData>\n";
  xml += add_field<double>(file, "geometry", geometry);
  xml += add_field<std::int64_t>(file, "counts", counts);
  xml += add_field<double>(file, "samples", record.samples);
  xml += add_field<double>(file, "last_arrival", last_arrival);
  xml += "</FieldData>\n<Piece NumberOfPoints=\"0\" NumberOfCells=\"0\">\n<Points/>\n<Cells/>\n";
  file.write(path, "UnstructuredGrid", xml + "</Piece>\n</UnstructuredGrid>\n");
}

BodyLoads read_load_file(const std::filesystem::path& path) {
  const auto require = [&](bool fits) {
    if (!fits)
      throw OutputError("cannot read " + path.string() + ": its arrays do not fit each other");
  };
  const VtkReader file(path);
  const auto geometry = file.array<ChannelGeometry>("geometry");
  const auto counts = file.array<ChannelCounts>("counts");
  const auto samples = file.array<LoadSample>("samples");
  const auto last_arrival = file.array<double>("last_arrival");
  require(geometry.size() == counts.size() && last_arrival.size() == 1);
  BodyLoads record{{}, {samples.begin(), samples.end()}, last_arrival[0]};
  std::int64_t left = std::ssize(samples);
  for (std::int64_t n = 0; n < std::ssize(counts); ++n) {
    const auto [body, is_beam, count] = counts[n];
    require(count >= 0 && count <= left);
    left -= count;
    record.channels.push_back(
        {geometry[n].corners, geometry[n].direction, n, body, is_beam, count});
  }
  return record;
}

}  // namespace shardwave

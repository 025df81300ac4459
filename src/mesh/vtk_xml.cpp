/// VTK's XML unstructured grids: text, base 64 or raw, inline or appended, plain or in zlib blocks.
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <pugixml.hpp>

#include "mesh/readers.hpp"
#include "mesh/vtk_grid.hpp"
#include "model/available_memory.hpp"
#include "text/base64.hpp"
#include "text/limits.hpp"

namespace shardwave {
namespace {

/// Supplies the bytes of an array, raw or from base64. Some writers pad the base64 after the
/// array's header, and others only at its end.
class ByteSource {
 public:
  ByteSource(std::string_view data, bool base64, const FilePlace& place)
      : rest_(data), base64_(base64), place_(place) {}

  std::string take(double count) {
    if (count > static_cast<double>(rest_.size() + pending_.size())) cut_off();
    const auto size = static_cast<std::size_t>(count);
    if (!base64_) {
      pending_ = rest_.substr(0, size);
      rest_.remove_prefix(size);
    }
    while (pending_.size() < size) decode_more(size - pending_.size());
    std::string bytes = pending_.substr(0, size);
    pending_.erase(0, size);
    return bytes;
  }

 private:
  [[noreturn]] void cut_off() const {
    place_.fail("this array is shorter than its header says; is the file cut off?");
  }

  /// Decodes enough groups of four digits for `count` more bytes, or up to the next padded group.
  void decode_more(std::size_t count) {
    const std::size_t wanted = (count + 2) / 3 * 4;
    std::string digits;
    while (digits.size() < wanted && !(digits.ends_with('=') && digits.size() % 4 == 0)) {
      if (rest_.empty()) cut_off();
      if (static_cast<unsigned char>(rest_.front()) > ' ') digits += rest_.front();
      rest_.remove_prefix(1);
    }
    const std::optional<std::string> bytes = decode_base64(digits);
    if (!bytes) place_.fail("this array is not in base 64");
    pending_ += *bytes;
  }

  std::string_view rest_;
  bool base64_;
  FilePlace place_;
  std::string pending_;
};

class XmlVtkReader {
 public:
  XmlVtkReader(std::string bytes, const std::string& file_name)
      : bytes_(std::move(bytes)), file_name_(file_name) {
    // Raw appended data is not XML, so it is cut out first.
    const std::size_t start = bytes_.find("<AppendedData");
    const std::size_t mark = bytes_.find('_', bytes_.find('>', start));
    if (mark == std::string::npos) {
      text_ = decode_mesh_text(bytes_, file_name);
    } else {
      if (bytes_.rfind("</AppendedData>") == std::string::npos)
        FilePlace{&file_name, std::ssize(bytes_), true}.fail("the file is cut off");
      text_ = decode_mesh_text(bytes_.substr(0, mark), file_name) + "</AppendedData></VTKFile>";
      appended_ = std::string_view(bytes_).substr(mark + 1);
    }
    const pugi::xml_parse_result result =
        document_.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!result) {
      place_at(result.offset)
          .fail(fmt::format("the XML is broken, or cut off: {}", result.description()));
    }
    root_ = document_.child("VTKFile");
  }

  VtkGrid read() {
    const pugi::xml_node piece = root_.child("UnstructuredGrid").child("Piece");
    if (!piece) place_at(0).fail("this is no VTK unstructured grid; save it as one, in one file");
    if (const pugi::xml_node second = piece.next_sibling("Piece"))
      place_of(second).fail("the grid has several pieces; merge them, and their points");
    const auto named = [&](const char* name) {
      return read_array(piece.child("Cells").find_child_by_attribute("DataArray", "Name", name),
                        piece, name);
    };
    VtkGrid grid{read_array(piece.child("Points").child("DataArray"), piece, "points"),
                 named("connectivity"),
                 named("offsets"),
                 named("types"),
                 read_labels(piece.child("CellData")),
                 read_labels(piece.child("PointData"))};
    if (grid.points.values.size() != 3 * piece.attribute("NumberOfPoints").as_ullong() ||
        grid.ends.values.size() != piece.attribute("NumberOfCells").as_ullong())
      place_of(piece).fail("the arrays do not hold as many points and cells as this line says");
    return grid;
  }

 private:
  FilePlace place_at(std::ptrdiff_t offset) const {
    const auto end = text_.begin() + std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text_));
    return {&file_name_, 1 + std::count(text_.begin(), end, '\n')};
  }
  FilePlace place_of(pugi::xml_node node) const { return place_at(node.offset_debug()); }

  std::endian byte_order() const {
    const std::string_view order = root_.attribute("byte_order").value();
    return order == "BigEndian" ? std::endian::big : std::endian::little;
  }

  std::string unpack(ByteSource source, const FilePlace& place) const {
    const NumberType count{
        NumberType::Kind::unsigned_integer,
        NumberType::named(root_.attribute("header_type").as_string("UInt32"), place).bytes};
    const auto counts = [&](double n) {
      return count.decode(source.take(n * static_cast<double>(count.bytes)), byte_order());
    };
    const std::string_view compressor = root_.attribute("compressor").value();
    if (compressor.empty()) return source.take(counts(1)[0]);
    if (compressor != "vtkZLibDataCompressor")
      place.fail(fmt::format("{:.40} is not supported; save the file with zlib", compressor));
    const std::vector<double> header = counts(3);  // blocks, the size of each, and of the last
    const double room = std::min<double>(input_limit::mesh_bytes, available_memory() / 16);
    std::string bytes;
    const std::vector<double> sizes = counts(header[0]);
    for (const double& size : sizes) {
      const double whole = &size == &sizes.back() && header[2] > 0 ? header[2] : header[1];
      const std::string packed = source.take(size);
      // Deflate compresses by at most 1,032 to 1.
      if (whole > 1032 * size || whole + static_cast<double>(bytes.size()) > room)
        place.fail("this array is damaged, or too large once it is unpacked");
      const std::size_t start = bytes.size();
      auto length = static_cast<uLongf>(whole);
      bytes.resize(start + length);
      if (uncompress(reinterpret_cast<Bytef*>(bytes.data() + start), &length,
                     reinterpret_cast<const Bytef*>(packed.data()), packed.size()) != Z_OK ||
          start + length != bytes.size())
        place.fail("this array is damaged: it cannot be unpacked");
    }
    return bytes;
  }

  VtkArray read_text(pugi::xml_node node) const {
    VtkArray array{{}, place_of(node), {}};
    for (const pugi::xml_node text : node.children()) {
      if (text.type() != pugi::node_pcdata) continue;
      FilePlace place = place_of(text);
      for (std::string_view rest = text.value(); !rest.empty(); ++place.position) {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        for (const std::string_view field : split_words(line)) {
          array.values.push_back(place.real(field));
          array.lines.push_back(place.position);
        }
      }
    }
    return array;
  }

  VtkArray read_array(pugi::xml_node node, pugi::xml_node parent, std::string_view name) const {
    if (!node) place_of(parent).fail(fmt::format("the array of {} is missing", name));
    const std::string_view format = node.attribute("format").as_string("ascii");
    if (format == "ascii") return read_text(node);
    const FilePlace place = place_of(node);
    std::string_view data = node.child_value();
    bool base64 = true;
    if (format == "appended") {
      data = appended_.substr(
          std::min<std::size_t>(node.attribute("offset").as_ullong(), appended_.size()));
      base64 = std::string_view(root_.child("AppendedData").attribute("encoding").value()) != "raw";
    }
    return {NumberType::named(node.attribute("type").value(), place)
                .decode(unpack({data, base64, place}, place), byte_order()),
            place,
            {}};
  }

  std::map<std::string, VtkArray> read_labels(pugi::xml_node data) const {
    std::map<std::string, VtkArray> labels;
    for (const pugi::xml_node node : data.children("DataArray")) {
      const std::string_view type = node.attribute("type").value();
      if (!type.starts_with("Int") && !type.starts_with("UInt")) continue;
      if (node.attribute("NumberOfComponents").as_int(1) != 1) continue;
      if (labels.size() == most_label_arrays) break;
      labels[node.attribute("Name").value()] = read_array(node, data, "");
    }
    return labels;
  }

  /// The number of label arrays is limited, since any number of them may point at the same appended
  /// bytes.
  static constexpr std::size_t most_label_arrays = 256;

  std::string bytes_;
  const std::string& file_name_;
  std::string text_;
  std::string_view appended_;
  pugi::xml_document document_;
  pugi::xml_node root_;
};

}  // namespace

Mesh read_xml_vtk(const std::filesystem::path& path, MeshTarget target) {
  const std::string name = path.string();
  return XmlVtkReader(read_mesh_bytes(path), name).read().to_cells(target);
}

}  // namespace shardwave

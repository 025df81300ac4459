/// STL surfaces, text and binary.

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "mesh/closed_surface.hpp"
#include "mesh/readers.hpp"
#include "mesh/source.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

constexpr std::size_t stl_header_bytes = 84;
constexpr std::size_t stl_facet_bytes = 50;

std::uint32_t little_endian_at(std::string_view bytes, std::size_t at) {
  std::uint32_t word = 0;
  for (int k = 3; k >= 0; --k) word = word << 8 | static_cast<unsigned char>(bytes[at + k]);
  return word;
}

/// A binary file may also start with "solid". So a file is binary if its facet count matches its
/// size, or if it has zero bytes and is not text in UTF-16 or UTF-32.
bool is_binary_stl(std::string_view bytes) {
  if (bytes.size() < stl_header_bytes) return false;
  if (bytes.size() == stl_header_bytes + stl_facet_bytes * little_endian_at(bytes, 80)) return true;
  std::string letters = lower_case(bytes.substr(0, 4096));
  return std::erase(letters, '\0') > 0 && letters.find("vertex") == std::string::npos;
}

std::vector<FileFacet> read_binary_facets(std::string_view bytes, const std::string& name) {
  const std::size_t declared = little_endian_at(bytes, 80);
  const std::size_t present = (bytes.size() - stl_header_bytes) / stl_facet_bytes;
  if (present != declared) {
    FilePlace{&name, std::ssize(bytes), true}.fail(
        fmt::format("the file is {}: it declares {} triangles, and holds {}",
                    present < declared ? "cut off" : "damaged", declared, present));
  }
  std::vector<FileFacet> facets(present);
  std::size_t at = stl_header_bytes;
  for (FileFacet& facet : facets) {
    facet.place = {&name, static_cast<std::int64_t>(at), true};
    for (int k = 0; k < 9; ++k) {
      const auto value = std::bit_cast<float>(little_endian_at(bytes, at + 12 + 4 * k));
      facet.corners[k / 3][k % 3] = facet.place.bounded(value);
    }
    at += stl_facet_bytes;
  }
  return facets;
}

std::vector<FileFacet> read_text_facets(LineSource& lines) {
  std::vector<FileFacet> facets;
  std::size_t corners = 3;
  bool ended = false;
  while (lines.next()) {
    const auto words = split_words(lines.line());
    if (words.empty()) continue;
    const FilePlace& place = lines.place();
    const std::string word = lower_case(words[0]);
    ended = word == "endsolid" || (word == "end" && words.size() > 1);
    if (word == "vertex") {
      if (corners == 3) place.fail("a facet has three vertices, and this is one more");
      if (words.size() != 4) place.fail("a vertex needs three coordinates; is the file cut off?");
      facets.back().corners[corners++] =
          make_vec<3>([&](int k) { return place.real(words[k + 1]); });
    } else if (word == "facet" || word == "endfacet" || ended) {
      if (corners != 3) place.fail("the facet before this has fewer than three vertices");
      if (word != "facet") continue;
      facets.push_back({{}, place});
      corners = 0;
    } else if (word != "solid" && word != "outer" && word != "endloop" && word != "color") {
      place.fail(fmt::format("\"{:.40}\" is no word of an STL file; is it cut off?", words[0]));
    }
  }
  if (!ended) lines.place().fail("the file is cut off: it does not finish with endsolid");
  return facets;
}

}  // namespace

Mesh read_stl(const std::filesystem::path& path, SurfaceUse use) {
  const std::string name = path.string();
  if (const std::string bytes = read_mesh_bytes(path); is_binary_stl(bytes)) {
    return closed_surface(read_binary_facets(bytes, name), {&name, 0, true}, use);
  }
  LineSource lines(path);
  return closed_surface(read_text_facets(lines), {&name, 1}, use);
}

}  // namespace shardwave

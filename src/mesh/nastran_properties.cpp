#include "mesh/nastran_properties.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

class NastranProperty {
 public:
  explicit NastranProperty(const BulkEntry& entry)
      : entry_(entry), property_{std::to_string(entry.integer(0)), entry.place} {}

  ElementMesh::Property read(bool has_materials) {
    const std::string& name = entry_.name;
    if (name == "pshell") {
      read_shell();
      if (has_materials) check_shell_materials();
    } else if (name == "pcomp" || name == "pcompg") {
      read_laminate();
    } else if (name == "pbarl" || name == "pbeaml") {
      read_library_section();
    } else if (name == "psolid") {
      if (is_listed(entry_.text(6), "pfluid ffluid poro"))
        mark(FeatureKind::mechanics, "FCTN", "a fluid");
    } else if (name == "prod" || name == "ptube") {
      check_added_mass(name == "prod" ? 5 : 4);
    } else if (name == "plplane" || name == "pplane") {
      property_.mark(FeatureKind::bending, upper_case(name) + " (a plane element)");
    } else {
      if (name == "pbar" || name == "pbeam" || name == "pbcomp")
        check_added_mass(name == "pbar" ? 6 : 7);
      property_.mark(FeatureKind::section, upper_case(name) + " (a section of no standard shape)");
    }
    return std::move(property_);
  }

 private:
  void mark(FeatureKind kind, std::string_view field, std::string_view meaning) {
    property_.mark(kind, fmt::format("{:.40} of {} ({})", field, upper_case(entry_.name), meaning));
  }

  void check_added_mass(std::size_t field) {
    if (entry_.is_set(field)) mark(FeatureKind::mechanics, "NSM", "non-structural mass");
  }

  void read_shell() {
    property_.set_thickness(entry_.real(2));
    // A ratio of 0 is taken as a blank field, since some preprocessors write blanks as 0.
    if (entry_.is_set(4) && abs(entry_.real(4) - 1) > 1e-3)
      mark(FeatureKind::bending, "12I/T^3", "a bending stiffness unlike that of a solid plate");
    // Both 5/6 and 1 are usual for a solid plate.
    if (entry_.is_set(6) && (entry_.real(6) < 0.8 || entry_.real(6) > 1))
      mark(FeatureKind::bending, "TS/T", "a shear stiffness unlike that of a solid plate");
    check_added_mass(7);
    if (entry_.is_set(10)) mark(FeatureKind::bending, "MID4", "membrane-bending coupling");
  }

  void check_shell_materials() {
    if (!entry_.is_set(3) || entry_.text(3) == "-1") {
      mark(FeatureKind::bending, entry_.is_set(3) ? "MID2 = -1" : "a blank MID2",
           "a membrane, with no bending stiffness");
    } else if (entry_.text(3) != entry_.text(1) ||
               (entry_.is_set(5) && entry_.text(5) != entry_.text(1))) {
      mark(FeatureKind::thickness, "a MID2 or MID3 other than MID1", "a sandwich");
    }
  }

  void read_laminate() {
    property_.mark(FeatureKind::thickness, upper_case(entry_.name) + " (a laminate)");
    check_added_mass(2);
    const bool global = entry_.name == "pcompg";
    double total = 0;
    double ply = 0;
    for (std::size_t first = 8; first < entry_.fields.size(); first += global ? 8 : 4) {
      if (!entry_.has(first) && !entry_.has(first + 1) && !entry_.has(first + 2)) continue;
      ply = entry_.real(first + (global ? 2 : 1), ply);
      total += entry_.text(7) == "sym" ? 2 * ply : ply;
    }
    const std::optional<double> bottom = parse_real(entry_.text(1));
    if (entry_.has(1) && (!bottom || abs(*bottom + total / 2) > 0.01 * total))
      mark(FeatureKind::bending, "Z0", "a shell's offset");
    if (entry_.text(7) == "mem") mark(FeatureKind::bending, "LAM = MEM", "a membrane");
  }

  /// Returns the mean of the sizes at the two ends of a PBEAML. Returns nothing if it tapers too
  /// much for one section.
  std::optional<std::vector<double>> read_sizes(std::size_t count) {
    // With this ratio between the ends, the mean size is within 10% of either.
    constexpr double most_taper = 1.2;
    std::vector<double> start(count);
    for (std::size_t k = 0; k < count; ++k) start[k] = entry_.real(8 + k);
    check_added_mass(8 + count);
    std::vector<double> mean = start;
    // Each further station has SO, X/XB, the sizes and NSM. The last is end B.
    for (std::size_t at = 9 + count; entry_.is_set(at, count + 3); at += count + 3) {
      for (std::size_t k = 0; k < count; ++k) {
        const double size = entry_.real(at + 2 + k, start[k]);
        if (max(size, start[k]) > most_taper * min(size, start[k])) return std::nullopt;
        mean[k] = (start[k] + size) / 2;
      }
      check_added_mass(at + 2 + count);
    }
    return mean;
  }

  void read_library_section() {
    constexpr std::pair<std::string_view, std::size_t> size_counts[] = {
        {"rod", 1},  {"bar tube tube2", 2},
        {"hexa", 3}, {"box chan chan1 chan2 cross h hat i1 l t t1 t2 z", 4},
        {"hat1", 5}, {"i box1", 6},
        {"dbox", 10}};
    const std::string shape = entry_.text(3);
    const auto* row = std::ranges::find_if(
        size_counts, [&](const auto& known) { return is_listed(shape, known.first); });
    if (entry_.has(2) && !entry_.text(2).starts_with("mscbml"))
      return mark(FeatureKind::section, "GROUP", "a library of sections");
    if (row != std::end(size_counts)) {
      const auto sizes = read_sizes(row->second);
      if (!sizes) return mark(FeatureKind::section, "end B", "a taper of over 20% in one element");
      property_.section = section_of(shape, *sizes);
    }
    if (!property_.section) {
      mark(FeatureKind::section, "TYPE = " + upper_case(shape),
           "a section other than a bar, a rod, a tube or a symmetric I");
    }
  }

  static std::optional<BeamSection> section_of(const std::string& shape,
                                               const std::vector<double>& size) {
    const double diameter = 2 * size[0];
    if (shape == "bar") return {{SectionType::rectangle, size[0], size[1]}};
    if (shape == "rod") return {{SectionType::circle, diameter, diameter}};
    if (shape == "tube") return {{SectionType::tube, diameter, diameter, size[0] - size[1]}};
    if (shape == "tube2") return {{SectionType::tube, diameter, diameter, size[1]}};
    if (shape == "i" && size[1] == size[2] && size[4] == size[5])
      return {{SectionType::i, size[1], size[0], size[3], size[4]}};
    return std::nullopt;
  }

  const BulkEntry& entry_;
  ElementMesh::Property property_;
};

}  // namespace

bool is_nastran_property(const std::string& name) {
  return is_listed(name,
                   "pshell pcomp pcompg pbarl pbeaml pbar pbeam pbcomp pbrsect pbmsect prod ptube "
                   "psolid plplane pplane");
}

ElementMesh::Property read_nastran_property(const BulkEntry& entry, bool has_materials) {
  return NastranProperty(entry).read(has_materials);
}

}  // namespace shardwave

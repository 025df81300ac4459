#include "mesh/abaqus_sections.hpp"

#include <fmt/format.h>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// Parameters that concern only the material, the integration rule or the output.
constexpr std::string_view harmless_section_parameters =
    "elset material section orientation controls poisson temperature sectionintegration "
    "stackdirection thicknessmodulus dependencies zero lumped rotaryinertia layup symmetric order "
    "refnode";

constexpr FeatureNames shell_parameters[] = {
    {"composite smearalllayers", "a laminate", FeatureKind::thickness},
    {"nodalthickness shellthickness", "a thickness that varies", FeatureKind::thickness},
    {"offset", "a shell's offset", FeatureKind::bending},
    {"membraneonly bendingonly", "a part of a shell's stiffness", FeatureKind::bending},
    {"density", "added mass"}};

constexpr FeatureNames beam_parameters[] = {
    {"offset1 offset2", "an offset", FeatureKind::offset},
    {"nodalthickness taper", "a section that varies", FeatureKind::section},
    {"pinned", "hinges", FeatureKind::bending}};

class AbaqusSection {
 public:
  AbaqusSection(AbaqusDeck& deck, const AbaqusKeyword& keyword, const std::string& prefix)
      : deck_(deck), keyword_(keyword), property_{prefix + keyword.label("elset"), keyword.place} {}

  ElementMesh::Property read(int dimension) {
    if (keyword_.name.starts_with("shell")) {
      read_shell();
    } else if (keyword_.name == "solidsection") {
      read_solid(dimension);
    } else if (keyword_.name == "membranesection") {
      property_.mark(FeatureKind::bending, keyword_.title + " (no bending stiffness)");
    } else {
      read_beam();
    }
    if (!parameter_.empty()) {
      property_.section.reset();
      for (const FeatureKind kind : {FeatureKind::thickness, FeatureKind::section})
        mark(kind, parameter_, "a parameter");
    }
    return std::move(property_);
  }

 private:
  void mark(FeatureKind kind, const std::string& part, std::string_view meaning) {
    property_.mark(kind,
                   fmt::format("{:.40} of {} ({})", upper_case(part), keyword_.title, meaning));
  }

  /// A parameter whose value is 0 has no effect.
  void check_parameters(std::span<const FeatureNames> features) {
    for (const auto& [name, value] : keyword_.parameters) {
      if (name.empty() || is_listed(name, harmless_section_parameters) || parse_real(value) == 0)
        continue;
      if (const FeatureNames* feature = find_feature(name, features)) {
        mark(feature->kind, name, feature->meaning);
      } else if (name != "density") {  // That of a beam is its material's.
        mark(FeatureKind::mechanics, name, "a parameter that may change mass or stiffness");
      }
    }
  }

  /// A parameter, such as <thickness>, counts as 0 and leaves the size for the case to give.
  std::vector<double> numbers_in(const CsvRow& fields) {
    std::vector<double> values;
    values.reserve(fields.size());
    for (const std::string_view field : fields) {
      if (field.starts_with('<')) parameter_ = field;
      values.push_back(field.empty() || field.starts_with('<') ? 0 : deck_.place().real(field));
    }
    return values;
  }

  void read_shell() {
    check_parameters(shell_parameters);
    if (keyword_.has("composite") || keyword_.has("nodalthickness") ||
        keyword_.has("shellthickness"))
      return;
    const bool general = keyword_.name == "shellgeneralsection";
    if (general && !keyword_.has("material"))
      return mark(FeatureKind::thickness, "the data", "a matrix of stiffness");
    std::vector<double> values = numbers_in(deck_.next_data());
    values.resize(2);
    property_.set_thickness(values[0]);
    if (!general && values[1] == 1) mark(FeatureKind::bending, "1 integration point", "a membrane");
  }

  void read_solid(int dimension) {
    check_parameters({});
    // A feature of this kind concerns only the lines of the set, which are trusses.
    property_.mark(FeatureKind::section, keyword_.title + " (a truss, which takes no moment)");
    const CsvRow fields = deck_.next_data();
    if (dimension == 2 && !fields.empty())
      property_.set_thickness(parse_real(fields[0]).value_or(0));
  }

  void read_beam() {
    check_parameters(beam_parameters);
    const std::string shape = keyword_.has("section") ? keyword_.label("section") : "general";
    if (shape != "meshed") {
      const std::vector<double> sizes = numbers_in(deck_.next_data());
      read_shape(shape, sizes);
      // Further lines have the rest of an outline's segments, or the other end of a taper.
      double lines = keyword_.has("taper") ? 1 : 0;
      if (shape == "arbitrary" && !sizes.empty()) lines = sizes[0] - 1;
      while (lines > 0 && !deck_.next_data().empty()) --lines;
    }
    if (!property_.section) {
      mark(FeatureKind::section, "section=" + shape,
           "a section other than a rectangle, a circle, a pipe or a symmetric I");
    }
    read_first_axis();
  }

  void read_shape(const std::string& shape, std::vector<double> size) {
    const bool one_size = size.size() < 2 || size[1] == 0;
    size.resize(7);
    std::optional<BeamSection>& section = property_.section;
    if (shape == "rect") section = {SectionType::rectangle, size[0], size[1]};
    // Abaqus gives a circle's radius, and CalculiX the two diameters of an ellipse.
    if (shape == "circ" && one_size) section = {SectionType::circle, 2 * size[0], 2 * size[0]};
    if (shape == "circ" && size[0] == size[1]) section = {SectionType::circle, size[0], size[0]};
    if (shape == "pipe" || shape == "thickpipe")
      section = {SectionType::tube, 2 * size[0], 2 * size[0], size[1]};
    if (shape != "i" || size[2] != size[3] || size[4] != size[5]) return;
    section = {SectionType::i, size[2], size[1], size[6], size[4]};
    if (abs(size[0] - size[1] / 2) > 0.01 * size[1])
      mark(FeatureKind::offset, "the distance l", "an offset of the I section from its nodes");
  }

  /// The first axis lies along the width. A blank line stands for the default, and is followed by
  /// counts of integration points or by moduli; in a double-spaced file, by the direction cosines.
  void read_first_axis() {
    std::vector<double> axis = numbers_in(deck_.next_data());
    if (deck_.follows_blank_line() && (axis.size() < 2 || min(axis[0], axis[1]) > 1)) axis.clear();
    axis.resize(3);
    property_.up = {axis[0], axis[1], axis[2]};
    if (property_.up == Point{}) property_.up = {0, 0, -1};
  }

  AbaqusDeck& deck_;
  const AbaqusKeyword& keyword_;
  ElementMesh::Property property_;
  std::string parameter_;
};

}  // namespace

bool is_abaqus_section(const std::string& keyword) {
  return is_listed(keyword,
                   "shellsection shellgeneralsection membranesection solidsection beamsection "
                   "beamgeneralsection framesection");
}

ElementMesh::Property read_abaqus_section(AbaqusDeck& deck, const AbaqusKeyword& keyword,
                                          const std::string& prefix, int dimension) {
  return AbaqusSection(deck, keyword, prefix).read(dimension);
}

}  // namespace shardwave

#include "mesh/dyna_sections.hpp"

#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// The eight fields of a card. One that is blank, or that is no number, counts as 0.
struct SectionCard {
  SectionCard(DynaCard card, std::size_t first_number) : place(card.place()) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      const std::string_view text = card.text(10);
      const std::optional<double> value = parse_real(text);
      values[k] = place.bounded(value.value_or(0));
      if (!value && k >= first_number && unread.empty()) unread = text;
    }
  }

  double operator[](std::size_t k) const { return values[k]; }
  /// Returns field k, or an earlier field if field k is blank.
  double or_else(std::size_t k, std::size_t earlier) const {
    return values[values[k] != 0 ? k : earlier];
  }
  bool is_among(std::size_t k, std::initializer_list<double> choices) const {
    return std::ranges::count(choices, values[k]) > 0;
  }

  FilePlace place;
  std::array<double, 8> values{};
  /// The first field that should be a number and is not, such as a parameter with no plain value.
  std::string unread;
};

/// Returns whether both cards hold numbers alone.
bool check_numbers(const SectionCard& head, const SectionCard& size, FeatureKind kind,
                   const char* keyword, ElementMesh::Property& property) {
  const SectionCard& card = head.unread.empty() ? size : head;
  if (card.unread.empty()) return true;
  property.features.push_back(
      {kind, fmt::format("\"{:.40}\" in {} (no plain number)", card.unread, keyword), card.place});
  return false;
}

/// The cards have SECID, ELFORM, SHRF, NIP, PROPT, QR/IRID and ICOMP; and T1 to T4, NLOC and MAREA.
ElementMesh::Property dyna_shell_section(const SectionCard& head, const SectionCard& size) {
  ElementMesh::Property property{"", size.place};
  const auto mark = [&](const SectionCard& card, FeatureKind kind, const std::string& field,
                        const char* meaning) {
    property.features.push_back(
        {kind, fmt::format("{} of *SECTION_SHELL ({})", field, meaning), card.place});
  };
  if (check_numbers(head, size, FeatureKind::thickness, "*SECTION_SHELL", property))
    property.thickness = {size[0], size.or_else(1, 0), size.or_else(2, 0), size.or_else(3, 0)};
  if (!head.is_among(
          1, {0, 1, 2, 3, 4, 6, 7, 8, 10, 11, 16, -16, 17, 18, 20, 21, 23, 24, 25, 26, 27, 30})) {
    mark(head, FeatureKind::bending, fmt::format("ELFORM = {:g}", head[1]),
         head.is_among(1, {5, 9}) ? "a membrane" : "no ordinary shell");
  }
  if (head[3] == 1) mark(head, FeatureKind::bending, "NIP = 1", "a membrane");
  if (head[5] < 0) mark(head, FeatureKind::thickness, "IRID", "layers of its own");
  if (size[4] != 0) mark(size, FeatureKind::bending, "NLOC", "a shell's offset");
  if (size[5] != 0) mark(size, FeatureKind::mechanics, "MAREA", "non-structural mass");
  return property;
}

/// The cards have SECID, ELFORM, SHRF, QR/IRID, CST, SCOOR and NSM; and TS1, TS2, TT1, TT2, NSLOC
/// and NTLOC. LS-DYNA integrates a tapered beam at its middle, so the mean sizes count.
ElementMesh::Property dyna_beam_section(const SectionCard& head, const SectionCard& size) {
  ElementMesh::Property property{"", size.place};
  const auto mark = [&](const SectionCard& card, FeatureKind kind, const std::string& field,
                        const char* meaning) {
    property.features.push_back(
        {kind, fmt::format("{} of *SECTION_BEAM ({})", field, meaning), card.place});
  };
  if (head[6] != 0) mark(head, FeatureKind::mechanics, "NSM", "non-structural mass");
  if (!head.is_among(1, {0, 1, 4, 5, 11})) {
    mark(head, FeatureKind::section, fmt::format("ELFORM = {:g}", head[1]),
         head[1] == 3   ? "a truss, which takes no moment"
         : head[1] == 6 ? "a spring or a cable"
                        : "a section of no standard shape");
    return property;
  }
  if (size[4] != 0 || size[5] != 0) mark(size, FeatureKind::offset, "NSLOC or NTLOC", "an offset");
  if (head[3] < 0 || head[4] > 1) {
    mark(head, FeatureKind::section, "IRID or CST", "a section of no standard shape");
  } else if (check_numbers(head, size, FeatureKind::section, "*SECTION_BEAM", property) &&
             size[0] != 0) {
    const double outer = (size[0] + size.or_else(1, 0)) / 2;
    const double other = (size[2] + size.or_else(3, 2)) / 2;
    property.section = head[4] == 0
                           ? BeamSection{SectionType::rectangle, other, outer}
                           : BeamSection{other > 0 ? SectionType::tube : SectionType::circle, outer,
                                         outer, (outer - other) / 2};
  }
  return property;
}

/// Names the section's formulation if it is unsupported. Returns null for plain Lagrangian
/// material.
const char* unsupported_formulation(const std::string& keyword, const SectionCard& head) {
  const bool solid = keyword.starts_with("section_solid");
  if (is_listed(keyword, "section_ale* section_solid_ale*") ||
      (solid && head.is_among(1, {5, 6, 7, 11, 12})))
    return "ALE or Eulerian";
  if (solid && head.is_among(1, {8, 14})) return "acoustic";
  return keyword.starts_with("section_shell") && head.is_among(1, {14, 15}) ? "axisymmetric"
                                                                            : nullptr;
}

/// How many cards follow the second of a section.
int further_cards(const std::string& keyword, const SectionCard& head) {
  constexpr double most_points = 1000;
  if (keyword.starts_with("section_beam")) return head[1] == 12 ? 1 : 0;
  const int options = is_listed(keyword, "section_shell section_shell_title") ? 0 : 1;
  // With ICOMP = 1, each point through the thickness has an angle, eight to a card.
  return options +
         (head[6] == 1 ? (static_cast<int>(std::clamp(head[3], 1.0, most_points)) + 7) / 8 : 0);
}

}  // namespace

void DynaSections::read(const std::string& keyword, const NextCard& next) {
  if (!is_listed(keyword, "section_shell* section_beam* section_ale* section_solid*")) return;
  const bool shell = keyword.starts_with("section_shell");
  while (!keyword.ends_with("_title") || next()) {
    std::optional<DynaCard> first = next();
    while (first && first->finished()) first = next();
    if (!first) return;
    const SectionCard head(*first, 1);
    const std::string id = lower_case(first->text(10));
    if (const char* kind = unsupported_formulation(keyword, head)) {
      unsupported_.try_emplace(id, head.place,
                               fmt::format("formulation {:g}, which is {}", head[1], kind));
    }
    ElementMesh::Property& property = properties_[id] = {"", head.place};
    if (is_listed(keyword, "section_solid section_solid_title")) {
      if (head.is_among(1, {19, 20, 21, 22})) {
        property.mark(FeatureKind::mechanics,
                      fmt::format("ELFORM = {:g} of *SECTION_SOLID (a cohesive layer)", head[1]));
      }
    } else if (keyword.starts_with("section_beam_aisc")) {
      property.mark(FeatureKind::section, "*SECTION_BEAM_AISC (a section from a library)");
      if (!next()) return;
    } else {
      // The options of a solid add cards that cannot be told from a further section's.
      const auto second = shell || keyword.starts_with("section_beam") ? next() : std::nullopt;
      if (!second) return;
      const SectionCard size(*second, 0);
      property = shell ? dyna_shell_section(head, size) : dyna_beam_section(head, size);
      for (int left = further_cards(keyword, head); left > 0; --left) next();
    }
  }
}

void DynaSections::apply(const std::map<std::int64_t, std::string>& section_of_part,
                         ElementMesh& mesh) const {
  for (const auto& [part, section] : section_of_part) {
    if (!mesh.element_sets.contains(std::to_string(part))) continue;
    if (const auto found = unsupported_.find(section); found != unsupported_.end()) {
      found->second.first.fail(
          fmt::format("part {} has element {}. That is not supported; keep only the structure's "
                      "solid or plane elements",
                      part, found->second.second));
    }
    if (const auto found = properties_.find(section); found != properties_.end())
      mesh.properties.emplace_back(found->second).set = std::to_string(part);
  }
}

}  // namespace shardwave

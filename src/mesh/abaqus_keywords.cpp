#include "mesh/abaqus_keywords.hpp"

#include <fmt/format.h>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

/// Keywords that make or move nodes and elements.
constexpr std::string_view abaqus_generators =
    "ngen nfill ncopy nmap elgen elcopy import symmetricmodelgeneration imperfection "
    "parametershapevariation";

/// Each starts a block of options that describe a material, a contact law or a fluid.
constexpr std::string_view abaqus_behaviours =
    "material surfaceinteraction connectorbehavior gasketbehavior fluidbehavior";

constexpr std::string_view harmless_abaqus_keywords =
    // These are headings, controls and output requests.
    "heading preprint parameter* physicalconstants restart sectioncontrols constraintcontrols "
    "hourglassstiffness sectionpoints filter timepoints integratedoutputsection unitsystem output "
    "nodeoutput elementoutput nodeprint elprint nodefile elfile adaptivemesh* step endstep system "
    "static dynamic frequency buckle controls designvariables valuesatinfinity "
    // These are axes, surfaces, contact, loads and initial states.
    "orientation transform* distribution* surface surfaceproperty* surfacesmoothing "
    "surfacebehavior "
    "contact* clearance friction amplitude initialconditions cload dload dsload temperature film* "
    "incidentwave* conwep* undex* acousticwave* fluidcavity fluidexchange* fluidinflator* "
    // These are options of materials.
    "density elastic plastic expansion damping conductivity specificheat depvar usermaterial "
    // These are properties of elements that are themselves unsupported.
    "mass rotaryinertia spring dashpot gap connectorsection surfacesection";

/// Keywords that modify the section before them.
constexpr FeatureNames abaqus_section_options[] = {
    {"rebarlayer", "reinforcement", FeatureKind::rebar},
    {"transverseshearstiffness", "a shear stiffness of its own", FeatureKind::bending},
    {"beamsectionoffset centroid", "an offset", FeatureKind::offset},
    {"shearcenter", "a shear centre off the axis", FeatureKind::section},
    {"beamaddedinertia beamfluidinertia", "added mass"}};

constexpr FeatureNames abaqus_features[] = {
    {"nonstructuralmass massadjust", "added mass"},
    {"rigidbody", "a rigid body"},
    {"release", "a hinge", FeatureKind::bending},
    {"rebar", "reinforcement", FeatureKind::rebar},
    {"tie cohesivebehavior", "a tie", FeatureKind::tie},
    {"mpc equation coupling kinematic* distributing* shelltosolidcoupling cyclicsymmetrymodel",
     "a multipoint constraint"},
    {"fastener*", "a fastener"},
    {"foundation", "an elastic foundation"},
    {"cohesivesection gasketsection", "an interface"},
    {"matrix matrixinput matrixassemble substructureproperty", "a matrix of mass or stiffness"},
    {"modelchange", "elements that are removed or added"},
    {"displaybody", "a part that is only for display"},
    {"pre-tensionsection", "a preload"}};

bool is_id(std::string_view field) {
  return !field.empty() && field.find_first_not_of("0123456789") == std::string_view::npos;
}

}  // namespace

void AbaqusKeywords::follow(const AbaqusKeyword& keyword) {
  const std::string& name = keyword.name;
  if (name == "step" || name == "endstep") in_step_ = name == "step";
  if (is_listed(name, abaqus_behaviours)) in_behaviour_ = true;
  // A keyword that names a set cannot be an option of a material, so it ends that block.
  if (keyword.has("elset") || keyword.has("nset") ||
      is_listed(name, "node element nset elset part instance assembly end* boundary surface"))
    in_behaviour_ = false;
}

/// If no mesh has that set, the feature may concern any element.
void AbaqusKeywords::mark_set(const std::string& set, const Feature& feature,
                              std::span<ElementMesh* const> meshes) {
  bool found = false;
  for (ElementMesh* mesh : meshes) {
    if (!mesh->element_sets.contains(set)) continue;
    found = true;
    mesh->budget().add_items(1, feature.place);
    mesh->properties.push_back({set, feature.place});
    mesh->properties.back().features = {feature};
  }
  if (!found) remarks.add(feature);
}

void AbaqusKeywords::read_normals(const AbaqusKeyword& keyword, AbaqusDeck& deck,
                                  ElementMesh& mesh) {
  for (auto fields = deck.next_data(); !fields.empty(); fields = deck.next_data()) {
    const FilePlace& place = deck.place();
    if (fields.size() < 2 || !is_id(fields[0]) || !is_id(fields[1])) {
      remarks.add({FeatureKind::section, keyword.title + " of a set (an orientation)", place});
      continue;
    }
    fields.resize(5);
    mesh.beam_normals[{place.integer(fields[0]), place.integer(fields[1])}] =
        make_vec<3>([&](int k) { return fields[2 + k].empty() ? 0 : place.real(fields[2 + k]); });
  }
}

void AbaqusKeywords::read(const AbaqusKeyword& keyword, AbaqusDeck& deck,
                          std::span<ElementMesh* const> meshes, const std::string& prefix) {
  ElementMesh& mesh = *meshes[0];
  const std::string& name = keyword.name;
  const auto feature_of = [&](const FeatureNames& row) {
    return Feature{row.kind, fmt::format("{} ({})", keyword.title, row.meaning), keyword.place};
  };
  if (is_listed(name, abaqus_generators) || (name == "system" && !deck.next_data().empty())) {
    keyword.place.fail(fmt::format(
        "*{} is not supported; write the mesh with every node and element listed", name));
  }
  if (const FeatureNames* option = find_feature(name, abaqus_section_options)) {
    bool has_effect = name == "rebarlayer";
    for (const std::string_view field : deck.next_data())
      has_effect |= !field.empty() && parse_real(field) != 0;
    if (has_effect)
      mark_set(mesh.properties.empty() ? "" : mesh.properties.back().set, feature_of(*option),
               meshes);
  } else if (const FeatureNames* row = find_feature(name, abaqus_features)) {
    const bool of_set = keyword.has("elset") && !keyword.has("pinnset") && !keyword.has("tienset");
    // An analytical surface has no elements, and is an obstacle to those that are read.
    if (name == "rigidbody" && keyword.parameters.size() == 2 && keyword.has("analyticalsurface"))
      return remarks.add_supports(keyword.title, keyword.place);
    mark_set(of_set && name != "fastener" ? prefix + keyword.label("elset") : "", feature_of(*row),
             meshes);
  } else if (name == "nodalthickness") {
    for (const FeatureKind kind : {FeatureKind::thickness, FeatureKind::section})
      remarks.add(feature_of({"", "a thickness that varies", kind}));
  } else if (name == "contactpair" && (keyword.has("tied") || keyword.has("mpc"))) {
    remarks.add(feature_of({"", "a tie", FeatureKind::tie}));
  } else if (name == "normal") {
    read_normals(keyword, deck, mesh);
  } else if (is_listed(name, "boundary submodel")) {
    remarks.add_supports(keyword.title, keyword.place);
  } else if (name == "embeddedelement") {
    remarks.add_note(keyword.title + " is not read; give embedded bars as [[body.rebar]]",
                     keyword.place);
  } else if (!in_step_ && !in_behaviour_ && !is_listed(name, harmless_abaqus_keywords)) {
    refuse_unknown_entry(keyword.title, keyword.place);
  }
}

}  // namespace shardwave

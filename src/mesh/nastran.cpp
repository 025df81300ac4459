/// Nastran bulk data. An entry is read, or listed here as harmless or as unsupported, or refused.
#include <fmt/format.h>

#include <algorithm>

#include "mesh/nastran_properties.hpp"
#include "mesh/readers.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

struct NastranType {
  std::string_view names;
  Topology topology;
  std::size_t corners;
  /// The most nodes that the element may have, including those on its edges.
  std::size_t nodes;
  /// The fields of a shell's T1, TFLAG and ZOFFS; 0 if it has none.
  std::size_t thickness_field = 0;
  std::size_t flag_field = 0;
  std::size_t offset_field = 0;
};

constexpr NastranType nastran_types[] = {{"cquad4 cquadr", Topology::quadrangle, 4, 4, 10, 9, 7},
                                         {"ctria3 ctriar", Topology::triangle, 3, 3, 10, 9, 6},
                                         {"chexa", Topology::hexahedron, 8, 20},
                                         {"ctetra", Topology::tetrahedron, 4, 10},
                                         {"cpenta", Topology::wedge, 6, 15},
                                         {"cpyram cpyra", Topology::pyramid, 5, 13},
                                         {"cquad8", Topology::quadrangle, 4, 8, 10, 16, 15},
                                         {"cquad cquad9", Topology::quadrangle, 4, 8},
                                         {"ctria6", Topology::triangle, 3, 6, 10, 13, 9},
                                         {"cbar cbeam crod ctube", Topology::other, 2, 2}};

constexpr std::string_view harmless_nastran_entries =
    // These are loads, initial conditions and their tables.
    "force* moment* pload* grav accel* rforce* load* lseq sload dload tload* rload* darea delay "
    "dphase temp* tic* table* tabdmp* tabrnd* rand* deform qbdy* qvol qhbdy qvect "
    // These are settings of the solution, of its output and of optimization.
    "sol* cend mdlprm eig* freq* tstep* nlparm nlpci nlstep nlctrl* nlauto nlstrat nladapt "
    "nlout iter "
    "aset* bset* cset* qset* omit* uset* suport* spoint epoint plotel* set set2 set3 monpnt* dti "
    "desvar dconstr dconadd dresp* dvprel* dvmrel* dlink doptprm deqatn dtable dscreen echo* "
    "nxstrat cbarao seqgp swldprm bndfix* bndfree* group dynred modtrak mondsp1 dvcrel* dvgrid "
    "ddval topvar "
    // These concern aerodynamics and heat transfer.
    "aero* aestat aesurf* aefact aelist aelink aecomp* caero* paero* spline* flutter flfact "
    "mkaero* trim* gust* chbdy* phbdy conv* pconv* rad* view* "
    // These are coordinate systems, contact, and properties that only unsupported elements use.
    "cord* snorm bconp blseg bfric bsurf* bcbody* bcprop* bctset bctadd bctpar* bcpara bcrpara "
    "bgparm bconprp bconprg "
    "plsolid pelas* pbush* pdamp* pvisc pgap pmass pshear pweld pseam pbeam3 pfast pbend creep";

constexpr FeatureNames nastran_features[] = {
    {"conm1 conm2 cmass*", "a point mass"},
    {"nsm nsm1 nsml nsml1 nsmadd", "non-structural mass"},
    {"rbe* rbar* rrod rtrplt* rspline rjoint rsscon", "a rigid or interpolation link"},
    {"mpc mpcadd", "a multipoint constraint"},
    {"celas* cbush* cdamp* cvisc cgap", "a spring, a damper or a gap"},
    {"cweld cfast cseam", "a weld or a fastener"},
    {"conrod", "a truss"},
    {"cbend cbeam3", "a curved beam"},
    {"cshear", "a shear panel"},
    {"genel dmig", "a matrix of mass or stiffness"},
    {"bgset bgadd bcglue bctable bctabl1 bconect tie", "a table of contact, which may glue",
     FeatureKind::tie}};

/// The fields in which an unsupported element lists its grids.
struct GridFields {
  std::string_view names;
  std::size_t first;
  std::size_t count;
  std::size_t step = 1;
};

constexpr GridFields nastran_grid_fields[] = {
    {"conm1 conm2", 1, 1},
    {"cmass1 cmass2 celas1 celas2 cdamp1 cdamp2", 2, 2, 2},
    {"cbush cbush1d cvisc cgap cbend", 2, 2},
    {"conrod rbar rbar1 rrod", 1, 2},
    {"cshear", 2, 4}};

class NastranReader {
 public:
  NastranReader(const std::filesystem::path& path, MeshTarget target)
      : data_(path), mesh_(MidsideOrder::abaqus, target) {
    mesh_.has_doublers = true;
  }

  Mesh read() {
    while (const auto entry = data_.next_entry()) read_entry(*entry);
    if (unknown_ && unknown_->name.starts_with('='))
      unknown_->place.fail("replication with \"=\" is not supported; write every entry in full");
    if (unknown_) refuse_unknown_entry("the entry " + upper_case(unknown_->name), unknown_->place);
    for (const BulkEntry& bar : bars_) read_bar(bar);
    for (const BulkEntry& entry : properties_)
      mesh_.properties.push_back(read_nastran_property(entry, has_materials_));
    Mesh mesh = mesh_.to_cells();
    std::ranges::copy(data_.notes, std::back_inserter(mesh.notes));
    remarks_.write_to(mesh);
    return mesh;
  }

 private:
  void read_entry(const BulkEntry& entry) {
    const std::string& name = entry.name;
    if (name == "grid") return read_grid(entry);
    const auto* type = std::ranges::find_if(
        nastran_types, [&](const NastranType& known) { return is_listed(name, known.names); });
    if (type != std::end(nastran_types)) {
      // The entries that complete a bar may come after it.
      type->corners == 2 ? bars_.push_back(entry) : read_element(entry, *type);
    } else if (name == "begin") {
      begin_bulk(entry);
    } else if (is_nastran_property(name)) {
      properties_.push_back(entry);
    } else if (name == "set1") {
      read_set(entry);
    } else if (name == "grdset" || name == "baror" || name == "beamor") {
      if (name == "grdset") check_grid(entry);
      defaults_[name] = entry;
    } else if (name == "cord2r") {
      systems_[entry.integer(0)] = entry;
    } else if (name == "param") {
      check_parameter(entry);
    } else if (name.starts_with("mat")) {
      has_materials_ = true;
    } else if (name.starts_with("spc")) {
      remarks_.add_supports("SPC entries", entry.place);
    } else if (const FeatureNames* feature = find_feature(name, nastran_features)) {
      read_feature(entry, *feature);
    } else if (!unknown_ && !is_listed(name, harmless_nastran_entries)) {
      unknown_ = entry;
    }
  }

  /// Handles BEGIN BULK. Everything before it was executive and case control, not bulk data.
  void begin_bulk(const BulkEntry& entry) {
    if (entry.fields[0] != "bulk")
      refuse_unknown_entry("BEGIN " + upper_case(entry.fields[0]), entry.place);
    if (mesh_.has_elements() || !bars_.empty()) return;
    unknown_.reset();
    remarks_ = {};
  }

  void read_feature(const BulkEntry& entry, const FeatureNames& names) {
    const Feature feature{names.kind, fmt::format("{} ({})", upper_case(entry.name), names.meaning),
                          entry.place};
    std::vector<std::int64_t> grids;
    for (const GridFields& where : nastran_grid_fields) {
      for (std::size_t k = 0; k < where.count && is_listed(entry.name, where.names); ++k)
        grids.push_back(entry.integer(where.first + k * where.step));
    }
    // The list of grids ends where the real numbers start.
    for (std::size_t k = 1; entry.name == "rbe2" && k < entry.fields.size(); ++k) {
      if (k != 2 && entry.fields[k].find_first_not_of("0123456789") == std::string::npos)
        grids.push_back(entry.integer(k));
    }
    grids.empty() ? remarks_.add(feature) : mesh_.mark_nodes(feature, grids);
  }

  /// CK1, CK3 and CM1 scale the elements' matrices. WTMASS only converts the file's densities,
  /// which are not read.
  void check_parameter(const BulkEntry& entry) {
    if (!is_listed(entry.text(0), "ck1 ck3 cm1") || entry.real(1) == 1) return;
    read_feature(entry, {"param", "a factor on mass or stiffness"});
  }

  /// Checks a GRID or a GRDSET entry, which have CP and PS in the same fields.
  void check_grid(const BulkEntry& entry) {
    if (entry.integer(1) != 0)
      entry.place.fail("only the basic coordinate system is supported; export the grids in that");
    if (entry.is_set(6)) remarks_.add_supports("the field PS", entry.place);
  }

  void read_grid(const BulkEntry& entry) {
    const auto has_no_point = [&](std::size_t k) {
      return entry.has(k) && entry.fields[k].find_first_of(".e") == std::string::npos;
    };
    if (entry.has(5) && has_no_point(2) && has_no_point(3) && has_no_point(4))
      entry.place.fail("a coordinate needs a decimal point, and not a comma");
    check_grid(entry);
    mesh_.add_node(entry.integer(0), {entry.real(2), entry.real(3), entry.real(4)}, entry.place);
    if (entry.has(5)) output_systems_[entry.integer(0)] = entry.integer(5);
  }

  static std::vector<std::int64_t> grids_of(const BulkEntry& entry, std::size_t count) {
    std::vector<std::int64_t> grids(count);
    for (std::size_t k = 0; k < count; ++k) {
      if (!entry.has(2 + k))
        entry.place.fail(fmt::format("element {} lacks a grid; is it cut off?", entry.integer(0)));
      grids[k] = entry.integer(2 + k);
    }
    return grids;
  }

  void add_to_property(const ElementMesh::Element& element, std::span<const std::int64_t> grids) {
    mesh_.add_element(element, grids);
    append_id(mesh_.element_sets[std::to_string(element.patch)], element.id, element.place);
  }

  void read_element(const BulkEntry& entry, const NastranType& type) {
    ElementMesh::Element element{entry.integer(0), type.topology, entry.place,
                                 entry.integer(entry.has(1) ? 1 : 0)};
    std::size_t midside = 0;
    for (std::size_t k = type.corners; k < type.nodes; ++k) midside += entry.is_set(2 + k) ? 1 : 0;
    const bool complete = type.corners + midside == type.nodes;
    std::vector<std::int64_t> grids = grids_of(entry, complete ? type.nodes : type.corners);
    put_upright_edges_last(type.topology, grids);
    if (!complete && midside > 0) {
      remarks_.add_note(fmt::format("each {} that lacks some of its midside grids is taken by its "
                                    "corners alone",
                                    upper_case(entry.name)),
                        entry.place);
    }
    if (type.thickness_field > 0) {
      element.relative = entry.is_set(type.flag_field);
      for (std::size_t k = 0; k < type.corners; ++k)
        element.thickness[k] = entry.real(type.thickness_field + k);
      if (entry.is_set(type.offset_field)) {
        mesh_.mark_element(element, FeatureKind::bending,
                           fmt::format("ZOFFS of {} (a shell's offset)", upper_case(entry.name)));
      }
    }
    add_to_property(element, grids);
  }

  void read_bar(const BulkEntry& entry) {
    const bool truss = entry.name == "crod" || entry.name == "ctube";
    const BulkEntry& usual = defaults_[truss ? "" : entry.name == "cbar" ? "baror" : "beamor"];
    const std::int64_t property =
        entry.has(1) || !usual.has(1) ? entry.integer(entry.has(1) ? 1 : 0) : usual.integer(1);
    ElementMesh::Element element{entry.integer(0), Topology::other, entry.place, property};
    const std::vector<std::int64_t> grids = grids_of(entry, 2);
    const std::string name = upper_case(entry.name);
    if (truss) {
      mesh_.mark_element(element, FeatureKind::section, name + " (a truss, which takes no moment)");
    } else {
      orient_bar(entry, usual, element);
    }
    if (entry.is_set(8, 2))
      mesh_.mark_element(element, FeatureKind::bending,
                         "PA or PB of " + name + " (a pin flag, or hinge)");
    if (entry.is_set(10, 6))
      mesh_.mark_element(element, FeatureKind::offset, "WA or WB of " + name + " (an offset)");
    add_to_property(element, grids);
  }

  /// A vector is in the displacement system CD of the first grid, unless OFFT starts with B.
  void orient_bar(const BulkEntry& entry, const BulkEntry& usual, ElementMesh::Element& element) {
    const BulkEntry& given = entry.has(4) || entry.has(5) || entry.has(6) ? entry : usual;
    if (!given.has(5) && !given.has(6) && given.text(4).find_first_of(".e") == std::string::npos) {
      element.up_node = given.integer(4);
      return;
    }
    element.up = {given.real(4), given.real(5), given.real(6)};
    const auto own = output_systems_.find(entry.integer(2));
    const std::int64_t id =
        own != output_systems_.end() ? own->second : defaults_["grdset"].integer(5);
    if (id == 0 || (entry.has(7) ? entry : usual).text(7).starts_with('b')) return;
    const auto system = systems_.find(id);
    if (system == systems_.end() || system->second.is_set(1)) {
      return mesh_.mark_element(
          element, FeatureKind::section,
          fmt::format("an orientation in the system CD = {} (no CORD2R of the basic system)", id));
    }
    const auto point = [&](std::size_t first) {
      return make_vec<3>([&](int k) { return system->second.real(first + k); });
    };
    const Point z = unit_vector(point(5) - point(2));
    const Point y = unit_vector(cross(z, point(8) - point(2)));
    element.up = element.up[0] * cross(y, z) + element.up[1] * y + element.up[2] * z;
  }

  /// Reads a set, which may list grids or elements. Its ids are taken as grids, and none of them
  /// needs to exist.
  void read_set(const BulkEntry& entry) {
    std::vector<IdRange>& set = mesh_.node_sets[fmt::format("set {}", entry.integer(0))];
    for (std::size_t k = 1; k < entry.fields.size(); ++k) {
      if (!entry.has(k) || entry.fields[k] == "skin") continue;
      if (entry.fields[k] == "thru" && !set.empty()) {
        while (k + 1 < entry.fields.size() && !entry.has(++k)) continue;
        set.back().last = entry.integer(k);
        set.back().step = 1;
      } else {
        // A single id is stored as a range with a step past its end, because the ids of a range may
        // be missing.
        set.push_back({entry.integer(k), entry.integer(k) + 1, 2, entry.place});
      }
    }
  }

  BulkData data_;
  ElementMesh mesh_;
  FileRemarks remarks_;
  /// The first entry that this reader does not know.
  std::optional<BulkEntry> unknown_;
  bool has_materials_ = false;
  std::vector<BulkEntry> bars_;
  std::vector<BulkEntry> properties_;
  /// The GRDSET, BAROR and BEAMOR entries, by name.
  std::map<std::string, BulkEntry> defaults_;
  /// The CORD2R entries, by id.
  std::map<std::int64_t, BulkEntry> systems_;
  /// The displacement coordinate system (field CD) of each grid that has one.
  std::unordered_map<std::int64_t, std::int64_t> output_systems_;
};

}  // namespace

Mesh read_nastran(const std::filesystem::path& path, MeshTarget target) {
  return NastranReader(path, target).read();
}

}  // namespace shardwave

#include "export/load_decks.hpp"

#include <fmt/format.h>

#include <set>

#include "model/errors.hpp"
#include "results/csv.hpp"

namespace shardwave {
namespace {

ExportFile csv_file(const char* name, CsvRows& table) {
  const std::string rows = table.take_rows();
  return {name, std::string(table.header()) + rows};
}

/// Returns a name that Abaqus accepts: ASCII, starting with a letter. The number keeps the names
/// unique.
std::string abaqus_name(const char* kind, std::size_t index, std::string name) {
  std::ranges::transform(name, name.begin(), [](unsigned char letter) {
    return letter < 0x80 && std::isalnum(letter) != 0 ? static_cast<char>(std::toupper(letter))
                                                      : '_';
  });
  return fmt::format("{}{}_{:.40}", kind, index + 1, name);
}

/// Writes a curve as an *AMPLITUDE. CalculiX reads only 20 characters of each number.
std::string amplitude(const std::string& name, const LoadCurve& curve) {
  std::string text = fmt::format("*AMPLITUDE, NAME={}\n", name);
  for (std::size_t n = 0; n < curve.size(); ++n) {
    const bool ends_line = n % 4 == 3 || n + 1 == curve.size();
    text += fmt::format("{:.9e}, {:.6e}{}", curve[n].x, curve[n].y, ends_line ? "\n" : ", ");
  }
  return text;
}

std::string dyna_curve(std::size_t id, const std::string& title, const LoadCurve& curve) {
  std::string text =
      fmt::format("*DEFINE_CURVE_TITLE\n{}\n{:10}{:10}{:10.1f}{:10.1f}\n", title, id, 0, 1.0, 1.0);
  for (const auto& [time, value] : curve) text += fmt::format("{:20.9e}{:20.6e}\n", time, value);
  return text;
}

/// Returns the label by which Abaqus refers to a node or an element from outside its instance.
std::string label_of(const MeshId& id) {
  if (id.instance.empty()) return std::to_string(id.number);
  const char* quote = id.instance.find(' ') == std::string::npos ? "" : "\"";
  return fmt::format("{0}{1}{0}.{2}", quote, id.instance, id.number);
}

/// Returns one of four corners. A triangle repeats its last corner as the fourth.
template <class Corner>
const Corner& corner_at(const std::vector<Corner>& corners, std::size_t index) {
  return corners[std::min(index, corners.size() - 1)];
}

void add_facet_tables(const MeshLoads& loads, int dimension, std::vector<ExportFile>& files) {
  CsvRows facets(dimension);
  CsvRows pressures(dimension);
  for (std::int64_t n = 0; n < std::ssize(loads.pressures); ++n) {
    const auto& [surface, place, curve] = loads.pressures[n];
    facets.count("facet", n + 1);
    facets.text("surface", loads.surfaces[surface]);
    for (int c = 0; c < 2 * (dimension - 1); ++c)
      facets.vector(fmt::format("corner{}_", c + 1), corner_at(place.positions, c));
    if (loads.is_users_mesh) {
      facets.text("instance", place.element.instance);
      facets.count("element", place.element.number);
      facets.count("face", place.face);
      for (int c = 0; c < 4; ++c)
        facets.count(fmt::format("node{}", c + 1), corner_at(place.nodes, c).number);
    }
    facets.end_row();
    for (const auto& [time, value] : curve) {
      pressures.count("facet", n + 1);
      pressures.number("time", time);
      pressures.number("overpressure", value);
      pressures.end_row();
    }
  }
  files.push_back(csv_file("facets.csv", facets));
  files.push_back(csv_file("facet_pressures.csv", pressures));
}

void add_node_tables(const MeshLoads& loads, int dimension, std::vector<ExportFile>& files) {
  CsvRows nodes(dimension);
  CsvRows forces(dimension);
  std::int64_t count = 0;
  for (const NodalForce& group : loads.forces) {
    std::set<double> times;
    for (const LoadCurve& curve : group.force) {
      for (const PlotPoint& point : curve) times.insert(point.x);
    }
    for (const LoadedNode& node : group.nodes) {
      nodes.count("point", ++count);
      nodes.text("surface", loads.surfaces[group.surface]);
      nodes.vector("position_", node.position);
      if (loads.is_users_mesh) {
        nodes.text("instance", node.id.instance);
        nodes.count("node", node.id.number);
      }
      nodes.end_row();
      for (const double time : times) {
        forces.count("point", count);
        forces.number("time", time);
        forces.vector("force_", node.share * make_vec<3>([&](int k) {
                                  return value_on(group.force[k], time);
                                }));
        forces.end_row();
      }
    }
  }
  files.push_back(csv_file("points.csv", nodes));
  files.push_back(csv_file("point_forces.csv", forces));
}

void refuse_several_instances(const MeshLoads& loads) {
  std::set<std::string> instances;
  for (const FacePressure& face : loads.pressures) instances.insert(face.place.element.instance);
  for (const NodalForce& group : loads.forces) {
    for (const LoadedNode& node : group.nodes) instances.insert(node.id.instance);
  }
  if (instances.size() < 2) return;
  throw InputError("", fmt::format("the loads are on the instances {}, which each have their own "
                                   "node ids. Give --mesh the LS-DYNA file of this model",
                                   fmt::join(instances, ", ")));
}

std::string abaqus_mesh(const MeshLoads& loads) {
  std::string mesh = fmt::format(
      "** The loaded facets and beams, in {}. Include this in the model.\n*NODE, "
      "NSET=FACET_NODES\n",
      loads.units.name.substr(0, loads.units.name.find('-')));
  for (std::size_t n = 0; n < loads.nodes.size(); ++n)
    mesh += fmt::format("{}, {:.8e}\n", n + 1, fmt::join(loads.nodes[n].entry, ", "));
  std::string heading;
  const auto add_element = [&](int surface, const MeshPlace& place) {
    const std::string& name = loads.surfaces[surface];
    const bool is_beam = place.nodes.size() == 2;
    const std::string own = fmt::format("** {}\n*ELEMENT, TYPE={}, ELSET={}\n", name,
                                        is_beam ? "B31" : fmt::format("S{}", place.nodes.size()),
                                        abaqus_name(is_beam ? "BEAMS" : "SURFACE", surface, name));
    if (own != heading) mesh += heading = own;
    mesh += label_of(place.element);
    for (const MeshId& node : place.nodes) mesh += ", " + label_of(node);
    mesh += '\n';
  };
  for (const FacePressure& face : loads.pressures) add_element(face.surface, face.place);
  for (const auto& [surface, place] : loads.beams) add_element(surface, place);
  return mesh;
}

}  // namespace

std::vector<ExportFile> csv_files(const MeshLoads& loads, int dimension) {
  std::vector<ExportFile> files;
  // A word before each name keeps a spreadsheet from taking it for a number or a date.
  CsvRows panels(dimension);
  for (const auto& [name, curve] : loads.panels) {
    for (const auto& [time, value] : curve) {
      panels.text("panel", "panel " + name);
      panels.number("time", time);
      panels.number("overpressure", value);
      panels.end_row();
    }
  }
  if (!loads.panels.empty()) files.push_back(csv_file("panel_pressures.csv", panels));
  if (!loads.pressures.empty()) add_facet_tables(loads, dimension, files);
  if (!loads.forces.empty()) add_node_tables(loads, dimension, files);
  return files;
}

/// A segment's pressure acts against its normal, as that of a face does.
std::vector<ExportFile> dyna_files(const MeshLoads& loads) {
  refuse_several_instances(loads);
  std::string text = fmt::format("*KEYWORD\n$ Loads from Shardwave, in {}\n", loads.units.words);
  // The ids start high, because the user's deck has curves of its own, which are seldom numbered
  // this high.
  std::size_t id = loads.is_users_mesh ? 9'000'000 : 0;
  for (const auto& [name, curve] : loads.panels) text += dyna_curve(++id, "panel " + name, curve);
  if (!loads.nodes.empty()) text += "*NODE\n";
  for (std::size_t n = 0; n < loads.nodes.size(); ++n)
    text += fmt::format("{:8}{:16.8e}\n", n + 1, fmt::join(loads.nodes[n].entry, ""));
  for (const auto& [surface, place, curve] : loads.pressures) {
    text += dyna_curve(++id, loads.surfaces[surface], curve);
    text += fmt::format("*LOAD_SEGMENT\n{:10}{:10.1f}{:10.1f}", id, 1.0, 0.0);
    for (std::size_t c = 0; c < 4; ++c)
      text += fmt::format("{:10}", corner_at(place.nodes, c).number);
    text += '\n';
  }
  for (const NodalForce& group : loads.forces) {
    for (int k = 0; k < 3; ++k) {
      if (group.force[k].empty()) continue;
      text += dyna_curve(++id, loads.surfaces[group.surface], group.force[k]);
      text += "*LOAD_NODE_POINT\n";
      for (const LoadedNode& node : group.nodes)
        text += fmt::format("{:10}{:10}{:10}{:10.4e}\n", node.id.number, k + 1, id, node.share);
    }
  }
  return {{"loads.k", text + "*END\n"}};
}

/// A shell's pressure acts along its normal, so it is negated. A solid's acts into the element.
std::vector<ExportFile> abaqus_files(const MeshLoads& loads) {
  std::string amplitudes = fmt::format(
      "** Loads from Shardwave, in {}. Include this in the model.\n", loads.units.words);
  for (std::size_t n = 0; n < loads.panels.size(); ++n) {
    const auto& [name, curve] = loads.panels[n];
    amplitudes +=
        fmt::format("** panel {}\n", name) + amplitude(abaqus_name("PANEL", n, name), curve);
  }
  if (loads.pressures.empty() && loads.forces.empty()) return {{"amplitudes.inp", amplitudes}};
  std::string step = "** Include this in the step.\n";
  for (std::size_t n = 0; n < loads.pressures.size(); ++n) {
    const auto& [surface, place, curve] = loads.pressures[n];
    amplitudes += amplitude(fmt::format("FACET{}", n + 1), curve);
    step += fmt::format("*DLOAD, AMPLITUDE=FACET{}\n{}, {}\n", n + 1, label_of(place.element),
                        place.face == 0 ? "P, -1." : fmt::format("P{}, 1.", place.face));
  }
  for (std::size_t n = 0; n < loads.forces.size(); ++n) {
    const NodalForce& group = loads.forces[n];
    for (int k = 0; k < 3; ++k) {
      if (group.force[k].empty()) continue;
      const std::string name = fmt::format("FORCE{}{}", n + 1, "XYZ"[k]);
      amplitudes += amplitude(name, group.force[k]);
      step += fmt::format("*CLOAD, AMPLITUDE={}\n", name);
      for (const LoadedNode& node : group.nodes)
        step += fmt::format("{}, {}, {:.6e}\n", label_of(node.id), k + 1, node.share);
    }
  }
  if (loads.is_users_mesh) return {{"amplitudes.inp", amplitudes}, {"loads.inp", step}};
  return {{"amplitudes.inp", amplitudes}, {"mesh.inp", abaqus_mesh(loads)}, {"loads.inp", step}};
}

}  // namespace shardwave

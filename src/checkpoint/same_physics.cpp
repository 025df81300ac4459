#include "checkpoint/same_physics.hpp"

#include <fmt/core.h>

#include <optional>

#include "model/mesh.hpp"
#include "results/checksum.hpp"
#include "results/shared_file.hpp"

namespace shardwave {
namespace {

bool is_free_to_change(const std::vector<std::string>& key) {
  if (key[0] == "title" || key[0] == "line" || key[0] == "output") return true;
  if (key[0] == "time") return key.size() == 2 && key[1] == "end";
  // The paths of mesh files may change, because their contents are compared instead.
  return (key[0] == "body" || key[0] == "obstacle") && key.size() >= 4 && key[2] == "mesh" &&
         (key[3] == "file" || (key[3] == "node_sets" && key.size() == 5));
}

bool holds_children(const DocumentNode& node) {
  return node.kind == DocumentNode::Kind::table || node.kind == DocumentNode::Kind::list;
}

std::string describe_setting(const DocumentNode* node) {
  if (node == nullptr) return "left out";
  if (holds_children(*node)) return "given";
  if (node->kind == DocumentNode::Kind::boolean) return node->number != 0 ? "true" : "false";
  if (node->kind == DocumentNode::Kind::text) return fmt::format("\"{}\"", node->text);
  return fmt::format("{}", node->number);
}

InputError changed_setting(const std::string& key, const std::string& change) {
  return {key, change +
                   "; a run cannot be resumed with other physics. Change it back, or run the case "
                   "anew in another folder"};
}

std::optional<InputError> first_change(const DocumentNode* now, const DocumentNode* earlier,
                                       const std::string& key) {
  if (!key.empty() && is_free_to_change(split_key(key))) return std::nullopt;
  if (now == nullptr || earlier == nullptr || !holds_children(*now) || !holds_children(*earlier)) {
    const std::string is = describe_setting(now);
    const std::string was = describe_setting(earlier);
    if (is == was) return std::nullopt;
    return changed_setting(key, fmt::format("it is {}, but was {}", is, was));
  }
  for (const DocumentNode& child : now->children) {
    if (auto change = first_change(&child, earlier->find(child.key), join_key(key, child.key))) {
      return change;
    }
  }
  for (const DocumentNode& child : earlier->children) {
    if (now->find(child.key) != nullptr) continue;
    if (auto change = first_change(nullptr, &child, join_key(key, child.key))) return change;
  }
  return std::nullopt;
}

/// The gas records its peak pressures only in a run that has frames.
std::optional<InputError> change_of_frames(const Case& spec, const DocumentNode& earlier) {
  const DocumentNode* output = earlier.find("output");
  const DocumentNode* frames = output == nullptr ? nullptr : output->find("frames");
  if (frames == nullptr || (frames->number == 0) == (spec.output.frames == 0)) return std::nullopt;
  return InputError("output.frames",
                    fmt::format("it is {}, but was {}; a resumed run cannot turn frames on or off",
                                spec.output.frames, frames->number));
}

std::uint32_t mesh_checksum(const Mesh& mesh) {
  std::uint32_t checksum = checksum_of(bytes_in(std::span(mesh.surface)));
  for (const MeshCell& cell : mesh.cells) {
    const std::array numbers{cell.centroid[0], cell.centroid[1], cell.centroid[2], cell.measure};
    checksum = checksum_of(bytes_in(std::span<const double>(numbers)), checksum);
  }
  if (!mesh.thin.nodes.empty())
    checksum = checksum_of(bytes_in(std::span(mesh.thin.nodes)), checksum);
  for (const ThinElement& element : mesh.thin.elements) {
    const auto& [a, b, c, d] = element.nodes;
    const double size =
        element.is_beam() ? mesh.thin.sections[element.section].area() : element.thickness;
    const std::array numbers{1.0 * a, 1.0 * b, 1.0 * c, 1.0 * d, size};
    checksum = checksum_of(bytes_in(std::span<const double>(numbers)), checksum);
  }
  for (const auto& [name, cells] : mesh.sets) {
    checksum = checksum_of(bytes_in(std::span(cells)), checksum_of(name, checksum));
  }
  return checksum;
}

}  // namespace

void require_same_physics(const CaseFile& file, const std::string& earlier) {
  const std::string name = "the earlier case";
  const DocumentNode now = parse_toml(file.resolved(), name);
  const DocumentNode before = parse_toml(earlier, name);
  std::optional<InputError> change = first_change(&now, &before, "");
  if (change) {
    // The version that wrote it may have lacked keys, whose defaults a new reading fills in.
    try {
      const DocumentNode read_anew = parse_toml(CaseFile(earlier, name).resolved(), name);
      change = first_change(&now, &read_anew, "");
    } catch (const InputError&) {
      throw file.locate(*change);
    }
  }
  if (!change) change = change_of_frames(file.spec(), before);
  if (change) throw file.locate(*change);
}

std::optional<CaseFile> case_to_resume(const CaseFile& file, const std::string& earlier) {
  try {
    require_same_physics(file, earlier);
  } catch (const InputError&) {
    std::optional<CaseFile> merged = file.continuing(earlier);
    if (!merged) throw;
    require_same_physics(*merged, earlier);
    return merged;
  }
  return std::nullopt;
}

std::vector<double> mesh_checksums(const Case& spec) {
  std::vector<double> checksums;
  checksums.reserve(spec.bodies.size());
  for (const Body& body : spec.bodies)
    checksums.push_back(body.mesh ? mesh_checksum(*body.mesh) : 0);
  for (const Obstacle& obstacle : spec.solid.obstacles)
    checksums.push_back(obstacle.mesh ? mesh_checksum(*obstacle.mesh) : 0);
  for (const Body& body : spec.bodies) {
    for (const PressureLoad& load : body.pressures) {
      checksums.push_back(checksum_of(bytes_in(std::span(load.history.values)),
                                      checksum_of(bytes_in(std::span(load.history.times)))));
    }
  }
  return checksums;
}

void require_same_meshes(const CaseFile& file, const std::vector<double>& earlier_checksums) {
  const std::vector<double> checksums = mesh_checksums(file.spec());
  const Case& spec = file.spec();
  std::vector<std::string> keys;
  keys.reserve(checksums.size());
  for (std::size_t n = 0; n < spec.bodies.size(); ++n)
    keys.push_back(fmt::format("body.{}.mesh.file", n));
  for (std::size_t n = 0; n < spec.solid.obstacles.size(); ++n)
    keys.push_back(fmt::format("obstacle.{}.mesh.file", n));
  for (std::size_t n = 0; n < spec.bodies.size(); ++n) {
    for (const PressureLoad& load : spec.bodies[n].pressures)
      keys.push_back(fmt::format("body.{}.load.{}.pressure", n, load.index));
  }
  for (std::size_t n = 0; n < checksums.size(); ++n) {
    if (n < earlier_checksums.size() && checksums[n] == earlier_checksums[n]) continue;
    throw file.locate(
        changed_setting(keys[n], keys[n].ends_with("file")
                                     ? "the mesh or its sets have changed since the checkpoint"
                                     : "its file has changed since the checkpoint"));
  }
}

}  // namespace shardwave

#include "case/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/read_mesh.hpp"
#include "case/sections.hpp"
#include "text/limits.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

bool is_group(const DocumentNode& node) {
  return node.kind == DocumentNode::Kind::table || node.kind == DocumentNode::Kind::list;
}

/// Copies the keys that `node` leaves out from an earlier case. A gauge, a body or a material that
/// has been removed is a change of the case, so it is not copied.
void fill_gaps(DocumentNode& node, const DocumentNode& earlier) {
  if (node.kind != earlier.kind) return;
  for (const DocumentNode& child : earlier.children) {
    if (node.find(child.key) != nullptr) {
      fill_gaps(node.child(child.key), child);
    } else if (node.kind == DocumentNode::Kind::table &&
               (child.key == "coupling" || child.key == "solid" || child.key == "boundary" ||
                !is_group(child) ||
                (child.kind == DocumentNode::Kind::list &&
                 std::ranges::none_of(child.children, is_group)))) {
      node.children.push_back(child);
    }
  }
}

/// Keeps the strain-rate laws that the material library gave the earlier run, even if the library
/// has changed since.
void keep_library_rates(const DocumentNode& given, const DocumentNode& earlier,
                        DocumentNode& merged) {
  const DocumentNode* materials = given.find("material");
  const DocumentNode* before = earlier.find("material");
  if (materials == nullptr || before == nullptr) return;
  for (const DocumentNode& material : materials->children) {
    const DocumentNode* then = before->find(material.key);
    if (material.find("library") == nullptr || material.find("rate") != nullptr || then == nullptr)
      continue;
    if (const DocumentNode* rate = then->find("rate"))
      merged.child("material").child(material.key).child("rate") = *rate;
  }
}

}  // namespace

std::mutex& case_reading_mutex() {
  static std::mutex mutex;
  return mutex;
}

CaseFile CaseFile::read(const std::filesystem::path& path,
                        const std::vector<std::string>& overrides) {
  return {read_text_file(path, input_limit::case_bytes), path.string(), overrides};
}

CaseFile::CaseFile(std::string_view toml, const std::string& file_name,
                   const std::vector<std::string>& overrides)
    : file_name_(file_name), document_(parse_toml(toml, file_name)) {
  for (const std::string& assignment : overrides) apply_override(document_, assignment);
  if (document_.children.empty()) {
    throw InputError(
        "", file_name + ":1: the case is empty; `shardwave example` lists some to start from");
  }
  anchor_mesh_paths(document_, file_name);
  given_ = document_;
  read_document();
}

CaseFile CaseFile::with(const std::vector<std::string>& overrides) const {
  CaseFile changed = *this;
  for (const std::string& assignment : overrides) apply_override(changed.given_, assignment);
  anchor_mesh_paths(changed.given_, file_name_);
  changed.document_ = changed.given_;
  changed.read_document();
  return changed;
}

std::optional<CaseFile> CaseFile::continuing(const std::string& earlier) const {
  CaseFile merged = *this;
  try {
    DocumentNode values = parse_toml(earlier, "the earlier case");
    values.children.remove_if([](const DocumentNode& part) {
      return part.key == "title" || part.key == "line" || part.key == "output";
    });
    // A resumed run keeps the grid that gas.resolution chose at its start.
    if (const DocumentNode* gas = given_.find("gas");
        gas != nullptr && gas->find("resolution") != nullptr) {
      DocumentNode& kept = merged.document_.child("gas") = *gas;
      const DocumentNode* patch = values.child("gas").find("refine");
      if (patch != nullptr && kept.find("refine") == nullptr) kept.children.push_back(*patch);
    }
    fill_gaps(merged.document_, values);
    keep_library_rates(given_, values, merged.document_);
    merged.read_document();
  } catch (const InputError&) {
    return std::nullopt;
  }
  return merged;
}

void CaseFile::read_document() {
  try {
    fill_from_library(document_);
    fill_from_resolution(document_);
    CaseReading reading(document_);
    spec_ = read_case(reading);
    resolved_ = "# The case as it ran, in SI, with the defaults filled in.\n" +
                format_toml(reading.finish());
  } catch (const InputError& error) {
    throw locate(error);
  }
}

InputError CaseFile::locate(const InputError& error) const {
  if (error.key().empty()) return error;
  return {"", fmt::format("{}: {}: {}", origin_of(document_, error.key()), printable(error.key()),
                          printable(error.what()))};
}

}  // namespace shardwave

/// Checks that a case may resume the run of another. Only the output, the title and the end time
/// may differ.
#pragma once

#include <string>
#include <vector>

#include "case/case_file.hpp"

namespace shardwave {

/// Throws an InputError that names the first key whose physics differs, and its line in `file`.
/// `earlier` is the resolved case of that run. Where mesh files lie does not matter.
void require_same_physics(const CaseFile& file, const std::string& earlier);

/// Checks as `require_same_physics` does, except that a key which the case leaves out takes its
/// earlier value. Returns the case with those values, if that differs from `file`.
std::optional<CaseFile> case_to_resume(const CaseFile& file, const std::string& earlier);

/// Returns a checksum of the mesh of each body and obstacle, or 0 where there is none, and then of
/// each pressure history.
std::vector<double> mesh_checksums(const Case& spec);

/// Throws an InputError that names the first mesh or pressure history whose checksum differs.
void require_same_meshes(const CaseFile& file, const std::vector<double>& earlier_checksums);

}  // namespace shardwave

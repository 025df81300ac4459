/// The program's commands. docs/commands.md describes them.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "run/run.hpp"
#include "study/study.hpp"

namespace shardwave {

namespace exit_status {
constexpr int done = 0;
constexpr int internal_error = 1;
constexpr int bad_input = 2;
constexpr int simulation_failed = 3;
constexpr int cannot_write = 4;
/// A run that a signal stops exits with this plus the signal's number, as in a shell.
constexpr int signalled = 128;
}  // namespace exit_status

struct CaseArguments {
  std::string path;
  std::vector<std::string> overrides;
};

struct RunOptions {
  /// The results folder; empty for the default.
  std::string folder;
  bool resume = false;
  bool force = false;
  bool quiet = false;
};

struct CheckOptions {
  bool as_json = false;
  /// The PNG file to draw the set-up in; empty for none.
  std::string preview;
};

struct ExportOptions {
  std::string results;
  std::string format = "csv";
  /// The folder to export to; empty for the default.
  std::string folder;
  /// The user's mesh file to put the loads on. If it is empty, a mesh of the loaded facets is
  /// written.
  std::string mesh;
  std::string units = "m-kg-s";
  bool force = false;
};

/// Returns the exit status, and throws nothing. With several ranks, only the first prints an error.
int run_command_line(int argc, const char* const* argv);

/// Returns the exit status of a run that has started. Errors before that are thrown, as by all
/// commands.
int run_case(const CaseArguments& arguments, RunOptions options);
int study_case(const CaseArguments& arguments, StudyRequest request, bool quiet);
void export_loads(const ExportOptions& options);
/// The values that ExportOptions::units may have.
std::vector<std::string> export_unit_names();
void check_case(const CaseArguments& arguments, const CheckOptions& options);
/// Writes the report of one folder, or the comparison of several. `file` is empty for the default.
void report_runs(const std::vector<std::string>& folders, std::string file);
/// Prints an example, or lists the examples if `name` is empty.
void print_example(const std::string& name);

/// Throws InputError if the folder has no summary.json.
void require_results_folder(const std::filesystem::path& folder);

/// Throws InputError if the file exists and is not of the given kind, so that a mistyped file name
/// overwrites nothing.
void refuse_to_replace_unless(const std::filesystem::path& file, bool (*is_that)(std::string_view),
                              std::string_view kind);

}  // namespace shardwave

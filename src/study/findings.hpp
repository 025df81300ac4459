/// What a study has found, and its three files.
#pragma once

#include <map>

#include "report/plot.hpp"
#include "study/convergence.hpp"
#include "study/trials.hpp"

namespace shardwave {

struct StudyFindings {
  /// The kind of study: "refine", "vary", "find" or "pressure_impulse".
  std::string kind;
  std::vector<Trial> trials;
  /// The axis that the runs are plotted against, with each run's position on it and the name of its
  /// curve. They are empty if the varied value is not a number.
  PlotAxis axis{};
  std::vector<double> places{};
  std::vector<std::string> curves{};
  /// The convergence of each result, by its dotted key.
  std::map<std::string, Convergence> convergence{};
  /// Further entries of study.json, and further plots.
  StudyJson more = StudyJson::object();
  std::vector<Plot> plots{};
  std::vector<std::string> sentences{};
};

/// Returns the SI unit of a design result, or null for any other key of a summary.
const char* headline_unit(std::string_view key);

/// Turns a key such as "bodies.wall.peak_deflection" into a label such as "wall: peak deflection".
std::string result_label(std::string key);

/// Returns the keys of the results of all runs, in the order in which they first appear.
std::vector<std::string> result_keys(const StudyFindings& findings);

void write_study(const StudyFindings& findings, const std::string& title,
                 const std::filesystem::path& folder);

}  // namespace shardwave

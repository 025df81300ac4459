/// A made-up run in a scratch folder, and what its report says.
#pragma once

#include <gtest/gtest.h>

#include "output/results/made_up_run.hpp"
#include "report/overview.hpp"
#include "report/report.hpp"

namespace shardwave {

/// The made-up case's outline, which the made-up run does not write itself.
inline constexpr const char* reported_case = R"(
[gas]
pressure = 1e5
[material.steel]
failure = { model = "principal_stress" }
[[body]]
material = "steel"
[[body.constraint]]
)";

inline constexpr const char* fragments_header =
    "id,body,nodes,mass,x,y,velocity_x,velocity_y,kinetic_energy\n";

class Report : public testing::Test {
 protected:
  void run(
      const Case& spec = made_up_case(2),
      const std::function<void(Frame&)>& alter = [](Frame&) {}) {
    MadeUpSimulation simulation(spec);
    simulation.alter_frame = alter;
    write_made_up_run(spec, folder.path, std::move(simulation));
    folder.write("case.toml", reported_case);
  }

  std::string page() const {
    write_report(folder.path);
    return folder.read("report.html");
  }

  Finding figure(const std::string& label) const {
    for (const Finding& finding : overview_of(RunDigest(folder.path)).figures) {
      if (finding.label == label) return finding;
    }
    return {};
  }

  Finding state() const { return describe_body_state(RunDigest(folder.path), 0); }

  ScratchFolder folder;
};

}  // namespace shardwave

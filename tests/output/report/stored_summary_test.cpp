#include "report/stored_summary.hpp"

#include <nlohmann/json.hpp>

#include "output/report/report_fixture.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

class FirstRelease : public Report {
 protected:
  /// Runs, and takes out of the summary what the first release did not write.
  template <class... Arguments>
  void store(const Arguments&... arguments) {
    run(arguments...);
    strip_summary();
  }

 private:
  void strip_summary() {
    auto summary = nlohmann::ordered_json::parse(folder.read("summary.json"));
    for (const char* key : {"valid", "verdict", "verdict_reasons", "panels", "fallback_notes"})
      summary.erase(key);
    for (auto& body : summary["bodies"]) body = {{"min", body["min"]}, {"max", body["max"]}};
    folder.write("summary.json", summary.dump());
  }
};

TEST_F(FirstRelease, CallsABodyBreachedOnceAHundredthOfItHasComeAway) {
  store();
  const auto with_chip = [&](const std::string& mass) {
    folder.write("fragments.csv",
                 fragments_header + ("1,ring,9,99,0,0,0,0,0\n2,ring,2," + mass + ",0,0,3,4,1\n"));
    return state().value;
  };
  EXPECT_EQ(with_chip("0.99"), "Cracked");
  EXPECT_EQ(with_chip("1.01"), "Breached");
  EXPECT_EQ(figure("Largest deflection").value, "");
  EXPECT_EQ(figure("Largest displacement").value, "30 mm");
}

TEST_F(FirstRelease, TellsYieldFromIntactAndIgnoresTheCracksThatABodyStartsWith) {
  for (const float strain : {0.0019F, 0.0021F}) {
    store(made_up_case(2), [&](Frame& frame) {
      std::ranges::fill(frame.solid->damage, 0.3F);
      std::ranges::fill(frame.solid->plastic_strain, strain);
    });
    EXPECT_EQ(state().value, strain > 0.002 ? "Yielded" : "Intact");
  }
}

void undo_damage(Frame& frame) {
  std::ranges::fill(frame.solid->damage, 0.0F);
  std::ranges::fill(frame.solid->plastic_strain, 0.0F);
}

TEST_F(FirstRelease, CountsBondsThatBrokeAfterTheLastFrame) {
  store(made_up_case(2), undo_damage);
  EXPECT_EQ(state().value, "Intact");
  remove(folder.path / result_file::solid_frame(3));
  EXPECT_EQ(state().value, "Cracked");
}

TEST_F(FirstRelease, WarnsOfALargeEnergyErrorAtAnyTime) {
  store();
  for (const std::string error : {"-0.049", "-0.051"}) {
    folder.write("history.csv", "energy_error,broken_bonds\n0,0\n" + error + ",0\n0,0\n");
    EXPECT_EQ(read_stored_summary(folder.path).at("warnings").size(), error == "-0.051" ? 1 : 0);
  }
}

TEST_F(Report, TakesAPresentSummaryAsItIs) {
  run();
  EXPECT_EQ(read_stored_summary(folder.path),
            nlohmann::ordered_json::parse(folder.read("summary.json")));
}

}  // namespace
}  // namespace shardwave

#include "report/report.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <random>

#include "model/errors.hpp"
#include "output/report/report_fixture.hpp"
#include "report/film.hpp"
#include "report/node_clusters.hpp"
#include "report/overview.hpp"
#include "results/folder.hpp"
#include "text/base64.hpp"

namespace shardwave {
namespace {

int occurrences_in(const std::string& page, std::string_view text) {
  int count = 0;
  for (auto at = page.find(text); at != page.npos; at = page.find(text, at + 1)) ++count;
  return count;
}

TEST_F(Report, HoldsItsPlotsAndTablesAndNeedsNoOtherFile) {
  run();
  const std::string html = page();
  EXPECT_EQ(occurrences_in(html, encode_base64(folder.read(result_file::picture(3)))), 1);
  EXPECT_EQ(occurrences_in(html, "src="), occurrences_in(html, "src=\"data:image/png;base64,"));
  EXPECT_EQ(occurrences_in(html, "href="), occurrences_in(html, "href=\"#"));
  for (const char* link : {"url(", "@import", "://"})
    EXPECT_EQ(occurrences_in(html, link), 0) << link;
  for (const char* part :
       {"<h3>Overpressure at the gauges", "<h3>Energy of the gas<", "<h3>Pressure along axis",
        "<h3>Fragment speeds", "<td>250 kPa<", "<td>666.7 g</td><td>5 m/s<", "<b>−0.4 %<"}) {
    EXPECT_EQ(occurrences_in(html, part), 1) << part;
  }
}

TEST_F(Report, GivesThePeaksOfTheRun) {
  run();
  EXPECT_EQ(figure("Peak overpressure").value, "250 kPa");
  EXPECT_EQ(figure("Peak net force").value, "7 N");
  // The tracker's 30 mm passes the 20 mm of the ring's outer nodes.
  EXPECT_EQ(figure("Largest deflection").value, "30 mm");
  EXPECT_EQ(figure("Largest deflection").note, "of tracker “rim”, still growing at the end");
  EXPECT_NEAR(RunDigest(folder.path).deformation[0].displacement.value, 0.02, 0.001);
}

TEST_F(Report, SaysWhenABodyCouldNotHaveBroken) {
  run();
  folder.write("case.toml", "[[body]]\nmaterial = 'steel'\n");
  EXPECT_NE(state().note.find("no failure model"), std::string::npos);
  folder.write("case.toml",
               "[material.glass]\nfailure.model = 'x'\n[[body]]\nmaterials.pane = 'glass'\n");
  EXPECT_EQ(state().note, "no bond has broken.");
  folder.write("case.toml", "[[body]]\nfixed = true\n");
  EXPECT_EQ(state().value, "Fixed");
}

TEST_F(Report, WeighsFragmentsByMass) {
  run();
  folder.write("fragments.csv",
               std::string(fragments_header) +
                   "1,ring,9,6,0,0,3,4,0\n2,ring,5,3,0,0,0,39.5,0\n3,ring,1,1,0,0,-39.9,0,0\n");
  const FragmentDigest digest = RunDigest(folder.path).fragments;
  const auto points = [&](int plot) {
    std::vector<std::pair<double, double>> list;
    for (const auto& [x, y] : digest.plots.at(plot).curves[0].points) {
      if (y > 0) list.emplace_back(x, y);
    }
    return list;
  };
  using Points = std::vector<std::pair<double, double>>;
  EXPECT_EQ(points(0), (Points{{1, 0.1}, {3, 0.1}, {3, 0.4}, {6, 0.4}, {6, 1}}));
  EXPECT_EQ(points(1), (Points{{5, 0.6}, {6, 0.6}, {39, 0.4}, {40, 0.4}}));
  EXPECT_EQ(points(2), (Points{{6, 5}, {3, 39.5}, {1, 39.9}}));
  EXPECT_EQ(figure("Fragments").value, "2");
  EXPECT_EQ(figure("Fragments").note, "up to 39.5 m/s; also 1 lone node");
}

TEST_F(Report, StaysSmallWithAHundredThousandFragments) {
  run();
  std::string table = fragments_header;
  for (int piece = 1; piece <= 100'000; ++piece) {
    table += fmt::format("{},ring,2,{},0,0,{},0,0\n", piece, 1.0 / piece, piece * 7919 % 1000);
  }
  folder.write("fragments.csv", table);
  EXPECT_EQ(figure("Fragments").value, "100,000");
  EXPECT_LT(page().size(), 400'000);
}

TEST_F(Report, KeepsItsAnimationWithinTheBudget) {
  Case spec = made_up_case(3, 24, 0.006);
  run(spec, [random = std::minstd_rand()](Frame& frame) mutable {
    for (float& value : frame.gas->pressure) value = random();
    for (auto& move : frame.solid->displacement) move[0] = 1e-12F * random();
  });
  const SavedRun saved(folder.path);
  const auto whole = nlohmann::json::parse(film_json(saved));
  EXPECT_EQ(whole["gas"]["stride"], 1);
  EXPECT_EQ(whole["solid"]["count"], whole["solid"]["nodesInRun"]);
  constexpr std::size_t budget = 30'000;
  const auto thinned = nlohmann::json::parse(film_json(saved, budget));
  EXPECT_EQ(thinned["frames"].size(), 4);
  EXPECT_EQ(thinned["cuts"][0]["up"].back(), 0.3);
  const std::size_t points =
      3 * thinned["cuts"][0]["up"].size() * thinned["cuts"][0]["across"].size();
  const std::size_t bytes =
      4 * 4 * points + (16 + 4 * 10) * thinned["solid"]["count"].get<std::size_t>();
  EXPECT_LE(bytes, budget);
  EXPECT_GT(bytes, budget / 2);
}

TEST_F(Report, KeepsTheDamageOfOneNodeAmongThoseMergedWithIt) {
  run(made_up_case(2, 4, 0.002), [](Frame& frame) { frame.solid->damage[777] = 0.5F; });
  const SolidArrays solid(folder.path, 0);
  const NodeClusters clusters(solid, 2, 300);
  EXPECT_LE(clusters.size(), 300);
  EXPECT_EQ(std::ranges::count(clusters.largest(solid.numbers("damage")), 0.5F), 1);
}

TEST_F(Report, IsWrittenFromWhatAKilledRunOrAClearedFolderHas) {
  run();
  for (const char* name : {"fragments.csv", "line_axis.csv", "pictures", "frames/solid_0003.vtu"}) {
    remove_all(folder.path / name);
  }
  EXPECT_EQ(occurrences_in(page(), "\"framesInRun\":3,"), 1);
  remove_all(folder.path / "frames");
  folder.write("case.toml", "not TOML");
  const std::string html = page();
  EXPECT_EQ(occurrences_in(html, "<h2>Animation"), 0);
  EXPECT_EQ(occurrences_in(html, "could not read the case"), 1);
}

TEST_F(Report, RefusesFilesThatDoNotBelongTogether) {
  run();
  const ScratchFolder other;
  write_made_up_run(made_up_case(2, 5), other.path);
  const std::string own = folder.read(result_file::gas_frame(2));
  folder.write(result_file::gas_frame(2), other.read(result_file::gas_frame(2)));
  EXPECT_THROW(page(), OutputError);
  folder.write(result_file::gas_frame(2), own);
  folder.write("history.csv", "time\n0\n");
  EXPECT_THROW(page(), OutputError);
}

TEST_F(Report, NamesASummaryThatItCannotRead) {
  EXPECT_THROW(write_report(folder.path), OutputError);
  folder.write("summary.json", "{\"status\":");
  EXPECT_THROW(write_report(folder.path), OutputError);
  EXPECT_FALSE(exists(folder.path / "report.html"));
}

}  // namespace
}  // namespace shardwave

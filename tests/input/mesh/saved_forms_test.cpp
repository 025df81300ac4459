/// Each sample, saved as editors, Windows and spreadsheets save it, reads as the clean file does.

#include <fmt/format.h>

#include "input/mesh/mesh_files.hpp"
#include "text/spelling.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

std::string sample_text(const std::string& name) {
  return read_file_bytes(SHARDWAVE_SOURCE_DIR "/tests/input/samples/" + name, 10'000);
}

std::string with_all(std::string text, std::string_view from, std::string_view to) {
  replace_all(text, from, to);
  return text;
}

/// ASCII with zero bytes around each letter, as UTF-16 and UTF-32 have it.
std::string widened(const std::string& text, std::size_t before, std::size_t after) {
  std::string bytes;
  for (const char letter : text) (bytes.append(before, '\0') += letter).append(after, '\0');
  return bytes;
}

using SavedTexts = std::map<std::string, std::string>;

SavedTexts editor_forms(const std::string& text) {
  const std::string windows = with_all(text, "\n", "\r\n");
  return {{"CRLF", windows},
          {"CR", with_all(text, "\n", "\r")},
          {"UTF-8 with a mark", "\uFEFF" + windows},
          {"UTF-16LE with a mark", "\xFF\xFE" + widened(windows, 0, 1)},
          {"UTF-16BE with a mark", "\xFE\xFF" + widened(text, 1, 0)},
          {"UTF-16LE", widened(text, 0, 1)},
          {"UTF-32LE", widened(text, 0, 3)},
          {"the end mark of DOS", windows + "\x1A"},
          {"blanks at line ends", with_all(text, "\n", " \t\n")},
          {"blank lines around", "\n" + text + "\n \n"}};
}

class SavedForms : public MeshFiles {
 protected:
  /// Letter case aside, as sets are looked up.
  std::string contents(const std::string& name, const std::string& bytes) const {
    std::string text;
    const std::string error = input_error_of([&] {
      const Mesh mesh = read("Mes maillages (é)/" + name, bytes);
      for (const MeshCell& cell : mesh.cells) {
        text += fmt::format("{} {}\n", fmt::join(cell.centroid.entry, " "), cell.measure);
      }
      for (const Triangle& triangle : mesh.surface) {
        for (const Point& at : triangle) text += fmt::format("{}\n", fmt::join(at.entry, " "));
      }
      CellSets sets;
      for (const auto& [set, cells] : mesh.sets) sets[lower_case(set)] = cells;
      for (const auto& [set, cells] : sets) {
        text += fmt::format("{}: {}\n", set, fmt::join(cells, " "));
      }
    });
    return text.empty() ? error : text;
  }

  void expect_same(const std::string& name, const SavedTexts& forms) const {
    ASSERT_EQ(refusal(name, sample_text(name)), "accepted");
    const std::string clean = contents(name, sample_text(name));
    for (const auto& [form, bytes] : forms) {
      EXPECT_EQ(contents(name, bytes), clean) << name << " with " << form;
    }
  }
};

TEST_F(SavedForms, OfEveryMeshFormat) {
  for (const char* name : {"points.csv", "points.txt", "version2.msh", "version4.msh",
                           "assembly.inp", "columns.k", "commas.k", "surface.stl"}) {
    const std::string text = sample_text(name);
    SavedTexts forms = editor_forms(text);
    forms["no-break spaces"] = with_all(text, " ", "\u00A0");
    forms["typeset minus signs"] = with_all(text, "-", "−");
    forms["a mark inside"] = replaced(text, "\n", "\n\uFEFF");
    forms["small letters"] = lower_case(text);
    std::string& capitals = forms["capitals"] = text;
    for (char& letter : capitals) letter = static_cast<char>(std::toupper(letter));
    expect_same(name, forms);
  }
}

TEST_F(SavedForms, InACodePageAreRefusedWithTheLine) {
  for (const auto& [name, comment] : SavedTexts{{"points.txt", "Eight"},
                                                {"assembly.inp", "A block"},
                                                {"columns.k", "A block"},
                                                {"surface.stl", "small"},
                                                {"version2.msh", "roof"}}) {
    const std::string text = sample_text(name);
    const auto line = 1 + std::ranges::count(text.substr(0, text.find(comment)), '\n');
    // "Träger" in Windows-1252.
    EXPECT_PRED2(mentions, refusal(name, replaced(text, comment, "Tr\xE4ger")),
                 fmt::format("{}:{}: byte 0xE4 is not valid UTF-8", name, line));
  }
  const Mesh mesh = read("a.msh", replaced(sample_text("version2.msh"), "roof", "Tür"));
  EXPECT_EQ(mesh.sets.at("Tür"), std::vector{1});
}

TEST_F(SavedForms, OfASpreadsheet) {
  const std::string text = sample_text("points.csv");
  const std::string rows = text.substr(text.find('\n') + 1);
  const auto with_decimal_commas = [&](std::string_view separator) {
    return with_all(with_all(text, ",", separator), ".", ",");
  };
  const auto quoted = [](const std::string& table) {
    const std::string all = "\"" + with_all(with_all(table, ";", "\",\""), "\n", "\"\n\"");
    return all.substr(0, all.size() - 1);
  };
  expect_same("points.csv",
              {{"semicolons and decimal commas", with_decimal_commas(";")},
               {"tabs and decimal commas", with_decimal_commas("\t")},
               {"blanks and decimal commas", with_decimal_commas(" ")},
               {"quoted decimal commas", quoted(with_decimal_commas(";"))},
               {"a line for Excel", "sep=;\n" + with_decimal_commas(";")},
               {"a blank after each comma", with_all(text, ",", ", ")},
               {"a Markdown fence", "```csv\n" + text + "```\n"},
               {"title rows", "Wall 3,,,,\n,,,,\n8\n" + text},
               {"blank rows", with_all(text, "\n", "\n,,,,\n\n")},
               {"an empty first column", "," + with_all(text, "\n", "\n,")},
               {"a column of remarks", "x,y,z,block_id,volume,remark\n" +
                                           replaced(with_all(rows, "\n", ",\n"), ",\n", ",a b\n")},
               {"names of two words", "x\ty\tz\tBlock ID\tvolume\tmy remark\n" +
                                          with_all(with_all(rows, ",", "\t"), "\n", "\t\n")},
               {"a row left out", text + "#1,2,3,1,1\n### Block 2 of 3\n"},
               {"units in the header", "X [mm],Y [mm],Z [mm],Block,Volume (mm³)\n" + rows},
               {"a row of units", replaced(text, "\n", "\nmm,mm,mm,-,mm^3\n")}});
}

TEST_F(SavedForms, UnitsInATableMustBeThoseOfTheCase) {
  for (const auto& [text, message] : SavedTexts{
           {"x [mm] y [mm] z [mm] volume [mm³]\n1 2 3 4\n", "accepted"},
           {"x;y;z;volume\nmm;mm;mm;mm³\n1;2;3;4\n", "accepted"},
           {"x [mm],y [cm],z [mm],volume\n1,2,3,4\n", "a.csv:1: a column's unit is \"[cm]\""},
           {"x,y,z,volume\nmm,mm,mm,cm^3\n1,2,3,4\n", "a.csv:2: a column's unit is \"cm^3\""},
           {"x,y,z,volume\nn/a,n/a,n/a,n/a\n1,2,3,4\n", "a.csv:2: a column's unit is \"n/a\""}}) {
    const auto file = write("a.csv", text);
    EXPECT_PRED2(mentions, input_error_of([&] { read_mesh_file(file, 3, 1e-3); }), message);
  }
}

TEST_F(SavedForms, ThatCouldBeMisreadAreRefusedWithTheCause) {
  for (const auto& [rows, message] : SavedTexts{
           {"1.250;2;3;1;4\n", ":2: the \".\" in 1.250 could mark decimals or thousands"},
           {"\"1,250\",2,3,1,4\n", ":2: the \",\" in 1,250 could mark decimals or thousands"},
           {"\"1,250.5\",2,3,1,4\n", "no thousands marks"},
           {"1\u00A0250,5;2;3;1;4\n", "no thousands marks"},
           {"(6.25),2,3,1,4\n", "starts with a minus sign"},
           {"0,5,2,3,1,4\n", "decimal commas need semicolons"},
           {"1;2;3;1;4\n#WERT!;2;3;1;4\n", ":3: expected a finite number, but found \"#WERT!\""},
           {"1,2,3,1,4\n\"#N/A\",\"2\",\"3\",\"1\",\"4\"\n", ":3: expected a finite number"},
           {"1 2 3 1 4\n****** 2 3 1 4\n", ":3: expected a finite number"},
           {"1\t2\t3\t1\t4\n1\t\t3\t1\t4 5\n", ":3: expected a finite number, but found nothing"},
           {"1,2,3,,4\n", ":2: the point's block is missing"},
           {"1,2,3,1,4\nTotal,,,,4\n", ":3: expected a finite number, but found \"Total\""},
           {"\x1B[1m1,2,3,1,4\n", "found \"?[1m1\""}}) {
    EXPECT_PRED2(mentions, refusal("a.csv", "x,y,z,block,volume\n" + rows), message);
  }
  EXPECT_PRED2(mentions, refusal("a.csv", "a,b,c,d,e\n1,2,3,1,4\n"), ":1: expected a header");
  EXPECT_PRED2(mentions, refusal("a.csv", "x,y,z,area\n1,2,3,4\n"), ":1: expected a header");
  EXPECT_PRED2(mentions, refusal("a.csv", "PK\3\4"), "a workbook");
  for (const char* name : {"assembly.inp", "commas.k"}) {
    EXPECT_PRED2(mentions, refusal(name, with_all(sample_text(name), ".", ",")),
                 "decimals take a point");
  }
}

TEST_F(SavedForms, OfANodeSet) {
  SavedTexts forms = editor_forms(sample_text("node_set.txt"));
  forms["one row"] = "5;6;7;8;;\n";
  forms["NumPy's exponents"] = "5.0e+00\n6.0e+00\n7.0e+00\n8.0e+00\n";
  for (const auto& [form, bytes] : forms) {
    EXPECT_EQ(read_point_set(write("a.txt", bytes), 8), (std::vector{4, 5, 6, 7})) << form;
  }
}

TEST_F(SavedForms, OfACase) {
  const std::string text = sample_text("case.toml");
  SavedTexts forms = editor_forms(text);
  forms["signs in units"] = replaced(replaced(text, "60 us", "60 µs"), "kg/m^3", "kg/m³");
  forms["capitals in words"] = replaced(replaced(text, "open", "OPEN"), "\"box\"", "\"Box\"");
  forms["numbers in quotes"] = replaced(replaced(text, "= 2\n", "= \"2\"\n"), "7870", "'7870'");
  const auto resolved = [&](const std::string& bytes) {
    return CaseFile::read(write("Mes cas (é)/a b.toml", bytes)).resolved();
  };
  const std::string clean = resolved(text);
  for (const auto& [form, bytes] : forms) EXPECT_EQ(resolved(bytes), clean) << form;

  for (const auto& [bytes, message] :
       SavedTexts{{replaced(text, "A blast", "3 \xB3"), ":2: byte 0xB3 is not valid UTF-8"},
                  {replaced(text, "60 us", "60 \xE6s"), ":6: byte 0xE6 is not valid UTF-8"},
                  {replaced(text, "60 us", "60 \xB5s"), ":6: byte 0xB5 is not valid UTF-8"},
                  {replaced(text, "0.29", "0,29"), "decimals take a point"},
                  {replaced(text, "true", "TRUE"), "in small letters"},
                  {replaced(text, "-1.5", "−1.5"), "a plain minus sign"},
                  {replaced(text, "A blast", R"(C:\Users)"), "In a path, write"},
                  {"```toml\n" + text + "```\n", ":1: not valid TOML"},
                  {"", "the case is empty"}}) {
    EXPECT_PRED2(mentions, input_error_of([&, &saved = bytes] { resolved(saved); }), message);
  }
}

TEST_F(SavedForms, OfAPathFromWindows) {
  write("my meshes/tür.csv", sample_text("points.csv"));
  const auto read_with = [&](const std::string& name) {
    return CaseFile::read(write("a.toml", space_case.substr(0, space_case.find("shape")) +
                                              "mesh.unit = 'mm'\nmesh.file = " + name));
  };
  EXPECT_EQ(read_with(R"('my meshes\tür.csv')").spec().bodies.at(0).mesh->cells.size(), 8U);
  EXPECT_PRED2(mentions, input_error_of([&] { read_with(R"("my meshes\tür.csv")"); }),
               "a control character");
}

}  // namespace
}  // namespace shardwave

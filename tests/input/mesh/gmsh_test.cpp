#include "input/mesh/mesh_files.hpp"

namespace shardwave {
namespace {

using Gmsh = MeshFiles;

const std::string gmsh_names =
    "$PhysicalNames\n2\n3 7 \"upper half\"\n2 7 \"floor\"\n$EndPhysicalNames\n";

/// Two tetrahedra, back to back. The first is in two groups, and so is listed twice.
const std::string gmsh_two = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + gmsh_names + R"($Nodes
5
1 0 0 0
2 1 0 0
3 0 1 0
4 0 0 1
50 0 0 -2
$EndNodes
$Elements
4
1 2 2 7 1 1 2 3
2 4 2 7 1 1 2 3 4
3 4 2 8 1 1 2 3 4
4 4 2 8 2 1 3 2 50
$EndElements
)";

const std::string gmsh_four = "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" + gmsh_names + R"($Entities
0 0 1 2
1 0 0 0 1 1 0 1 7 0
1 0 0 0 1 1 1 2 7 8 1 1
2 0 0 -2 1 1 0 1 8 1 -1
$EndEntities
$Nodes
2 5 1 50
2 1 1 3
1
2
3
0 0 0 0 0
1 0 0 1 0
0 1 0 0 1
3 1 0 2
4
50
0 0 1
0 0 -2
$EndNodes
$Elements
3 3 1 4
2 1 2 1
1 1 2 3
3 1 4 1
2 1 2 3 4
3 2 4 1
4 1 3 2 50
$EndElements
)";

std::string binary_gmsh(int version, bool big_endian) {
  const auto ints = [&](std::initializer_list<std::int32_t> v) { return packed(v, big_endian); };
  const auto sizes = [&](std::initializer_list<std::int64_t> v) { return packed(v, big_endian); };
  const auto reals = [&](std::initializer_list<double> v) { return packed(v, big_endian); };
  const std::string head = " 1 8\n" + ints({1}) + "\n$EndMeshFormat\n" + gmsh_names;
  if (version == 2) {
    return "$MeshFormat\n2.2" + head + "$Nodes\n5\n" + ints({1}) + reals({0, 0, 0}) + ints({2}) +
           reals({1, 0, 0}) + ints({3}) + reals({0, 1, 0}) + ints({4}) + reals({0, 0, 1}) +
           ints({50}) + reals({0, 0, -2}) + "\n$EndNodes\n$Elements\n4\n" +
           ints({2, 1, 2, 1, 7, 1, 1, 2, 3}) + ints({4, 3, 2, 2, 7, 1, 1, 2, 3, 4}) +
           ints({3, 8, 1, 1, 2, 3, 4, 4, 8, 2, 1, 3, 2, 50}) + "\n$EndElements\n";
  }
  const std::string box = reals({0, 0, -2, 1, 1, 1});
  return "$MeshFormat\n4.1" + head + "$Entities\n" + sizes({0, 0, 1, 2}) + ints({1}) + box +
         sizes({1}) + ints({7}) + sizes({0}) + ints({1}) + box + sizes({2}) + ints({7, 8}) +
         sizes({0}) + ints({2}) + box + sizes({1}) + ints({8}) + sizes({0}) +
         "\n$EndEntities\n$Nodes\n" + sizes({1, 5, 1, 50}) + ints({3, 1, 0}) +
         sizes({5, 1, 2, 3, 4, 50}) + reals({0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, -2}) +
         "\n$EndNodes\n$Elements\n" + sizes({3, 3, 1, 4}) + ints({2, 1, 2}) +
         sizes({1, 1, 1, 2, 3}) + ints({3, 1, 4}) + sizes({1, 2, 1, 2, 3, 4}) + ints({3, 2, 4}) +
         sizes({1, 4, 1, 3, 2, 50}) + "\n$EndElements\n";
}

TEST_F(Gmsh, EveryFormGivesTheSameMeshAndEveryCutIsRefused) {
  for (const std::string& bytes : {gmsh_two, gmsh_four, binary_gmsh(2, false), binary_gmsh(2, true),
                                   binary_gmsh(4, false), binary_gmsh(4, true)}) {
    const Mesh mesh = read("a.msh", bytes);
    ASSERT_EQ(mesh.cells.size(), 2U);
    expect_cell(mesh.cells[0], {0.25, 0.25, 0.25}, 1.0 / 6);
    expect_cell(mesh.cells[1], {0.25, 0.25, -0.5}, 1.0 / 3);
    EXPECT_EQ(mesh.sets, (CellSets{{"upper half", {0}}, {"8", {0, 1}}, {"floor", {0, 1}}}));
    ASSERT_EQ(mesh.notes.size(), 1U);
    EXPECT_PRED2(mentions, mesh.notes[0], "not 3D");
    expect_cuts_refused("a.msh", bytes, 1);
  }
}

TEST_F(Gmsh, ABinaryFileKeepsANameThatIsNotUtf8AsEscapes) {
  const Mesh mesh = read("a.msh", replaced(binary_gmsh(4, false), "upper half", "T\xFCr"));
  EXPECT_EQ(mesh.sets.at(R"(T\xFCr)"), std::vector{0});
}

TEST_F(Gmsh, ErrorsGiveTheLineAndTheCause) {
  for (const auto& [from, to, message] : std::initializer_list<std::array<std::string, 3>>{
           {"1 3 2 50", "1 2 3 50", "a.msh:22: element 4 is inverted"},
           {"1 3 2 50", "1 3 2 51", "a.msh:22: element 4 uses node 51, which is not defined"},
           {"1 3 2 50", "1 3 2", "a.msh:22: the line has too few values"},
           {"0 0 -2", "1 1 0", "a.msh:22: element 4 is flat"},
           {"0 0 -2", "0 0 nan", "a.msh:15: expected a finite number"},
           {"50 0 0 -2", "4 0 0 -2", "a.msh:15: node 4 is defined twice"},
           {"$Nodes\n5", "$Nodes\n99999999", "a.msh:16: the section has fewer entries"},
           {"$Nodes\n5", "$Nodes\n4", "a.msh:15: the section has more entries"},
           {"4 4 2 8", "4 29 2 8", "a.msh:22: element type 29 is not supported"},
           {"2.2 0", "4 0", "a.msh:2: this is MSH 4;"},
           {"$MeshFormat", "(0 Fluent)", "a.msh:1: expected $MeshFormat"}}) {
    EXPECT_PRED2(mentions, refusal("a.msh", replaced(gmsh_two, from, to)), message);
  }
  EXPECT_PRED2(mentions, refusal("a.msh", gmsh_two, 2), "a.msh:20: element 2 is 3D");
}

TEST_F(Gmsh, EachPlaneSurfaceMayRunEitherWayRound) {
  const std::string plane = R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 5
2 1 0 5
3 1 1 5
4 0 1 5
5 2 0 5
$EndNodes
$Elements
2
1 3 2 0 1 1 2 3 4
2 2 2 0 2 2 3 5
$EndElements
)";
  const Mesh mesh = read("a.msh", plane, 2);
  ASSERT_EQ(mesh.cells.size(), 2U);
  expect_cell(mesh.cells[1], {4.0 / 3, 1.0 / 3, 5}, 0.5);
  EXPECT_PRED2(mentions, refusal("a.msh", replaced(plane, "0 2 2 3 5", "0 1 2 3 5"), 2),
               ":15: element 2 is inverted");
  EXPECT_PRED2(mentions, refusal("a.msh", replaced(plane, "2 0 5", "2 0 6"), 2),
               ":15: element 2 leaves the xy plane");
  EXPECT_EQ(read("a.msh", plane, 3).thin.elements.size(), 2U);
}

}  // namespace
}  // namespace shardwave

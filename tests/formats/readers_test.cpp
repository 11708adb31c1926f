#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>

#include "aspen/authoring/error.h"
#include "formats/mesh/obj_reader.h"
#include "formats/scans/line_skeleton.h"
#include "formats/scans/mtg_reader.h"
#include "formats/text/units.h"
#include "plants/measures.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

const std::string mtg_header =
    "CODE:\tFORM-A\nCLASSES:\nSYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION\n"
    "$\t0\tFREE\tFREE\tIMPLICIT\nP\t1\tFREE\tFREE\tEXPLICIT\nS\t2\tFREE\tFREE\tEXPLICIT\n"
    "MTG:\nENTITY-CODE\t\tXX\tYY\tZZ\tTopDia\n";

/// A trunk of 3 m with one lateral, in centimetres. Its rows are lines 9 to 14.
const std::string small_mtg = mtg_header +
                              "/P1\t\t\t\t\t\n"
                              "^/S1\t\t0\t0\t0\t8\n"
                              "^<S2\t\t0\t0\t150\t5\n"
                              "\t+S1\t40\t0\t180\t2\n"
                              "\t^<S2\t90\t-10.5\t200\t0.5\n"
                              "^<S3\t\t0\t0\t300\t0.6\n";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

class Readers : public testing::Test {
 protected:
  Skeleton mtg(const std::string& text, const ReadOptions& options = {}) {
    return read_mtg(folder.write("tree.mtg", text), options, notes);
  }
  Mesh obj(const std::string& text, const ReadOptions& options = {}) {
    return read_obj(folder.write("tree.obj", text), options, notes);
  }
  Skeleton lines(const std::string& text, const ReadOptions& options = {}) {
    return line_skeleton(obj(text, options), options, "tree.obj", notes).value();
  }

  ScratchFolder folder;
  Notes notes;
};

TEST_F(Readers, AnMtgGivesAxesInMetresAndSaysWhichUnitItTook) {
  const Skeleton tree = mtg(small_mtg);
  ASSERT_EQ(tree.axes.size(), 2U);
  EXPECT_THAT(tree.axes[0].points, ElementsAre(Vec3{}, Vec3{0, 0, 1.5}, Vec3{0, 0, 3}));
  EXPECT_EQ(tree.axes[1].parent, 0);
  EXPECT_EQ(tree.axes[1].attachment, 1);
  EXPECT_LT(distance(tree.axes[1].points.at(1), {0.9, -0.105, 2}), 1e-12);
  EXPECT_THAT(tree.axes[1].radii, ElementsAre(DoubleNear(0.01, 1e-12), DoubleNear(0.0025, 1e-12)));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("in cm, for a height of 3 m")));
}

TEST_F(Readers, StatedUnitsOverrideInferredOnes) {
  const Skeleton tree = mtg(small_mtg, {.unit = 0.1, .diameter_unit = 0.001});
  EXPECT_DOUBLE_EQ(extent(tree), 30);
  EXPECT_DOUBLE_EQ(tree.axes[0].radii[0], 0.004);
  EXPECT_TRUE(notes.empty());
}

TEST_F(Readers, ADressingFileScalesDiameters) {
  folder.write("TREE.drf", "# Units\r\nLengthUnit = 10\r\nDiameterUnit = 100");
  EXPECT_DOUBLE_EQ(mtg(small_mtg, {.unit = 0.01}).axes[0].radii[0], 0.004);
  folder.write("TREE.drf", "DiameterUnit = none\n");
  EXPECT_THAT([&] { mtg(small_mtg); }, ThrowsMessage<Error>(HasSubstr("TREE.drf, line 1")));
}

TEST_F(Readers, AnMtgReadsAlikeHoweverItWasSaved) {
  const Skeleton clean = mtg(small_mtg);
  std::string utf16 = "\xFF\xFE";
  for (const char letter : small_mtg) utf16 += {letter, '\0'};
  for (const std::string& text :
       {"\xEF\xBB\xBF" + small_mtg, utf16, replaced(small_mtg, "\n", "\r\n"), replaced(small_mtg, "\n", "\r"),
        replaced(small_mtg, "\n", "\t\n\n"), "# Mesur\xE9 en mai\n" + small_mtg,
        replaced(replaced(small_mtg, "\t", ";"), ".", ","), replaced(small_mtg, "-10.5", "\u221210.5"),
        replaced(small_mtg, "150", " \"1.5E+2\" ")}) {
    const Skeleton tree = mtg(text);
    ASSERT_EQ(tree.axes.size(), 2U) << text;
    for (const int i : {0, 1}) {
      EXPECT_EQ(tree.axes[i].points, clean.axes[i].points) << text;
      EXPECT_EQ(tree.axes[i].radii, clean.axes[i].radii) << text;
    }
  }
}

TEST_F(Readers, ABadMtgIsRefusedWithItsLineAndCause) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {replaced(small_mtg, "150", "nan"), "line 11: ZZ is NaN"},
           {replaced(small_mtg, "150", "15o"), "line 11: ZZ is '15o'"},
           {replaced(small_mtg, "150", "#VALUE!"), "line 11: ZZ is '#VALUE!'"},
           {replaced(small_mtg, "150", "1,500"), "line 11: a number here has a comma"},
           {replaced(small_mtg, "150", ""), "line 11: this row has only some"},
           {replaced(small_mtg, "+S1", "+Q1"), "line 12: the class 'Q'"},
           {replaced(small_mtg, "\tXX", "\tLength"), "line 8: the MTG has no coordinates"},
           {small_mtg.substr(0, small_mtg.size() - 9), "cut off"},
           {mtg_header, "no entity has coordinates"},
           {"", "empty"}}) {
    EXPECT_THAT([&] { mtg(bad.first); }, ThrowsMessage<Error>(HasSubstr(bad.second)));
  }
}

TEST_F(Readers, AnObjKeepsItsVerticesAndPolygonsInOrder) {
  const Mesh mesh =
      obj("o a\nv 0 0 0\nv 2 0 0 1\nv 2 2 \\\n0\nvt 0 0\nv 0 2 0 # far\nf 1/1 2/1/1 3//1 4\nl -1 -4\n",
          {.unit = 0.5});
  EXPECT_THAT(mesh.vertices, ElementsAre(Vec3{}, Vec3{1, 0, 0}, Vec3{1, 1, 0}, Vec3{0, 1, 0}));
  EXPECT_EQ(mesh.faces, (IndexLists{{4}, {0, 1, 2, 3}}));
  EXPECT_EQ(mesh.lines, (IndexLists{{2}, {3, 0}}));
  EXPECT_FALSE(line_skeleton(mesh, {}, "", notes));
}

TEST_F(Readers, ABadObjIsRefusedWithItsLineAndCause) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {"v 0 0 0\nv 1 inf 0\n", "line 2: y is infinite"},
           {"v 0 0 0\nv 1 0", "cut off"},
           {"v 0 0 0\nl 1 2\n", "line 2: it names vertex 2"},
           {"v 0 0 0\nl 0 1\n", "counts from 1"},
           {"v 0 0 0\nl 1 -2\n", "counts back"},
           {"<html>\n", "line 1: '<html>' is not an OBJ statement"},
           {"# nothing\n", "no vertices"}}) {
    EXPECT_THAT([&] { obj(bad.first); }, ThrowsMessage<Error>(HasSubstr(bad.second)));
  }
}

TEST_F(Readers, ALoosePieceJoinsTheNearestBranch) {
  const Skeleton tree = lines("v 0 0 0\nv 0 0 4\nv 0.02 0 3\nv 1 0 3.5\nl 1 2\nl 3 4\n");
  ASSERT_EQ(tree.axes.size(), 2U);
  EXPECT_DOUBLE_EQ(tree.axes[1].attachment, 0.75);
  EXPECT_THAT(notes, Contains(HasSubstr("1 loose piece to the nearest branch, across at most 20 mm")));
}

TEST_F(Readers, LinesThatGrowAlongYStandOnYAndACycleIsNoPlant) {
  EXPECT_EQ(lines("v 0 0 0\nv 0 2 0\nv 1 3 0.5\nl 1 2 3\n").up, Up::y);
  EXPECT_FALSE(line_skeleton(obj("v 0 0 0\nv 0 0 1\nv 1 0 1\nl 1 2 3 1\n"), {}, "", notes));
}

TEST_F(Readers, ThePipeModelKeepsTheAreaOfWoodAcrossAFork) {
  // The limbs fork again at once, so that each one's first point bears nearly all of it.
  const Skeleton tree =
      lines("v 0 0 0\nv 0 0 4\nv 0 0 4.001\nv 0 0 10\nv 0.001 0 4\nv 3 0 4\nl 1 2 3 4\nl 2 5 6\n");
  const double below = std::pow(tree.axes.at(0).radii.at(1), 2);
  EXPECT_NEAR(std::pow(tree.axes[0].radii.at(2), 2) / below, 2.0 / 3, 0.01);
  EXPECT_NEAR(std::pow(tree.axes.at(1).radii[0], 2) / below, 1.0 / 3, 0.01);
}

TEST_F(Readers, AnyForestOfLinesBecomesOneTreeWithEveryVertexOnce) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    std::vector<std::uint32_t> order(2 + random() % 60);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), random);
    std::string text;
    for (std::size_t i = 0; i < order.size(); ++i) {
      text += fmt::format("v {} {} {}\n", random() % 4, random() % 4, i == 0 ? 6 : random() % 6);
      if (i == 1 || (i > 1 && random() % 5 > 0))
        text += fmt::format("l {} {}\n", order[random() % i] + 1, order[i] + 1);
    }
    const Mesh mesh = obj(text);
    const Skeleton tree = lines(text, {.keep_vertices = true});
    std::set<std::uint32_t> seen;
    for (std::int32_t a = 0; a < std::ssize(tree.axes); ++a) {
      const Axis& axis = tree.axes[a];
      ASSERT_TRUE(a == 0 ? axis.parent == -1 : axis.parent >= 0 && axis.parent < a) << seed;
      ASSERT_TRUE(a == 0 || axis.attachment + 1 <= tree.axes[axis.parent].points.size()) << seed;
      for (std::size_t i = 0; i < axis.points.size(); ++i) {
        ASSERT_TRUE(seen.insert(axis.vertices.at(i)).second) << seed;
        ASSERT_EQ(axis.points[i], mesh.vertices[axis.vertices[i]]) << seed;
        ASSERT_GT(axis.radii[i], 0) << seed;
      }
    }
    EXPECT_EQ(seen.size(), order.size()) << seed;
  }
}

TEST(Lengths, TakeAUnitOrAreMetres) {
  EXPECT_EQ(parse_length("2mm"), 0.002);
  EXPECT_EQ(parse_length("0.5 CM"), 0.005);
  EXPECT_EQ(parse_length("1e-3"), 0.001);
  for (const char* bad : {"", "mm", "2 miles", "nan", "1e999m"}) EXPECT_FALSE(parse_length(bad)) << bad;
}

TEST_F(SharedData, DigitizedPlantsHaveTheirKnownSizes) {
  struct Known {
    const char* name;
    std::size_t axes;
    double height, least_trunk, most_trunk;
  };
  for (const Known& known :
       {Known{"noylum2.mtg", 1875, 7.95, 0.15, 0.3}, Known{"agraf.mtg", 416, 2.81, 0.03, 0.12},
        Known{"reconstructed_appletree.mtg", 97, 0.82, 0.005, 0.03},
        Known{"A3B4.mtg", 174, 4.9, 0.03, 0.2}}) {
    Notes notes;
    const Skeleton tree = read_mtg(shared_data("plants") / known.name, {}, notes);
    EXPECT_EQ(tree.axes.size(), known.axes) << known.name;
    EXPECT_NEAR(box_around(tree).size().z / known.height, 1, 0.01) << known.name;
    EXPECT_GT(2 * tree.axes[0].radii[0], known.least_trunk) << known.name;
    EXPECT_LT(2 * tree.axes[0].radii[0], known.most_trunk) << known.name;
  }
}

}  // namespace
}  // namespace aspen

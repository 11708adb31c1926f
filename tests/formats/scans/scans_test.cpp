#include <fmt/format.h>
#include <gmock/gmock.h>
#include <matio.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <random>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "codec/encode/plant_encoder.h"
#include "formats/scans/cylinder_writer.h"
#include "formats/text/columns.h"
#include "plants/measures.h"
#include "tests/complaint.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A trunk of 4 m in two cylinders, with a limb of 1 m at the joint.
const std::string simple_forest =
    " ID, parentID, startX, startY, startZ, endX, endY, endZ, radius\n"
    "0,-1,0,0,0,0,0,2,0.25\n1,0,0,0,2,0,0,4,0.125\n2,0,0,0,2,1,0,2,0.0625\n";
const std::string nodes_header = "id,parent,x,y,z,radius\n";

void expect_small_tree(const Skeleton& tree) {
  ASSERT_EQ(tree.axes.size(), 2U);
  EXPECT_THAT(tree.axes[0].points, ElementsAre(Vec3{}, Vec3{0, 0, 2}, Vec3{0, 0, 4}));
  EXPECT_THAT(tree.axes[0].radii, ElementsAre(0.25, 0.25, 0.125));
  EXPECT_EQ(tree.axes[1].attachment, 1);
  EXPECT_THAT(tree.axes[1].points, ElementsAre(Vec3{1, 0, 2}));
  EXPECT_THAT(tree.axes[1].radii, ElementsAre(0.0625));
}

double wood_length(const Skeleton& tree) {
  double sum = 0;
  for (const Axis& axis : tree.axes) {
    for (std::size_t i = 0; i < axis.points.size(); ++i) sum += length_before(tree, axis, i);
  }
  return sum;
}

class Scans : public testing::Test {
 protected:
  Source open(const std::filesystem::path& path) { return read_source(path, {}, options, notes); }
  Skeleton plant(const std::string& bytes, std::string_view name = "tree.csv") {
    return skeleton_of(open(folder.write(name, bytes)));
  }
  std::string complaint(const std::string& bytes, std::string_view name = "tree.csv") {
    return complaint_of([&] { plant(bytes, name); });
  }
  std::string gzipped(const std::string& bytes) {
    gzFile file = gzopen((folder / "packed").c_str(), "wb");
    gzwrite(file, bytes.data(), bytes.size());
    gzclose(file);
    return contents(folder / "packed");
  }

  ScratchFolder folder;
  ReadOptions options;
  Notes notes;
};

TEST_F(Scans, EveryDialectOfOneTreeGivesThatTree) {
  const std::string tree_qsm =
      "0.25\t2\t0\t0\t0\t0\t0\t1\t0\t2\n0.125\t2\t0\t0\t2\t0\t0\t1\t1\t0\n0."
      "0625\t1\t0\t0\t2\t1\t0\t0\t1\t0\n";
  const std::string archi =
      "startX,startY,startZ,endX,endY,endZ,cyl_ID,parent_ID,radius_cyl\n"
      "0,0,2,1,0,2,3,1,0.0625\n0,0,0,0,0,2,1,0,0.25\n0,0,2,0,0,4,2,1,0.125\n";
  const std::string rtwig =
      "radius,length,start.x,start.y,start.z,axis.x,axis.y,axis.z,parent,extension\n"
      "0.125,2,0,0,2,0,0,1,1,2\n0.25,2,0,0,0,0,0,1,0,1\n0.0625,1,0,0,2,1,0,0,1,3\n";
  const std::string segments = "0,0,0,0.25,-1, 0,0,2,0.25,0, 0,0,4,0.125,1, 1,0,2,0.0625,1";
  const std::string spreadsheet =
      "Plot 7;;\r\n\r\n\"Node\";PARENT;X;Y;Z;Diameter [cm]\r\n"
      "foot;NA;0;0;0;50\r\n;;;\r\na;foot;0;0;2,0;50\r\nb;a;0;0;4;25\r\nc;a;1;0;2;12,5\r\n";
  const std::string numpy =
      "# id parent x_mm y_mm z_mm r\n"
      "1.0 1.0 0 0 0 250\n2 1 0 0 2e3 250\n9 2 0 0 4000 125\n7 2.0e0 1000 0 2000 62.5\n";
  for (const std::string& text :
       {simple_forest, archi, rtwig, spreadsheet, numpy, tree_qsm,
        "radius (m)\tlength (m)\tstart_point\taxis_direction\tparent\textension\n" + tree_qsm,
        "# trees\nx,y,z,radius,parent_id\n" + segments + "\n",
        "height, x,y,z,radius,parent_id\n4, " + segments + ", \n"}) {
    SCOPED_TRACE(text);
    expect_small_tree(plant(text));
    EXPECT_THAT(notes, ElementsAre());
  }
}

TEST_F(Scans, TheFirstRowsOfATreeQsmTableAreAPlant) {
  EXPECT_EQ(extent(plant("0.1 2 0 0 0 0 0 1 0 2\n0.1 2 0 0 2 0 0 1 1 3\n")), 4);
}

TEST_F(Scans, ColumnsAreGivenByNameOrNumber) {
  const std::string rows = "1,0,0,0,0,0.25\n2,1,0,0,2,0.25\n3,2,0,0,4,0.125\n4,2,1,0,2,0.0625\n";
  EXPECT_THAT(complaint("Nr,Von,O,N,H,Dicke\n" + rows), HasSubstr("--columns"));
  options.columns = *parse_pairs("id=Nr,parent=von,x=O,y=N,z=H,radius=6");
  expect_small_tree(plant("Nr,Von,O,N,H,Dicke\n" + rows));
  options.columns = {{"girth", "3"}};
  EXPECT_THAT(complaint(rows), HasSubstr("gives the role 'girth'"));
  options.columns = *parse_pairs("id=1,parent=2,x=3,y=4,z=5,radius=6");
  expect_small_tree(plant(rows));
  options.columns = {{"radius", "none"}};
  EXPECT_LT(plant(nodes_header + rows).axes[0].radii[0], 0.1);
  EXPECT_THAT(notes.back(), HasSubstr("4 missing radii"));
}

TEST_F(Scans, AKnownNameIsFoundWithAPrefixOrASuffix) {
  expect_small_tree(
      plant("seg_no_id,parent_no,node_x_m,node_y_m,node_z_m,fit_radius_mm,radius_sd\n"
            "1,0,0,0,0,250,1\n2,1,0,0,2,250,1\n3,2,0,0,4,125,1\n4,2,1,0,2,62.5,1\n"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("'node_z_m' as z"), HasSubstr("passed over 'radius_sd'")));
}

TEST_F(Scans, EachCaseHasItsKnownShape) {
  struct Case {
    const char* name;
    std::size_t branches;
    double height, foot_radius;
    const char* note;
  };
  for (const auto& [name, branches, height, foot_radius, note] :
       std::vector<Case>{{"first_model_empty.mat", 1, 5, 0, "number 2 is read"},
                         {"cyldata_matrix.mat", 2, 6, 0, ""},
                         {"cm_coords_m_radii.csv", 1, 10, 0.15, "taking radii to be in m"},
                         {"pruned_parent.csv", 2, 6, 0.1, "line 4: cylinder 4 names parent 3"},
                         {"treegraph.csv", 1, 6, 0.1, "point at their parents"},
                         {"edge_radius.ply", 1, 6, 0.2, ""},
                         {"scene_root.mtg", 1, 4, 0, ""},
                         {"segment_tops.mtg", 1, 3, 0, "a top, 1.5 m up, and no base"}}) {
    SCOPED_TRACE(name);
    notes = {""};
    const Skeleton tree = skeleton_of(open(test_case("plants") / name));
    EXPECT_EQ(tree.axes.size(), branches);
    EXPECT_NEAR(box_around(tree).size().z, height, 1e-6);
    EXPECT_NEAR(foot_radius > 0 ? tree.axes[0].radii[0] : 0, foot_radius, 1e-6);
    EXPECT_THAT(notes, testing::Contains(HasSubstr(note)));
  }
  EXPECT_NEAR(skeleton_of(open(test_case("plants/edge_radius.ply"))).axes[0].radii.back(), 0.1, 1e-6);
  const auto height_of_model = [&](std::size_t number) {
    options.tree = number;
    return extent(skeleton_of(open(test_case("plants/first_model_empty.mat"))));
  };
  EXPECT_EQ(height_of_model(2), 5);
  EXPECT_EQ(height_of_model(3), 9);
  EXPECT_THAT(complaint_of([&] { height_of_model(1); }), HasSubstr("number 1 is empty"));
}

TEST_F(Scans, ManyPrunedParentsAndWideGapsAreRefused) {
  std::string rows = nodes_header + "1,0,0,0,0,0.1\n";
  for (int id = 2; id < 30; ++id)
    rows += fmt::format("{},{},0,0,{},0.1\n", id, id % 5 == 0 ? 900 : id - 1, id / 10.0);
  EXPECT_THAT(complaint(rows),
              HasSubstr("line 6: node 5 names parent 900, which is not in the file, and 4 more"));
  EXPECT_THAT(complaint(simple_forest + "3,1,0,10,4,0,10,5,0.1\n"),
              HasSubstr("line 5: cylinder 3 starts 10 m from its parent"));
}

TEST_F(Scans, CoordinatesThatLostTheirDigitsAreRefusedByThatCause) {
  // A stem that leans north, across a multiple of ten metres or not.
  const auto table = [](double northing, auto written) {
    std::string text;
    for (int row = 0; row < 40; ++row) {
      text += fmt::format("0.1\t0.25\t{}\t{}\t{}\t0\t0.6\t0.8\t{}\t{}\n", written(429319.25),
                          written(northing + 0.15 * row), 0.2 * row, row, row < 39 ? row + 2 : 0);
    }
    return text;
  };
  const auto six_figures = [](double value) { return fmt::format("{:g}", value); };
  for (const double northing : {5468923.06, 5468915.21})
    EXPECT_THAT(complaint(table(northing, six_figures), "tree.txt"),
                HasSubstr("y coordinates, near 5468920, are rounded to 10 m"));
  EXPECT_THAT(complaint(table(5468923.06, [](double value) { return double{static_cast<float>(value)}; })),
              HasSubstr("rounded to 0.5 m"));
  EXPECT_NEAR(wood_length(plant(table(5468923.06, [](double value) { return value; }))), 10, 1e-6);
  EXPECT_EQ(extent(plant(nodes_header +
                         "1,0,500000,5400000,0,0.2\n2,1,500000,5400000,3,0.1\n3,2,500001,5400000,4,0.1\n")),
            4);
}

TEST_F(Scans, WhatIsNotReadGetsOneLineOfAdvice) {
  const std::string pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n";
  for (const auto& [name, text, advice] : std::vector<std::array<std::string, 3>>{
           {"a.laz", "LASF", "TreeQSM"},
           {"a.txt", "1.5 2.5 3.5\n1.6 2.5 3.6\n", "If this is a point cloud"},
           {"a.csv", "X,Y,Z,Intensity\n1.5,2.5,3.5,9\n", "If this is a point cloud"},
           {"a.FBX", "Kaydara", "export it as glTF"},
           {"a.abc", "Ogawa", "MDD cache"},
           {"a.usdz", "PK", "USD is not read"},
           {"a.glb", pointer, "Git LFS pointer"},
           {"a.aspen", pointer, "Git LFS pointer"},
           {"a.obj", "\n<!DOCTYPE html><html>", "a web page"}}) {
    EXPECT_THAT(complaint(text, name), testing::AllOf(HasSubstr(advice), testing::Not(HasSubstr("\n"))))
        << name;
  }
  open(folder.write(
      "a.ply",
      "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\n"
      "property uchar red\nend_header\n0 0 0 9\n"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("read without its 'red'"), HasSubstr("it is a point cloud")));
}

TEST_F(Scans, AFaultNamesItsLineAndCause) {
  const std::string base = nodes_header + "1,0,0,0,0,0.1\n";
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {base + "2,977,0,0,1,0.1\n", "line 3: node 2 names parent 977, which is not"},
           {base + "2,3,0,0,1,0.1\n3,2,0,0,2,0.1\n", "line 3: node 2 is its own ancestor"},
           {base + "2,2,0,0,1,0.1\n", "line 3: node 2 is its own ancestor"},
           {base + "1,1,0,0,1,0.1\n", "line 3: node 1 is also on line 2"},
           {base + "2,1,0,0,1,5,0.1\n", "line 3: the table has 6 columns, and this row has 7"},
           {base + "2,1,0,0,3,0.1\nAll,,9,9,9,0.3\n", "line 4: node All has no parent"},
           {"x,y,z,id,parent\n0,0,0,1,0\n#REF!,0,1,2,1\n", "line 3: x is '#REF!'"},
           {base + "2,1,0,,1,0.1\n", "line 3: y is empty"},
           {base + "2,1,0,0,1,-1\n", "line 3: node 2 has a negative radius"},
           {base + "2,1,0,0,3,40\n", "--diameter-units"},
           {"id,x,y,z,radius\n1,0,0,0,1\n", "line 1: no column gives each row's parent"},
           {"id,parent,x,y,z,Z\n1,0,0,0,1,1\n", "columns 5 and 6 are both named"},
           {"parent,x,y,z\n0,0,0,0\n0,0,0,1\n", "line 3: parent 0 may be the first row"},
           {"1 2 3 4 5 6 7 8 0 0\n1 2 3 4 5 6 7 8 1 0\n", "not those of TreeQSM"}}) {
    EXPECT_THAT(complaint(text), HasSubstr(cause));
  }
}

TEST_F(Scans, WhatIsMendedIsSaidInOneLine) {
  const Skeleton tree = plant(
      "id,parent,x,y,z,axis_x,axis_y,axis_z,length,radius\n"
      "9,0,0,0.5,3,0,1,0,1,0.01\n1,0,0,0,0,0,0,5,4,0.2\n2,1,0.2,0,1,1,0,0,1,0\n");
  ASSERT_EQ(tree.axes.size(), 3U);
  EXPECT_THAT(tree.axes[0].points, ElementsAre(Vec3{}, Vec3{0, 0, 4}));
  EXPECT_THAT((std::array{tree.axes[1].attachment, tree.axes[2].attachment}),
              testing::UnorderedElementsAre(0.25, 0.75));
  ASSERT_EQ(notes.size(), 1U);
  for (const char* part : {"1 gap to a parent (closed, at most 200 mm)", "1 extra root", "500 mm",
                           "1 missing radius", "1 axis"}) {
    EXPECT_THAT(notes[0], HasSubstr(part));
  }
}

TEST_F(Scans, WoodTooThinForItsLoadIsKeptAsMeasured) {
  EXPECT_THAT(plant(nodes_header + "1,0,0,0,0,0.2\n2,1,0,0,5,0.0003\n3,2,0,0,9,0.0003\n").axes[0].radii,
              ElementsAre(0.2, 0.0003, 0.0003));
  EXPECT_THAT(notes, ElementsAre());
}

TEST_F(Scans, OneOfSeveralTreesIsRead) {
  const std::string stand = "x,y,z,radius,parent_id\n0,0,0,0.1,-1, 0,0,2,0.1,0\n5,0,0,0.1,-1, 5,0,3,0.1,0\n";
  EXPECT_EQ(extent(plant(stand)), 2);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("2 trees")));
  options.tree = 2;
  EXPECT_EQ(extent(plant(stand)), 3);
  EXPECT_EQ(extent(plant("tree," + nodes_header + "a,1,0,0,0,0,0.1\nb,1,0,5,0,0,0.1\nb,2,1,5,0,3,0.1\n")), 3);
  options.tree = 3;
  EXPECT_THAT(complaint(stand), HasSubstr("it holds 2"));
}

TEST_F(Scans, ShuffledTreesAtUtmScaleKeepTheirWoodThroughWritingAndReading) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> step(0.1, 0.5);
    std::vector<Vec3> points{{429319.1122, 5468923.0587, 327.1057}};
    std::vector<std::string> rows{fmt::format("5,-1,{},{},{},0.02\n", points[0].x, points[0].y, points[0].z)};
    double wood = 0;
    for (std::size_t node = 1; node < 60; ++node) {
      const std::size_t parent = random() % node;
      const Vec3 at = points[parent] + Vec3{step(random) - 0.3, step(random) - 0.3, step(random)};
      wood += distance(at, points[parent]);
      points.push_back(at);
      rows.push_back(fmt::format("{},{},{},{},{},{}\n", 3 * node + 5, 3 * parent + 5, at.x, at.y, at.z,
                                 step(random) / 20));
    }
    std::shuffle(rows.begin(), rows.end(), random);
    const Skeleton tree = plant(std::accumulate(rows.begin(), rows.end(), nodes_header));
    EXPECT_EQ(point_count(tree), points.size());
    EXPECT_NEAR(wood_length(tree), wood, 1e-6);
    write_cylinders(folder / "again.csv", tree, {});
    const Skeleton again = skeleton_of(open(folder / "again.csv"));
    EXPECT_EQ(again.axes.size(), tree.axes.size());
    EXPECT_NEAR(wood_length(again), wood, 1e-4);
    EXPECT_LT(distance(box_around(again).high, box_around(tree).high), 1e-5);
    EXPECT_THAT(notes, ElementsAre());
  }
}

TEST_F(Scans, AMatFileCannotClaimDepthOrMemory) {
  const auto words = [](std::initializer_list<std::uint32_t> values) {
    return std::string(reinterpret_cast<const char*>(values.begin()), 4 * values.size());
  };
  const auto cell = [&](std::uint32_t count, const std::string& content) {
    return words({14, 40 + static_cast<std::uint32_t>(content.size()), 6, 8, 1, 0, 5, 8, 1, count, 1, 0}) +
           content;
  };
  const std::string header = std::string(124, ' ') + std::string("\0\1IM", 4);
  std::string nested = cell(0, "");
  for (int depth = 0; depth < 70; ++depth) nested = cell(1, nested);
  EXPECT_THAT(complaint(header + nested, "tree.mat"), HasSubstr("nest more than 64"));
  EXPECT_THAT(complaint(header + cell(2'000'000'000, ""), "tree.mat"), HasSubstr("larger than its data"));

  // A sound row of a million bytes.
  const std::string row = words({14, 48 + (1 << 20), 6, 8, 9, 0, 5, 8, 1, 1 << 20, 1, 0, 2, 1 << 20});
  std::vector<Bytef> zeros(row.begin(), row.end());
  zeros.resize(row.size() + (1 << 20));
  std::string packed(4096, ' '), bomb = header;
  uLongf size = packed.size();
  ASSERT_EQ(compress(reinterpret_cast<Bytef*>(packed.data()), &size, zeros.data(), zeros.size()), Z_OK);
  for (int copy = 0; copy < 70; ++copy)
    bomb += words({15, static_cast<std::uint32_t>(size)}) + packed.substr(0, size);
  EXPECT_THAT(complaint(bomb, "tree.mat"), HasSubstr("inflates to over 200 times"));
}

TEST_F(Scans, GzipIsSeenThroughAndItsDamageIsNot) {
  const std::string packed = gzipped(simple_forest.substr(0, 70)) + gzipped(simple_forest.substr(70));
  expect_small_tree(plant(packed, "tree.CSV.gz"));
  EXPECT_THAT(complaint(packed.substr(0, packed.size() - 3), "tree.csv.gz"), HasSubstr("cut off"));
  std::string damaged = packed;
  damaged[damaged.size() - 6] ^= 1;
  EXPECT_THAT(complaint(damaged, "tree.csv.gz"), HasSubstr("damaged"));
  const std::string blanks = gzipped(std::string(1 << 20, ' '));
  std::string bomb;
  for (int i = 0; i < 80; ++i) bomb += blanks;
  EXPECT_THAT(complaint(bomb, "tree.csv.gz"), HasSubstr("200 times"));
}

TEST_F(Scans, MatFilesHoldAStructOrLooseVariables) {
  std::vector<std::vector<double>> columns{
      {0.25, 0.125, 0.0625}, {2, 2, 1}, {0, 0, 0, 0, 0, 0, 0, 2, 2}, {0, 0, 1, 0, 0, 0, 1, 1, 0}, {0, 1, 1}};
  std::array<const char*, 6> current{"radius", "length", "start", "axis", "parent", nullptr};
  const std::array older{"Rad", "Len", "Sta", "Axe", "CPar"};
  for (const bool nested : {true, false}) {
    mat_t* file = Mat_CreateVer((folder / "made.mat").c_str(), nullptr, MAT_FT_MAT5);
    std::array<std::size_t, 2> one{1, 1};
    matvar_t* model = Mat_VarCreateStruct("cylinder", 2, one.data(), current.data(), 5);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::array<std::size_t, 2> size{3, columns[i].size() / 3};
      matvar_t* array =
          Mat_VarCreate(older[i], MAT_C_DOUBLE, MAT_T_DOUBLE, 2, size.data(), columns[i].data(), 0);
      if (!nested) Mat_VarWrite(file, array, MAT_COMPRESSION_NONE);
      Mat_VarSetStructFieldByIndex(model, i, 0, array);
    }
    if (nested) Mat_VarWrite(file, model, MAT_COMPRESSION_ZLIB);
    Mat_VarFree(model);
    Mat_Close(file);
    const std::string bytes = contents(folder / "made.mat");
    expect_small_tree(plant(bytes, "tree.mat"));
    expect_small_tree(plant(gzipped(bytes), "tree.mat.gz"));
    EXPECT_THAT(complaint(bytes.substr(0, bytes.size() - 20), "tree.mat"), HasSubstr("cut off"));
  }
}

TEST_F(Scans, APlyOfEdgesIsAPlantInTextOrBinary) {
  const std::string header =
      " 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nproperty float radius\n"
      "element edge 3\nproperty list uchar uchar vertex_indices\nend_header\n";
  const std::string text =
      "ply\nformat ascii" + header + "0 0 0 0.25\n0 0 2 0.25\n0 0 4 0.125\n1 0 2 0.0625\n2 0 1\n2 1 2\n";
  expect_small_tree(plant(text + "2 1 3\n", "tree.ply"));
  EXPECT_THAT(complaint(text + "2 1 4\n", "tree.ply"), HasSubstr("line 17: it names vertex 4"));
  EXPECT_THAT(complaint(text, "tree.ply"), HasSubstr("ends after 2 of 3"));
  for (const bool big : {true, false}) {
    std::string bytes = fmt::format("ply\nformat binary_{}_endian{}", big ? "big" : "little", header);
    for (const float value :
         std::array<float, 16>{0, 0, 0, 0.25, 0, 0, 2, 0.25, 0, 0, 4, 0.125, 1, 0, 2, 0.0625}) {
      for (int i = 0; i < 4; ++i)
        bytes += static_cast<char>(std::bit_cast<std::uint32_t>(value) >> 8 * (big ? 3 - i : i));
    }
    expect_small_tree(plant(bytes + std::string{2, 0, 1, 2, 1, 2, 2, 1, 3}, "tree.ply"));
  }
}

TEST_F(Scans, NumberedObjFilesPlayInTheOrderOfTheirNumbers) {
  for (int frame = 8; frame <= 11; ++frame) {
    folder.write(fmt::format("f{}.obj", frame), fmt::format("v 0 0 {}\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", frame));
  }
  std::vector<Point> pose(3);
  for (const auto& path : {folder.path(), folder / "f##.obj", folder / "f%d.obj"}) {
    const Source source = open(path);
    ASSERT_EQ(source.motion->info().frame_count, 4U);
    for (int frame = 8; frame <= 11; ++frame) {
      source.motion->read_frame(pose);
      EXPECT_EQ(pose[0].z, frame);
    }
  }
  folder.write("f9.obj", "v 0 0 0\n");
  const Source uneven = open(folder.path());
  uneven.motion->read_frame(pose);
  EXPECT_THAT(complaint_of([&] { uneven.motion->read_frame(pose); }), HasSubstr("f9.obj: it has 1 vertices"));
  remove(folder / "f10.obj");
  EXPECT_THAT(complaint_of([&] { open(folder.path()); }), HasSubstr("11 follows 9"));
}

TEST_F(SharedData, EveryScanHasItsPublishedHeightAndTips) {
  struct Known {
    const char* name;
    double height, tips;
  };
  for (const auto& [name, height, tips] :
       std::vector<Known>{{"rtwig_QSM.csv", 3.7, 69},
                          {"rtwig_QSM2.csv", 3.7, 121},
                          {"rtwig_QSM.mat", 3.7, 82},
                          {"rtwig_QSM_2.mat", 16.5, 216},
                          {"qsm2r_Juglans_regia_M.mat", 6.1, 1286},
                          {"archi_Tree_1_TreeQSM.txt", 22, 224},
                          {"canhydro_5_SmallTree.csv", 15.4, 83},
                          {"rct_spruce_1_raycloud_trees.txt", 29.2, 925}}) {
    Notes notes;
    const Skeleton tree = skeleton_of(read_source(shared_data("plants") / name, {}, {}, notes));
    EXPECT_NEAR(box_around(tree).size().z, height, 0.1) << name;
    // A cylinder that bears others only on its side ends an axis too, and only TreeQSM has those.
    if (std::string_view(name).ends_with(".mat") || std::string_view(name).starts_with("archi")) {
      EXPECT_GE(tree.axes.size(), tips) << name;
    } else {
      EXPECT_EQ(tree.axes.size(), tips) << name;
    }
  }
}

TEST_F(SharedData, EveryPlantIsFittedWithinEveryToleranceAtTheFirstAttempt) {
  std::size_t plants = 0;
  for (const auto& entry : std::filesystem::directory_iterator(shared_data("plants"))) {
    if (entry.path().extension() == ".drf") continue;
    ++plants;
    Notes notes;
    Skeleton tree = skeleton_of(read_source(entry.path(), {}, {}, notes));
    const Encoded usual = encode_plant(tree, {}, {});
    EXPECT_LE(usual.shape_error, usual.header.shape_tolerance) << entry.path();
    for (const double factor : {0.3, 1.0, 1.7, 4.0, 13.0, 60.0}) {
      Header header = usual.header;
      const double tolerance = factor * header.shape_tolerance;
      EXPECT_LE(encode_branches(tree, tolerance, 0, {}, header).shape_error, tolerance)
          << entry.path() << factor;
    }
  }
  EXPECT_GE(plants, 16);
}

}  // namespace
}  // namespace aspen

#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <numbers>

#include "aspen/authoring/error.h"
#include "aspen/shape.h"
#include "formats/io/output_file.h"
#include "formats/mesh/mdd.h"
#include "formats/mesh/obj_reader.h"
#include "formats/mesh/obj_writer.h"
#include "formats/mesh/pc2.h"
#include "formats/scans/plant_sampling.h"
#include "tests/formats/scratch_folder.h"

namespace aspen {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

// One point at (1, 2, -2) and then at (0.5, 0, 1), byte for byte as each format lays it out.
const std::string pc2_bytes =
    "POINTCACHE2\0\1\0\0\0\1\0\0\0\0\0\0\0\0\0\x80\x3F\2\0\0\0"
    "\0\0\x80\x3F\0\0\0\x40\0\0\0\xC0\0\0\0\x3F\0\0\0\0\0\0\x80\x3F"s;
const std::string mdd_bytes =
    "\0\0\0\2\0\0\0\1\0\0\0\0\x3E\x80\0\0"
    "\x3F\x80\0\0\x40\0\0\0\xC0\0\0\0\x3F\0\0\0\0\0\0\0\x3F\x80\0\0"s;

std::vector<Point> all_points(Clip& clip) {
  std::vector<Point> points(clip.info().frame_count);
  for (Point& point : points) clip.read_frame({&point, 1});
  return points;
}

class Files : public testing::Test {
 protected:
  ScratchFolder folder;
  Notes notes;
};

TEST_F(Files, CachesAreReadAndWrittenByteForByte) {
  const auto mdd = folder.write("in.mdd", mdd_bytes);
  const auto pc2 = folder.write("in.pc2", pc2_bytes);
  EXPECT_THAT(all_points(*open_mdd(mdd, {}, notes)), ElementsAre(Point{1, 2, -2}, Point{0.5, 0, 1}));
  EXPECT_EQ(open_mdd(mdd, {}, notes)->info().fps, 4);
  write_pc2(folder / "out.pc2", *open_mdd(mdd, {}, notes), {});
  write_mdd(folder / "out.mdd", *open_pc2(pc2, {.fps = 4}, notes), {});
  EXPECT_EQ(contents(folder / "out.pc2"), pc2_bytes);
  EXPECT_EQ(contents(folder / "out.mdd"), mdd_bytes);
}

TEST_F(Files, CachesTakeAUnitAndGiveBackTheOrigin) {
  write_pc2(folder / "out.pc2", *open_pc2(folder.write("in.pc2", pc2_bytes), {.unit = 2}, notes),
            {0, 100, 0});
  EXPECT_THAT(all_points(*open_pc2(folder / "out.pc2", {}, notes)),
              ElementsAre(Point{2, 104, -4}, Point{1, 100, 2}));
}

TEST_F(Files, EveryCutOfACacheIsRefused) {
  const auto cut_off = ThrowsMessage<Error>(HasSubstr("cut off"));
  for (std::size_t size = 0; size < pc2_bytes.size(); ++size) {
    EXPECT_THAT([&] { open_pc2(folder.write("a.pc2", pc2_bytes.substr(0, size)), {}, notes); }, cut_off);
  }
  for (std::size_t size = 0; size < mdd_bytes.size(); ++size) {
    EXPECT_THAT([&] { open_mdd(folder.write("a.mdd", mdd_bytes.substr(0, size)), {}, notes); }, cut_off);
  }
}

TEST_F(Files, FramesBeyondTheHeadersCountAreReadWithANote) {
  const auto path = folder.write("a.mdd", mdd_bytes + std::string(12, '\0'));
  EXPECT_EQ(all_points(*open_mdd(path, {}, notes)).size(), 3U);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("it holds 3 frames")));
}

TEST_F(Files, AFailedWriteLeavesTheOldFileAndNothingElse) {
  const auto bad = folder.write("nan.pc2", pc2_bytes.substr(0, 52) + "\0\0\xC0\x7F"s);
  const auto output = folder.write("out.mdd", "old");
  EXPECT_THAT([&] { write_mdd(output, *open_pc2(bad, {}, notes), {}); },
              ThrowsMessage<Error>(HasSubstr("frame 2 of 2: point 1 is NaN")));
  EXPECT_EQ(contents(output), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 2);
  EXPECT_THAT([&] { check_writable(folder / "no/out.obj"); },
              ThrowsMessage<Error>(HasSubstr("folder does not exist")));
}

TEST_F(Files, AnObjKeepsMicrometresFarFromTheOrigin) {
  const Mesh mesh{{{0.123456, 0, 0}, {1, 0, 0}, {0, 1, 0}}, {{3}, {2, 0, 1}}, {{2}, {1, 2}}};
  write_obj(folder / "a.obj", mesh, {5e6, 0, 0}, 0.005);
  const Mesh read = read_obj(folder / "a.obj", {}, notes);
  EXPECT_NEAR(read.vertices.at(0).x, 5000000.123456, 1e-7);
  EXPECT_EQ(read.faces, mesh.faces);
  EXPECT_EQ(read.lines, mesh.lines);
}

/// A trunk along the parabola x = z², with a straight lateral from its middle.
Plant arched_plant() {
  return {{{-1, 0, {2}, {{0, 0, 0}, {0, 0, 0.5}, {1, 0, 1}}, {0, 1, 2}, {{0, 0.05}}},
           {0, 0.5, {1}, {{0.25, 0, 0.5}, {0.25, 1, 0.5}}, {no_track, 3}, {{0, 0.02}}}},
          4};
}

TEST(Sampling, CentreLinesFollowTheCurvesAndFormOneTree) {
  const Mesh mesh = centre_line_mesh(arched_plant(), 1e-4);
  ASSERT_EQ(mesh.lines.sizes.size(), mesh.vertices.size() - 1);
  for (std::size_t i = 0; i < mesh.lines.indices.size(); i += 2) {
    const Vec3 middle =
        lerp(mesh.vertices[mesh.lines.indices[i]], mesh.vertices[mesh.lines.indices[i + 1]], 0.5);
    EXPECT_NEAR(middle.x, middle.z * middle.z, 1.0001e-4);
  }
}

TEST(Sampling, TubesAreClosedAndFaceOutward) {
  const Mesh mesh = tube_mesh(arched_plant(), arched_plant(), 1e-4).value();
  std::map<std::pair<std::uint32_t, std::uint32_t>, int> edges;
  double volume = 0;
  const std::uint32_t* face = mesh.faces.indices.data();
  for (const std::uint32_t size : mesh.faces.sizes) {
    for (std::uint32_t i = 0; i < size; ++i) {
      const std::uint32_t next = face[(i + 1) % size];
      ++edges[{face[i], next}];
      volume += dot(mesh.vertices[face[0]], cross(mesh.vertices[face[i]], mesh.vertices[next])) / 6;
    }
    face += size;
  }
  for (const auto& [edge, count] : edges)
    ASSERT_TRUE(count == 1 && edges.contains({edge.second, edge.first}));
  const double arch = std::sqrt(5) / 2 + std::asinh(2) / 4;
  EXPECT_NEAR(volume / (std::numbers::pi * (0.05 * 0.05 * arch + 0.02 * 0.02)), 1, 0.02);
}

}  // namespace
}  // namespace aspen

// A mesh with its motion: whether they belong together, where a clip starts, and whether it loops.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <random>

#include "aspen/affine.h"
#include "aspen/authoring/files.h"
#include "formats/mesh/pc2.h"
#include "tests/complaint.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class MotionCases : public testing::Test {
 protected:
  static constexpr int side = 12;

  Source open(const std::filesystem::path& path, const std::filesystem::path& cache = {}) {
    notes.clear();
    return read_source(test_case("meshes") / path, cache.empty() ? cache : test_case("meshes") / cache,
                       options, notes);
  }

  /// A point of a curved sheet that hangs above the origin, so far into its wave.
  static Vec3 sheet_at(int vertex, double wave) {
    const int row = vertex / side;
    const double u = vertex % side / 8.0, v = row / 12.0;
    return {u, 0.3 * u * u + 0.2 * v + wave * std::sin(4 * u), 0.5 + v};
  }

  /// The cache's first frame is bent by `start`.
  Source open_sheet(const std::function<Vec3(int, double)>& moved, double start,
                    const std::string& top = "") {
    std::string text = top;
    for (int i = 0; i < side * side; ++i)
      text += fmt::format("v {} {} {}\n", sheet_at(i, 0).x, sheet_at(i, 0).y, sheet_at(i, 0).z);
    for (int i = 1; i < side * (side - 1); ++i)
      text += i % side == 0 ? "" : fmt::format("f {} {} {} {}\n", i, i + 1, i + side + 1, i + side);
    Recording motion{{side * side, 6}};
    for (int i = 0; i < 6 * side * side; ++i) {
      const int frame = i / (side * side);
      motion.points.push_back(to_point(moved(i % (side * side), start + 0.01 * frame)));
    }
    write_pc2(folder / "sheet.pc2", *replay(motion), {});
    options.fps = 30;
    return open(folder.write("sheet.obj", text), folder / "sheet.pc2");
  }

  static std::function<Vec3(int, double)> mapped(const Affine& map) {
    return [map](int vertex, double wave) { return map.point(sheet_at(vertex, wave)); };
  }

  ScratchFolder folder;
  ReadOptions options;
  Notes notes;
};

TEST_F(MotionCases, AMeshIsTurnedToItsCachesAxes) {
  const Mesh upright = std::get<Mesh>(open("quad.obj", "quad.mdd").shape);
  EXPECT_THAT(notes, ElementsAre());
  Source turned = open("quad_y_up.obj", "quad.mdd");
  EXPECT_EQ(std::get<Mesh>(turned.shape).vertices, upright.vertices);
  EXPECT_EQ(std::get<Mesh>(turned.shape).up, Up::z);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("it is turned")));
  EXPECT_EQ(record(*turned.motion).points, record(*open("quad.obj", "quad.mdd").motion).points);
  EXPECT_EQ(std::get<Mesh>(open_sheet(mapped({{1, 0, 0}, {0, 0, -1}, {0, 1, 0}}), 0).shape).up, Up::y);
}

TEST_F(MotionCases, AnyChangeOfAxesAndUnitIsFoundThoughTheCacheStartsBent) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    std::array<Vec3, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    std::shuffle(axes.begin(), axes.end(), random);
    const double scale = std::array{1.0, 100.0, 0.001, 1 / 0.0254}[seed % 4];
    for (Vec3& axis : axes) axis = axis * (random() % 2 == 0 ? scale : -scale);
    const Affine map{axes[0], axes[1], axes[2]};
    const Mesh mesh = std::get<Mesh>(open_sheet(mapped(map), seed % 8 < 4 ? 0 : 0.05).shape);
    for (const int vertex : {0, 30, side * side - 1})
      ASSERT_LT(distance(mesh.vertices[vertex], map.point(sheet_at(vertex, 0))), 1e-6 * scale) << seed;
    EXPECT_EQ(mesh.faces.indices[1], map.mirrors() ? side : 1) << "a mirror keeps the faces' fronts";
  }
}

TEST_F(MotionCases, WhatHasNoOneAnswerIsRefusedByItsCause) {
  EXPECT_THAT(complaint_of([&] { open("quad_reordered.obj", "quad.mdd"); }),
              HasSubstr("vertex order differs"));
  for (unsigned seed = 0; seed < 10; ++seed) {
    std::vector<int> order(side * side);
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end() - (seed % 2 == 0 ? 0 : side * side / 2), std::mt19937(seed));
    const auto shuffled = [&](int vertex, double wave) { return sheet_at(order[vertex], wave); };
    EXPECT_THAT(complaint_of([&] { open_sheet(shuffled, 0.01 * seed); }), HasSubstr("vertex order differs"))
        << seed;
  }
  const Affine askew = Affine::of({0, 0, 3}, unit({{0.3, 0.2, 0.1}, 1}), {1, 1, 1});
  EXPECT_THAT(complaint_of([&] { open_sheet(mapped(askew * 2), 0); }), HasSubstr("local space"));
  EXPECT_THAT(complaint_of([&] { open_sheet(mapped(askew), 0, "# Blender 3.4.1\n"); }),
              HasSubstr("local space"));
  // A thrown body starts anywhere.
  EXPECT_EQ(std::get<Mesh>(open_sheet(mapped(askew), 0).shape).vertices[0], sheet_at(0, 0));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("never comes within")));
}

TEST_F(MotionCases, ASequenceHasAllOfItsFramesOnOneSurface) {
  EXPECT_THAT(complaint_of([&] { record(*open("seq_faces_change").motion); }),
              HasSubstr("f_2.obj: its faces"));
  for (const char* name : {"seq_negative", "seq_negative/f_#.obj", "seq_ply", "seq_ply/f_###.ply"}) {
    const Recording motion = record(*open(name).motion);
    ASSERT_EQ(motion.info.frame_count, 4) << name;
    for (int frame = 0; frame < 4; ++frame)
      EXPECT_NEAR(motion.frame(frame)[2].y, 0.1 * std::sin(frame), 1e-6) << name;
  }
  open("seq_y_up");
  EXPECT_THAT(notes, Contains(HasSubstr("--up y")));
  // A dash that parts a number from its name is no sign, and a quad may be cut either way.
  folder.write("f-1.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3\nf 1 3 4\n");
  folder.write("f-2.obj", "v 0 1 0\nv 1 1 0\nv 1 1 1\nv 0 1 1\nf 2 3 4\nf 1 2 4\n");
  folder.write("f-3.obj", "v 0 2 0\nv 1 2 0\nv 1 2 1\nv 0 2 1\nf 1 2 3 4\n");
  EXPECT_EQ(record(*open(folder.path()).motion).frame(2)[0].y, 2);
}

TEST_F(MotionCases, AClipStartsAtItsFirstKeyAndLoopsWithinTheTolerance) {
  for (const char* name : {"loop_from_frame_1.gltf", "negative_times.gltf", "loop_near.gltf"}) {
    const Recording motion = record(*open(name).motion);
    EXPECT_TRUE(motion.info.frame_count == 24 && motion.info.fps == 24 && motion.info.loop) << name;
    EXPECT_FALSE(std::ranges::equal(motion.frame(0), motion.frame(1))) << name;
    EXPECT_THAT(notes, Contains(HasSubstr("is dropped")));
  }
  options.loop_tolerance = 0.00005;
  EXPECT_FALSE(open("loop_near.gltf").motion->info().loop);
}

TEST_F(MotionCases, ALoopCanBeDeclaredForAnyInput) {
  const Recording plain = record(*open("seq_loop").motion);
  EXPECT_FALSE(plain.info.loop);
  write_pc2(folder / "loop.pc2", *replay(plain), {});
  Source source = open("seq_loop");
  write_aspen(folder / "loop.aspen", encode_source(source, {}, {.motion_tolerance = 1e-4}).bytes);
  options.loop = true;
  for (const auto& [shape, cache] :
       std::vector<std::array<std::filesystem::path, 2>>{{"seq_loop", ""},
                                                         {"quad.obj", folder / "loop.pc2"},
                                                         {folder / "loop.pc2", ""},
                                                         {folder / "loop.aspen", ""}}) {
    const Recording motion = record(*open(shape, cache).motion);
    ASSERT_TRUE(motion.info.loop && motion.info.frame_count == 3) << shape;
    EXPECT_NEAR(motion.frame(1)[2].y, 0.0841471, 1e-4);
  }
  const ClipInfo whole = open("grows_from_tiny.gltf").motion->info();
  EXPECT_TRUE(whole.loop && whole.frame_count == 61);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("it will jump as it loops")));
}

TEST_F(MotionCases, TheDefaultToleranceFollowsTheSizeInMotion) {
  Source rigged = open("grows_from_tiny.gltf");
  EXPECT_NEAR(encode_source(rigged, {}, {}).header.motion_tolerance, 1.0 / 4000, 1e-5);
  for (const int frame : {0, 1, 2})
    folder.write(fmt::format("g{}.obj", frame),
                 fmt::format("v 0 0 0\nv {0} 0 0\nv 0 0 {0}\nf 1 2 3\n", 2 * frame + 1e-5));
  Source baked = open(folder.path());
  const Encoded encoded = encode_source(baked, {}, {});
  EXPECT_NEAR(encoded.header.motion_tolerance, 4.0 / 4000, 1e-5);
  EXPECT_LE(encoded.motion_error, encoded.header.motion_tolerance);
}

}  // namespace
}  // namespace aspen

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include "animation/encode/rate_control.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "tests/animation/encode/expect_bounds.h"
#include "tests/animation/kit/random_inputs.h"
#include "tests/animation/kit/shape_bound.h"
#include "tests/animation/kit/streams.h"
#include "tests/complaint.h"

namespace aspen {
namespace {

using testing::HasSubstr;

/// Map coordinates, where floats are half a metre apart.
constexpr Vec3 far_away{612'345.678, 5'432'109.876, 254};

/// Over 27 seeds, every effort meets every order.
EncodeOptions varied_options(unsigned seed) {
  constexpr std::array tolerances{0.0003, 0.002, 0.01, 0.08, 3.0};
  return {.shape_tolerance = tolerances[seed / 2 % 5],
          .motion_tolerance = tolerances[seed % 5],
          .effort = static_cast<int>(1 + seed % 9),
          .order = static_cast<Order>(seed / 9 % 3),
          .threads = 1};
}

Motion varied_motion(unsigned seed) { return static_cast<Motion>(seed % motion_count); }

TEST(ShapeBound, HoldsForRandomPlantsNearAndFar) {
  for (unsigned seed = 0; seed < 90; ++seed) {
    SCOPED_TRACE(seed);
    const Skeleton skeleton = random_skeleton(seed, 1 + seed * seed / 60, seed % 4 == 3 ? far_away : Vec3{});
    const EncodeOptions options = varied_options(seed);
    expect_shape_bound(skeleton, encode_plant(skeleton, Animator{}, options), *options.shape_tolerance);
  }
}

TEST(ShapeBound, HoldsForAPlantOfOnePoint) {
  const Skeleton skeleton{{{.points = {{1, 2, 3}}, .radii = {0.1}}, {0, 0, {{1, 2, 3}}, {0.01}}}};
  expect_shape_bound(skeleton, encode_plant(skeleton, Animator{}, {.shape_tolerance = 0.001}), 0.001);
}

TEST(ShapeBound, KeepsBothRadiiOfARepeatedPoint) {
  const Skeleton skeleton{
      {{.points = {{0, 0, 0}, {0, 0, 1}, {0, 0, 1}, {0.2, 0, 2}}, .radii = {0.1, 0.09, 0.03, 0.02}}}};
  expect_shape_bound(skeleton, encode_plant(skeleton, Animator{}, {.shape_tolerance = 0.005}), 0.005);
}

TEST(ShapeBound, IsMeasuredByACheckThatCanFail) {
  const Skeleton skeleton = random_skeleton(1, 30);
  Decoder decoder;
  feed_whole(encode_plant(skeleton, Animator{}, {.shape_tolerance = 0.01}).bytes, decoder);
  EXPECT_GT(axes_out_of_bounds(skeleton, decoder.plant(), {}, 0.002), 0U);
  EXPECT_GT(axes_out_of_bounds(skeleton, decoder.plant(), {}, 0.01, 0.002), 0U);
}

TEST(Meshes, KeepTheirFacesLinesAndVertexOrder) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const Mesh mesh = random_mesh(seed, 1 + seed * seed / 2, seed % 4 == 3 ? far_away : Vec3{});
    const EncodeOptions options = varied_options(seed);
    Decoder decoder;
    feed_whole(encode_mesh(mesh, nullptr, options).bytes, decoder);
    const Mesh& decoded = decoder.mesh();
    EXPECT_TRUE(decoded.faces == mesh.faces && decoded.lines == mesh.lines && decoded.up == mesh.up);
    ASSERT_EQ(decoded.vertices.size(), mesh.vertices.size());
    for (std::size_t i = 0; i < mesh.vertices.size(); ++i) {
      ASSERT_LE(distance(decoded.vertices[i], mesh.vertices[i] - decoder.header()->origin),
                *options.shape_tolerance);
    }
  }
}

TEST(MotionBound, HoldsForRandomMeshesFromOneFrameUp) {
  for (unsigned seed = 0; seed < 54; ++seed) {
    SCOPED_TRACE(seed);
    const Mesh mesh =
        random_mesh(seed, 1 + seed % 7 * (seed % 11), seed % 7 == 3 ? Vec3{20, -9, 54} : Vec3{});
    const Recording motion = random_motion(seed, mesh.vertices, 1 + seed, varied_motion(seed));
    const EncodeOptions options = varied_options(seed);
    expect_motion_bound(motion, encode_mesh(mesh, replay(motion).get(), options), *options.motion_tolerance);
  }
}

TEST(MotionBound, HoldsForRandomPlantsMovedByACache) {
  for (unsigned seed = 0; seed < 27; ++seed) {
    SCOPED_TRACE(seed);
    const Skeleton skeleton = random_skeleton(seed, 1 + seed * 7 % 23);
    const Recording motion = random_motion(seed, vertices_of(skeleton), 1 + seed * 3, varied_motion(seed));
    const EncodeOptions options = varied_options(seed);
    const Encoded encoded = encode_plant(skeleton, *replay(motion), options);
    expect_shape_bound(skeleton, encoded, *options.shape_tolerance);
    expect_motion_bound(motion, encoded, *options.motion_tolerance);
  }
}

TEST(MotionBound, HoldsForRandomFittedPlantsNearAndFar) {
  for (unsigned seed = 0; seed < 27; ++seed) {
    SCOPED_TRACE(seed);
    Recording motion;
    const Animator animate = [&](const Plant& plant) {
      std::vector<Vec3> rest;
      for (const Point point : rest_pose(plant)) rest.push_back(to_vec(point));
      motion = random_motion(seed, rest, 1 + seed * 11 % 70, varied_motion(seed));
      return replay(motion);
    };
    const EncodeOptions options = varied_options(seed);
    const Encoded encoded = encode_plant(
        random_skeleton(seed + 100, 1 + seed, seed % 3 == 2 ? far_away : Vec3{}), animate, options);
    expect_motion_bound(motion, encoded, *options.motion_tolerance);
  }
}

TEST(MotionBound, HoldsAcrossTheEdgesOfSegmentsAndTheirGroups) {
  const Header plan = mesh_sample(3, 3000).header;
  ASSERT_GT(segment_count(plan), plan.reel_segments);
  unsigned seed = 0;
  for (const std::uint32_t segments :
       {1U, 2U, plan.reel_segments, plan.reel_segments + 1, 2 * plan.reel_segments}) {
    // A clip's length decides its segments', so the edges lie near these and not always on them.
    for (const int past : {-1, 0, 1, 2, 11, 41}) {
      SCOPED_TRACE(++seed);
      const Mesh mesh = random_mesh(seed, 4);
      const Recording motion =
          random_motion(seed, mesh.vertices, segments * plan.segment_frames + past, varied_motion(seed));
      const EncodeOptions options = varied_options(seed);
      expect_motion_bound(motion, encode_mesh(mesh, replay(motion).get(), options),
                          *options.motion_tolerance);
    }
  }
}

TEST(MotionBound, HoldsOnEveryInstructionSet) {
  std::vector<Sample> samples;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    samples.push_back(plant_sample(12, 170));
    samples.push_back(mesh_sample(37, 45));
  }
  hwy::SetSupportedTargetsForTest(0);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Sample& sample : samples) {
      Decoder decoder;
      feed_whole(sample.bytes, decoder);
      EXPECT_LE(largest_distance(frames_of(decoder).points, sample.motion.points), Sample::tolerance)
          << hwy::TargetName(target);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Encoder, CutsAClipIntoTheFewestEqualSegmentsOfUpTo160Frames) {
  for (const auto& [frames, segment] : {std::pair{160, 160}, {161, 81}, {180, 90}, {321, 107}})
    EXPECT_EQ(mesh_sample(3, frames).header.segment_frames, segment);
}

TEST(Threads, ChangeNeitherTheBytesNorTheFrames) {
  const Skeleton skeleton = random_skeleton(5, 40);
  const Mesh mesh = random_mesh(5, 150);
  const Recording sway = random_motion(5, vertices_of(skeleton), 330, Motion::smooth);
  const Recording flutter = random_motion(5, mesh.vertices, 40, Motion::noisy);
  const auto encode = [&](unsigned threads) {
    const EncodeOptions options{.threads = threads};
    return std::array{encode_plant(skeleton, *replay(sway), options).bytes,
                      encode_plant(skeleton, Animator{}, options).bytes,
                      encode_mesh(mesh, replay(flutter).get(), options).bytes};
  };
  const auto alone = encode(1);
  Decoder decoder;
  feed_whole(alone[0], decoder);
  for (const unsigned threads : {0, 2, 7}) {
    EXPECT_TRUE(encode(threads) == alone) << threads;
    std::vector<Point> frames(sway.points.size());
    decode_frames(decoder, frames, threads);
    EXPECT_EQ(largest_distance(frames, frames_of(decoder).points), 0) << threads;
  }
}

TEST(Encoder, ReportsProgressThatRisesToOne) {
  const Mesh mesh = random_mesh(1, 50);
  const Recording motion = random_motion(1, mesh.vertices, 900, Motion::smooth);
  std::vector<double> shares;
  encode_mesh(mesh, replay(motion).get(), {.on_progress = [&](double share) { shares.push_back(share); }});
  ASSERT_GT(shares.size(), 2U);
  EXPECT_TRUE(std::ranges::is_sorted(shares));
  EXPECT_EQ(shares.back(), 1);
}

TEST(Encoder, NamesWhatIsWrongWithAMeshOrItsMotion) {
  Mesh mesh = random_mesh(1, 10);
  Recording motion = random_motion(1, mesh.vertices, 20, Motion::smooth);
  const auto error = [&](const EncodeOptions& options = {}) {
    return complaint_of([&] { encode_mesh(mesh, replay(motion).get(), options); });
  };
  EXPECT_THAT(error({.motion_tolerance = 1e-9}), HasSubstr("too fine"));
  EXPECT_THAT(error({.shape_tolerance = 1e-9}), HasSubstr("too fine"));
  EXPECT_THAT(error({.motion_tolerance = 0}), HasSubstr("above zero"));
  EXPECT_THAT(error({.motion_tolerance = NAN}), HasSubstr("above zero"));
  EXPECT_THAT(error({.effort = 10}), HasSubstr("effort"));
  motion.points[73].y = 1e30F;
  EXPECT_THAT(error(), HasSubstr("too fine"));
  motion.points[73].y = NAN;
  EXPECT_THAT(error(), HasSubstr("point 3 of frame 7"));
  motion.info.frame_count = 0;
  EXPECT_THAT(error(), HasSubstr("no frames"));
  mesh.vertices.emplace_back();
  EXPECT_THAT(error(), HasSubstr("the motion has 10 points, and the shape has 11"));
  mesh.faces = {{3}, {0, 1, 11}};
  EXPECT_THAT(error(), HasSubstr("names vertex 11"));
  mesh.vertices[4].x = INFINITY;
  EXPECT_THAT(error(), HasSubstr("vertex 4"));
}

TEST(Encoder, NamesWhatIsWrongWithAPlant) {
  Skeleton skeleton = random_skeleton(1, 6);
  const auto error = [&] { return complaint_of([&] { encode_plant(skeleton, Animator{}, {}); }); };
  skeleton.axes[5].parent = 5;
  EXPECT_THAT(error(), HasSubstr("axis 5"));
  skeleton.axes[4].radii[0] = 0;
  EXPECT_THAT(error(), HasSubstr("axis 4 of the plant has a radius"));
  skeleton.axes[2].points[0].z = NAN;
  EXPECT_THAT(error(), HasSubstr("axis 2 of the plant has a point"));
  skeleton.axes.clear();
  EXPECT_THAT(error(), HasSubstr("no branches"));
}

TEST(Encoder, MeetsTheToleranceThatItSuggestsForOneTooFine) {
  for (unsigned seed = 0; seed < motion_count; ++seed) {
    const Mesh mesh = random_mesh(seed, 12);
    const Recording motion = random_motion(seed, mesh.vertices, 50, varied_motion(seed));
    EncodeOptions options{.motion_tolerance = 1e-10};
    const auto encode = [&] { return encode_mesh(mesh, replay(motion).get(), options); };
    // The shape and the motion may each refuse once.
    for (int refusal = 0; refusal < 2; ++refusal) {
      const std::string error = complaint_of(encode);
      const std::string_view advice = "at least ";
      if (const std::size_t at = error.find(advice); at != std::string::npos)
        options.motion_tolerance = std::stod(error.substr(at + advice.size()));
    }
    expect_motion_bound(motion, encode(), *options.motion_tolerance);
  }
}

class Budget : public testing::Test {
 protected:
  Encoded within(std::uint64_t budget, const EncodeOptions& options = {}) {
    return encode_within(budget, options, [&](const EncodeOptions& tried) {
      ++attempts;
      return encode_mesh(mesh, replay(motion).get(), tried);
    });
  }

  const Mesh mesh = random_mesh(2, 40);
  const Recording motion = random_motion(2, mesh.vertices, 60, Motion::noisy);
  int attempts = 0;
};

TEST_F(Budget, IsNearlyFilledInAFewAttempts) {
  for (const std::uint64_t budget : {1500, 4000, 9000, 12'000}) {
    attempts = 0;
    const Encoded encoded = within(budget);
    EXPECT_LE(encoded.bytes.size(), budget);
    EXPECT_GE(encoded.bytes.size(), budget * 95 / 100);
    EXPECT_LE(attempts, 12);
    expect_motion_bound(motion, encoded, encoded.header.motion_tolerance);
  }
}

TEST_F(Budget, ThatIsAmpleEndsAtTheFinestToleranceThatFloatsAllow) {
  const Encoded encoded = within(1'000'000'000);
  expect_motion_bound(motion, encoded, encoded.header.motion_tolerance);
  const EncodeOptions finer{.motion_tolerance = encoded.header.motion_tolerance * 0.9};
  EXPECT_THAT(complaint_of([&] { encode_mesh(mesh, replay(motion).get(), finer); }), HasSubstr("too fine"));
}

TEST_F(Budget, KeepsAToleranceThatIsGiven) {
  EXPECT_FLOAT_EQ(within(3000, {.shape_tolerance = 1e-4}).header.shape_tolerance, 1e-4F);
  EXPECT_THAT(complaint_of([&] { within(3000, {.motion_tolerance = 1e-4}); }),
              HasSubstr("the tolerance that was given"));
  EXPECT_THAT(complaint_of([&] { within(100); }), HasSubstr("no tolerance fits 100 bytes"));
}

TEST_F(Budget, TradesTheShapeOfAStillPlant) {
  const Skeleton skeleton = random_skeleton(4, 100);
  const auto encode = [&](const EncodeOptions& options) {
    return encode_plant(skeleton, Animator{}, options);
  };
  const std::size_t budget = encode({.shape_tolerance = 0.02}).bytes.size();
  const Encoded encoded = encode_within(budget, {}, encode);
  EXPECT_LE(encoded.bytes.size(), budget);
  EXPECT_NEAR(encoded.header.shape_tolerance, 0.02, 0.004);
  expect_shape_bound(skeleton, encoded, encoded.header.shape_tolerance);
}

}  // namespace
}  // namespace aspen

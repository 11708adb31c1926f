#include <gmock/gmock.h>

#include <numbers>

#include "animation/memory_claim.h"
#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

using testing::HasSubstr;

constexpr double tolerance = 0.002;
const EncodeOptions options{.motion_tolerance = tolerance, .effort = 3, .threads = 1};

/// A frame of the input, in the order of the stream's tracks.
std::vector<Point> wanted(RigClip& clip, std::uint32_t frame, const Encoded& encoded) {
  RigPose pose;
  clip.pose_at(frame, pose);
  const std::vector<Point> given = skinned_by_hand(*clip.rig(), pose);
  std::vector<Point> points;
  for (const std::uint32_t source : encoded.sources) points.push_back(given[source]);
  return points;
}

double largest_error(Player& player, RigClip& clip, const Encoded& encoded) {
  std::vector<Point> pose(encoded.sources.size());
  double largest = 0;
  for (std::uint32_t frame = 0; frame < clip.info().frame_count; ++frame) {
    player.sample(frame / clip.info().fps, pose);
    largest = std::max(largest, largest_distance(pose, wanted(clip, frame, encoded)));
  }
  return largest;
}

/// A ring of vertices around the z axis, on one joint.
std::shared_ptr<Rig> wheel() {
  auto rig = std::make_shared<Rig>(Rig{.joints = {Joint{}}, .influence_count = 1});
  for (int i = 0; i < 12; ++i) {
    rig->vertices.push_back({std::cos(i / 2.0), std::sin(i / 2.0), 0.1 * (i % 2)});
    rig->influences.push_back({0, 1});
  }
  return rig;
}

Quaternion about_z(double angle) { return {{0, 0, std::sin(angle / 2)}, std::cos(angle / 2)}; }

TEST(Rigs, KeepEveryVertexOfEveryFrameOfEveryClipWithinTheBound) {
  for (unsigned seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    const RandomRig model(seed, 80, seed == 7 ? 0 : 1 + seed, seed % 4);
    EncodeOptions own = options;
    own.keeps_face_order = own.keeps_vertex_order = seed % 2 == 0;
    own.order = static_cast<Order>(seed % 3);
    const std::vector<std::uint32_t> lengths{seed == 5 ? 170 : 1 + 2 * seed, 9};
    const Encoded encoded = model.encode(lengths, own);
    ASSERT_GT(encoded.header.channel_count, 0U);
    Decoder decoder;
    feed_whole(encoded.bytes, decoder);
    ASSERT_EQ(decoder.rig().joints.size(), model.rig->joints.size());
    Player player(decoder);
    for (std::uint32_t clip = 0; clip < lengths.size(); ++clip) {
      ASSERT_TRUE(player.play(clip));
      EXPECT_LE(largest_error(player, *model.clip(clip, lengths[clip]), encoded), encoded.motion_error);
    }
    EXPECT_LE(encoded.motion_error, tolerance);
    for (std::size_t i = 0; i < encoded.sources.size(); ++i)
      ASSERT_LE(distance(decoder.mesh().vertices[i], model.mesh.vertices[encoded.sources[i]]),
                encoded.header.shape_tolerance);
  }
}

TEST(Rigs, LookLikeAMeshOfTracksAndAlsoGiveTheirJoints) {
  const RandomRig model(4, 60, 6, 2);
  Decoder decoder;
  feed_whole(model.encode({20}, options).bytes, decoder);
  EXPECT_EQ(decoder.header()->track_count, 60U);
  EXPECT_EQ(decoder.detail(1).track_count, 60U);
  EXPECT_EQ(decoder.mesh().faces, model.mesh.faces);
  EXPECT_EQ(decoder.rig().joints[5].name, "joint 5");
  EXPECT_EQ(decoder.rig().joints[5].parent, model.rig->joints[5].parent);
  EXPECT_EQ(decoder.rig().morph_targets[1].name, "target 1");
  Player player(decoder);
  player.advance(0);
  // A program of release 1.0 may keep this from one frame to the next.
  const std::span pose = player.pose();
  player.advance(7 / 30.0);
  EXPECT_LT(largest_distance(pose, frames_of(decoder).frame(7)), 1e-5);
  EXPECT_LT(largest_distance(pose, skinned_by_hand(decoder.rig(), player.rig_pose())), 1e-5);
  EXPECT_EQ(player.matrices().size(), 6U);
}

TEST(Rigs, RefineAsBytesArriveAndNeverComeApart) {
  const RandomRig model(6, 100, 20, 0);
  const Encoded encoded = model.encode({120}, options);
  Decoder decoder;
  Player player(decoder);
  std::vector<double> errors;
  for (const auto chunk : chunks_of(encoded.bytes)) {
    ASSERT_TRUE(decoder.feed(chunk));
    player.advance(0.02);
    if (decoder.rig().vertices.empty()) continue;
    errors.push_back(largest_error(player, *model.clip(0, 120), encoded));
    // Joint 1 is only turned, so it keeps its place on its parent.
    ASSERT_EQ(player.rig_pose().joints[1].translation, decoder.rig().joints[1].rest.translation);
  }
  ASSERT_GT(errors.size(), 6U);
  EXPECT_LT(errors[errors.size() * 2 / 3], errors[0] / 4);
  EXPECT_LE(errors.back(), tolerance);
}

TEST(Rigs, AWheelTurnsEvenlyBetweenFramesAndAcrossSegmentsAndItsLoop) {
  constexpr std::uint32_t frames = 200;
  constexpr double rate = 2 * std::numbers::pi * 11 / frames;
  PosedClip clip(wheel(), {0, frames, 30, true},
                 [](std::uint32_t frame, RigPose& pose) { pose.joints[0].rotation = about_z(rate * frame); });
  const Encoded encoded = encode_mesh({.vertices = clip.rig()->vertices}, &clip, options);
  ASSERT_EQ(encoded.header.joint_count, 1U);
  EXPECT_LT(encoded.bytes.size(), 1500U);
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  Player player(decoder);
  std::vector<Point> pose(12);
  for (std::uint32_t frame = 0; frame < frames; ++frame) {
    player.sample((frame + 0.5) / 30, pose);
    ASSERT_LT(distance(to_vec(pose[0]), rotated({1, 0, 0}, about_z(rate * (frame + 0.5)))), tolerance)
        << frame;
  }
}

TEST(Rigs, ALongChainOfSpinningJointsStaysARig) {
  const auto rig = std::make_shared<Rig>(Rig{.influence_count = 1});
  const std::vector<Vec3> ring = wheel()->vertices;
  for (std::uint32_t joint = 0; joint < 60; ++joint) {
    const Vec3 place{1.0 * joint, 0, 0};
    rig->joints.push_back(
        {"", static_cast<std::int32_t>(joint) - 1, {{joint > 0 ? 1.0 : 0, 0, 0}}, {.translation = -place}});
    for (const Vec3 vertex : ring) rig->vertices.push_back(place + vertex / 2);
    rig->influences.resize(rig->vertices.size(), {joint, 1});
  }
  PosedClip clip(rig, {0, 150}, [](std::uint32_t frame, RigPose& pose) {
    for (LocalTransform& joint : pose.joints) joint.rotation = about_z(0.08 * frame);
  });
  const Encoded encoded = encode_mesh({.vertices = rig->vertices}, &clip, {.effort = 3});
  EXPECT_EQ(encoded.header.joint_count, 60U);
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  Player player(decoder);
  EXPECT_LE(largest_error(player, clip, encoded), encoded.header.motion_tolerance);
}

TEST(Rigs, AreBakedForVersion1AndWhereTheMeshIsNotTheirs) {
  RandomRig model(2, 40, 3, 1);
  EncodeOptions old = options;
  old.format_version = 1;
  const Encoded baked = model.encode({10}, old);
  model.mesh.vertices[0].x += 1;
  for (const Encoded& encoded : {baked, model.encode({10}, options)}) {
    Decoder decoder;
    feed_whole(encoded.bytes, decoder);
    EXPECT_EQ(decoder.header()->joint_count, 0U);
    Player player(decoder);
    EXPECT_LE(largest_error(player, *model.clip(0, 10), encoded), tolerance);
  }
  EXPECT_EQ(baked.header.version, 1);
  EXPECT_THAT(
      [&] {
        static_cast<void>(model.encode({10, 10}, old));
      },
      testing::ThrowsMessage<Error>(HasSubstr("holds one clip")));
}

TEST(Rigs, AMorphTargetForEachFrameIsBakedAndAFewAreKept) {
  EXPECT_EQ(RandomRig(1, 50, 0, 20).encode({20}, options).header.morph_target_count, 0U);
  EXPECT_EQ(RandomRig(1, 50, 0, 3).encode({20}, options).header.morph_target_count, 3U);
}

TEST(Rigs, MalformedOnesAreRefusedByTheirFault) {
  const auto complaint = [](
                             const std::function<void(Rig&)>& change,
                             const PosedClip::Posing& posing = [](auto, auto&) {}) -> std::string {
    try {
      const std::shared_ptr<Rig> rig = wheel();
      change(*rig);
      PosedClip clip(rig, {0, 5}, posing);
      encode_mesh({.vertices = rig->vertices}, &clip, options);
    } catch (const Error& error) {
      return error.what();
    }
    return "nothing";
  };
  EXPECT_EQ(complaint([](Rig&) {}), "nothing");
  EXPECT_THAT(complaint([](Rig& rig) { rig.joints[0].parent = 0; }), HasSubstr("earlier joint"));
  EXPECT_THAT(complaint([](Rig& rig) { rig.influences[3].joint = 1; }), HasSubstr("names a joint"));
  EXPECT_THAT(complaint([](Rig& rig) { rig.influences.pop_back(); }), HasSubstr("number of influences"));
  EXPECT_THAT(complaint([](Rig& rig) {
                rig.morph_targets = {{"", 0, {12}, {{}}}};
              }),
              HasSubstr("morph targets"));
  EXPECT_THAT(complaint([](Rig&) {},
                        [](auto frame, RigPose& pose) { pose.joints[0].scale.x = frame == 3 ? NAN : 1; }),
              HasSubstr("frame 3"));
}

TEST(Rigs, ClaimMemoryByTheirJointsAndNotByVerticesTimesFrames) {
  const RandomRig model(0, 3000, 3, 0);
  const Encoded encoded = model.encode({160}, options);
  const std::uint64_t claim = memory_claim(encoded.header);
  EXPECT_LT(claim, (4 << 20) + 3000 * 160 * sizeof(Point));
  // The header's claim leaves nothing for the faces.
  Decoder decoder;
  decoder.set_memory_budget(claim);
  EXPECT_THAT(decoder.feed(encoded.bytes).error(), HasSubstr("memory budget"));
  EXPECT_TRUE(decoder.rig().vertices.empty());
}

}  // namespace
}  // namespace aspen

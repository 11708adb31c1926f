// A window's rounding must not cost the bound that the format's own order keeps.

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <random>

#include "aspen/player.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

/// A whip of shoots of uneven lengths, each borne near the tip of the last, that bends to and fro.
Sample whip(unsigned seed, int shoots, double tolerance) {
  std::mt19937 random(seed);
  const auto any = [&] { return 0x1p-31 * random() - 1; };
  Skeleton skeleton;
  Vec3 place, heading{0, 0, 1};
  for (int i = 0; i < shoots; ++i) {
    Axis& axis = skeleton.axes.emplace_back(Axis{i - 1, i == 0 ? 0 : 1.6});
    for (std::uint32_t point = 0; point < 3; ++point) {
      heading = normalized(heading + Vec3{any(), any(), any()} * 0.05);
      axis.points.push_back(place += heading * (std::exp(1.5 * any()) / shoots));
      axis.radii.push_back(0.01);
      axis.vertices.push_back(3 * i + point);
    }
  }
  const std::vector<Vec3> rest = vertices_of(skeleton);
  Sample sample{{{static_cast<std::uint32_t>(rest.size()), 40}}};
  for (std::uint32_t frame = 0; frame < sample.motion.info.frame_count; ++frame) {
    double angle = 0;
    place = rest[0];
    for (std::size_t i = 0; i < rest.size(); ++i) {
      const Vec3 step = rest[i] - rest[i == 0 ? 0 : i - 1];
      angle += 0.8 * std::sin(0.2 * frame + 1.0 * i / shoots) / rest.size();
      place += Vec3{step.x, step.y * std::cos(angle) - step.z * std::sin(angle),
                    step.y * std::sin(angle) + step.z * std::cos(angle)};
      sample.motion.points.push_back(to_point(place));
    }
  }
  Encoded encoded = encode_plant(skeleton, *replay(sample.motion),
                                 {.motion_tolerance = tolerance, .order = Order::depth_first});
  sample.bytes = std::move(encoded.bytes);
  sample.header = encoded.header;
  return sample;
}

/// The worst of a player and of `decode_frames`, over the instruction sets.
double largest_error(const Sample& sample) {
  Decoder decoder;
  feed_whole(sample.bytes, decoder);
  double largest = 0;
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    largest = std::max(largest, largest_distance(frames_of(decoder).points, sample.motion.points));
    Player player(decoder);
    for (std::uint32_t frame = 0; frame < sample.header.frame_count; ++frame) {
      player.advance(frame == 0 ? 0 : 1.0 / 30);
      largest = std::max(largest, largest_distance(player.pose(), sample.motion.frame(frame)));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
  return largest;
}

TEST(ExactOrder, KeepsTheBoundOnChainsThatMagnifyRounding) {
  constexpr double tolerance = 4e-5;
  for (unsigned seed = 0; seed < 3; ++seed) {
    const Sample sample = whip(seed, 200, tolerance);
    EXPECT_TRUE(takes_exact_order(sample)) << seed;
    EXPECT_LE(largest_error(sample), tolerance) << seed;
  }
}

TEST(ExactOrder, HoldsForEachFrameAsItBecomesFinal) {
  constexpr double tolerance = 4e-5;
  const Sample sample = whip(1, 200, tolerance);
  Decoder decoder;
  Player player(decoder);
  std::vector<Point> pose(sample.header.track_count);
  for (const std::span chunk : chunks_of(sample.bytes)) {
    ASSERT_TRUE(decoder.feed(chunk));
    const std::uint32_t final_frames = decoder.segment_progress(0).final_frames;
    player.sample((std::max(final_frames, 1U) - 1) / 30.0, pose);
    ASSERT_TRUE(final_frames == 0 ||
                largest_distance(pose, sample.motion.frame(final_frames - 1)) <= tolerance);
  }
}

TEST(ExactOrder, IsNotNeededByOrdinaryShapes) {
  for (const Sample& sample : {plant_sample(60, 170), mesh_sample(300, 45)}) {
    EXPECT_FALSE(takes_exact_order(sample));
    EXPECT_LE(largest_error(sample), Sample::tolerance);
  }
}

}  // namespace
}  // namespace aspen

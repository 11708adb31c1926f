#include <gmock/gmock.h>

#include "aspen/fetch.h"
#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

constexpr double tolerance = 0.002, tick = 1.0 / 60;
const EncodeOptions options{.motion_tolerance = tolerance, .effort = 1, .threads = 1};

/// A plant with a clip of each length, which are left in `motions`.
Bytes plant_with_clips(const std::vector<std::uint32_t>& lengths, std::vector<Recording>& motions) {
  motions.reserve(lengths.size());
  std::vector<Animator> animators;
  animators.reserve(lengths.size());
  for (const std::uint32_t length : lengths) {
    animators.emplace_back([&motions, length](const Plant& plant) {
      std::vector<Vec3> rest;
      for (const Point point : rest_pose(plant)) rest.push_back(to_vec(point));
      Recording& motion = motions.emplace_back(random_motion(length, rest, length, Motion::smooth));
      motion.info.name = std::to_string(length);
      motion.info.loop = motions.size() == 2;
      return replay(motion);
    });
  }
  return encode_plant_clips(random_skeleton(1, 25), animators, options).bytes;
}

TEST(Clips, EachKeepsItsNameItsLengthAndItsBoundWhateverOrderChunksComeIn) {
  std::vector<Recording> motions;
  const Bytes file = plant_with_clips({20, 700, 1}, motions);
  Decoder decoder;
  Player player(decoder);
  EXPECT_FALSE(player.play(0));
  std::vector chunks = chunks_of(file);
  std::ranges::reverse(chunks);
  for (const auto& chunk : chunks) ASSERT_TRUE(decoder.feed(chunk));
  ASSERT_TRUE(decoder.progress().complete);
  ASSERT_EQ(decoder.clips().size(), 3U);
  EXPECT_EQ(decoder.header()->frame_count, 20U);
  EXPECT_FALSE(player.play(3));
  for (std::uint32_t clip = 0; clip < 3; ++clip) {
    const auto& [name, header] = decoder.clips()[clip];
    EXPECT_EQ(name, motions[clip].info.name);
    EXPECT_EQ(header.loop, clip == 1);
    EXPECT_LE(largest_distance(record(*decoded_clip(decoder, clip)).points, motions[clip].points), tolerance);
    ASSERT_TRUE(player.play(clip, 0));
    player.seek((header.frame_count - 1) / 30.0);
    player.advance(0);
    EXPECT_LE(largest_distance(player.pose(), motions[clip].frame(header.frame_count - 1)), tolerance);
  }
}

class CrossFade : public testing::TestWithParam<bool> {
 protected:
  std::vector<Recording> motions;
  const Bytes file = GetParam() ? RandomRig(0, 50, 5, 1).encode({60, 61, 62}, options).bytes
                                : plant_with_clips({60, 61, 62}, motions);
  Decoder decoder;
  Player player{decoder};

  std::vector<Point> pose_of(std::uint32_t clip, double seconds) {
    Player other(decoder);
    other.play(clip);
    std::vector<Point> pose(decoder.header()->track_count);
    other.sample(seconds, pose);
    return pose;
  }

  /// The largest move in one tick.
  double play_for(int ticks) {
    double largest = 0;
    for (int i = 0; i < ticks; ++i) {
      const std::vector<Point> before(player.pose().begin(), player.pose().end());
      player.advance(tick);
      largest = std::max(largest, largest_distance(before, player.pose()));
    }
    return largest;
  }
};

TEST_P(CrossFade, GoesFromOneClipToAnotherWithoutAJumpEvenIfCutShort) {
  feed_whole(file, decoder);
  player.advance(0);
  const double usual = play_for(20), apart = largest_distance(player.pose(), pose_of(1, 0));
  ASSERT_TRUE(player.play(1, 0.5));
  EXPECT_LT(play_for(12), 2 * usual + apart / 8);
  EXPECT_GT(largest_distance(player.pose(), pose_of(1, player.time())), apart / 10);
  ASSERT_TRUE(player.play(2, 0.5));
  EXPECT_LT(play_for(32), 2 * usual + apart / 8);
  EXPECT_EQ(player.clip(), 2U);
  EXPECT_NEAR(player.time(), 32 * tick, 1e-9);
  EXPECT_LT(largest_distance(player.pose(), pose_of(2, player.time())), 1e-5);
}

TEST_P(CrossFade, WaitsForItsClipWhichIsFetchedOnlyWhenWanted) {
  FileFetch fetch(decoder, {.all_clips = false});
  const auto run = [&] {
    while (const auto next = fetch.next_range(Playhead{}, 1000, 0)) {
      // Short replies, since the first request would take most of so small a file.
      const auto [id, range] =
          fetch.begin({next->range.first, std::min<std::uint64_t>(next->range.count, 300)});
      const std::string stated = "bytes " + std::to_string(range->first) + "-" +
                                 std::to_string(range->first + range->count - 1) + "/" +
                                 std::to_string(file.size());
      fetch.head(id, {.status = 206, .etag = "1", .content_range = stated});
      fetch.body(id, std::span(file).subspan(range->first, range->count));
      fetch.end(id, "", 0);
    }
    EXPECT_EQ(fetch.status(), FileFetch::Status::finished);
    EXPECT_TRUE(fetch.has_all_wanted());
  };
  const auto is_final = [&](std::uint32_t clip) {
    return decoder.clip_progress(clip, 0).final_frames == 60 + clip;
  };
  run();
  EXPECT_TRUE(is_final(0));
  EXPECT_EQ(decoder.clip_progress(1, 0).arrived + decoder.clip_progress(2, 0).arrived, 0);
  player.advance(0);
  ASSERT_TRUE(player.play(2, 0.1));
  play_for(30);
  EXPECT_LT(largest_distance(player.pose(), pose_of(0, 30 * tick)), 1e-5);

  fetch.want(2);
  EXPECT_EQ(fetch.status(), FileFetch::Status::loading);
  run();
  EXPECT_TRUE(is_final(2));
  EXPECT_EQ(decoder.clip_progress(1, 0).arrived, 0);
  play_for(30);
  EXPECT_LT(largest_distance(player.pose(), pose_of(2, 30 * tick)), 1e-5);
  fetch.want(1);
  run();
  EXPECT_TRUE(decoder.progress().complete);
}

INSTANTIATE_TEST_SUITE_P(, CrossFade, testing::Bool(),
                         [](const auto& test) { return test.param ? "rig" : "plant"; });

}  // namespace
}  // namespace aspen

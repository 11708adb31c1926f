#include <gmock/gmock.h>

#include <random>

#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "codec/container/header.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/random_inputs.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

using testing::HasSubstr;

constexpr double fps = 30;
/// Interpolating in floats adds this much, in metres.
constexpr double rounding = 2e-6;
constexpr std::array orders{Order::layers, Order::depth_first, Order::coarse_first};

std::array<Sample, 2> plant_and_mesh(std::uint32_t frames, Order order = Order::layers, bool loop = false) {
  return {plant_sample(20, frames, order, loop), mesh_sample(90, frames, order, loop)};
}

Recording whole_frames(const Sample& sample) {
  Decoder decoder;
  feed_whole(sample.bytes, decoder);
  return frames_of(decoder);
}

TEST(Decoder, GivesTheSameForAnySplitOfTheBytes) {
  for (const Sample& sample : plant_and_mesh(200)) {
    const Recording expected = whole_frames(sample);
    for (const std::size_t longest : {1, 7, 300, 5000}) {
      std::mt19937 random(longest);
      Decoder decoder;
      for (std::span rest(sample.bytes); !rest.empty();) {
        ASSERT_FALSE(decoder.progress().complete);
        const std::size_t size = std::min<std::size_t>(random() % (longest + 1), rest.size());
        ASSERT_TRUE(decoder.feed(rest.first(size)));
        rest = rest.subspan(size);
      }
      EXPECT_TRUE(decoder.progress().complete);
      EXPECT_EQ(decoder.progress().bytes, sample.bytes.size());
      EXPECT_EQ(decoder.header()->byte_count, sample.bytes.size());
      EXPECT_EQ(largest_distance(frames_of(decoder).points, expected.points), 0);
    }
  }
}

TEST(Decoder, GivesTheSameForAnyOrderOfChunksWhileItPlays) {
  for (const Sample& sample : plant_and_mesh(200)) {
    const Recording expected = whole_frames(sample);
    for (unsigned seed = 0; seed < 8; ++seed) {
      std::mt19937 random(seed);
      std::vector chunks = chunks_of(sample.bytes);
      std::ranges::shuffle(chunks, random);
      Decoder decoder;
      Player player(decoder);
      for (std::size_t i = 0; i < chunks.size(); ++i) {
        ASSERT_FALSE(decoder.progress().complete);
        ASSERT_TRUE(decoder.feed(chunks[i]));
        ASSERT_TRUE(decoder.feed(chunks[random() % (i + 1)]));
        player.advance(0.05);
      }
      EXPECT_TRUE(decoder.progress().complete);
      EXPECT_EQ(decoder.progress().bytes, sample.bytes.size());
      EXPECT_EQ(largest_distance(frames_of(decoder).points, expected.points), 0);
      for (int call = 0; call < 120; ++call) player.advance(0.01);
      EXPECT_LE(largest_distance(player.pose(), pose_at(expected, player.time() * fps)), rounding) << seed;
    }
  }
}

TEST(Decoder, CallsFramesFinalOnlyWhenTheyAre) {
  for (const Order order : orders) {
    for (const Sample& sample : plant_and_mesh(200, order)) {
      for (const bool shuffles : {false, true}) {
        std::mt19937 random(1);
        std::vector chunks = chunks_of(sample.bytes);
        if (shuffles) std::shuffle(chunks.begin() + 1, chunks.end(), random);
        Decoder decoder;
        std::vector<SegmentProgress> before(segment_count(sample.header));
        for (const std::span chunk : chunks) {
          ASSERT_TRUE(decoder.feed(chunk));
          const Recording frames = frames_of(decoder);
          for (std::uint32_t segment = 0; segment < before.size(); ++segment) {
            const SegmentProgress now = decoder.segment_progress(segment);
            ASSERT_GE(now.final_frames, before[segment].final_frames);
            ASSERT_GE(now.arrived, before[segment].arrived);
            ASSERT_LE(now.final_frames, now.frame_count);
            for (std::uint32_t frame = now.first_frame; frame < now.first_frame + now.final_frames; ++frame)
              ASSERT_LE(largest_distance(frames.frame(frame), sample.motion.frame(frame)), Sample::tolerance);
            before[segment] = now;
          }
        }
        for (const SegmentProgress& last : before)
          EXPECT_TRUE(last.final_frames == last.frame_count && last.arrived == 1);
      }
    }
  }
}

TEST(Decoder, FinishesEarlyFramesFirstInDepthFirstOrder) {
  // Noise makes each enhancement layer many chunks long, so that frames become final a few at a time.
  const Mesh mesh = random_mesh(1, 100);
  const Recording motion = random_motion(1, mesh.vertices, 130, Motion::noisy);
  const Bytes bytes = encode_mesh(mesh, replay(motion).get(),
                                  {.motion_tolerance = Sample::tolerance, .order = Order::depth_first})
                          .bytes;
  Decoder decoder;
  std::uint32_t final_at_half = 0;
  for (const std::span chunk : chunks_of(bytes)) {
    ASSERT_TRUE(decoder.feed(chunk));
    const std::uint32_t final_frames = decoder.segment_progress(0).final_frames;
    const std::size_t count = final_frames * mesh.vertices.size();
    ASSERT_LE(largest_distance(std::span<const Point>(frames_of(decoder).points).first(count),
                               std::span(motion.points).first(count)),
              Sample::tolerance);
    if (decoder.progress().bytes <= bytes.size() / 2) final_at_half = final_frames;
  }
  EXPECT_GT(final_at_half, 0U);
}

TEST(Decoder, KeepsBranchesJoinedAndInPlaceAsMoreArrive) {
  const Sample sample = plant_sample(120, 20);
  Decoder decoder;
  Player player(decoder);
  Plant before;
  int growths = 0;
  for (const std::span chunk : chunks_of(sample.bytes)) {
    ASSERT_TRUE(decoder.feed(chunk));
    Plant plant = decoder.plant();
    ASSERT_GE(plant.branches.size(), before.branches.size());
    growths += plant.branches.size() > before.branches.size() ? 1 : 0;
    for (std::size_t i = 0; i < before.branches.size(); ++i) {
      ASSERT_EQ(plant.branches[i].parent, before.branches[i].parent);
      ASSERT_EQ(plant.branches[i].tracks, before.branches[i].tracks);
    }
    ASSERT_LT(widest_joint(plant), 1e-9);
    before = plant;
    player.advance(0.02);
    apply_pose(plant, player.pose());
    ASSERT_LT(widest_joint(plant), 1e-9);
  }
  EXPECT_GT(growths, 2);
}

TEST(Decoder, ReportsACorruptChunkAndPlaysTheRest) {
  for (const Sample& sample : plant_and_mesh(200)) {
    const std::vector chunks = chunks_of(sample.bytes);
    for (std::size_t lost = 1; lost < chunks.size(); ++lost) {
      Decoder without;
      for (std::size_t i = 0; i < chunks.size(); ++i) ASSERT_TRUE(i == lost || without.feed(chunks[i]));
      const std::size_t start = chunks[lost].data() - sample.bytes.data();
      // The two bytes of its size and tag, its middle, and its checksum.
      for (const std::size_t at :
           {std::size_t{0}, std::size_t{1}, chunks[lost].size() / 2, chunks[lost].size() - 1}) {
        Bytes bytes = sample.bytes;
        bytes[start + at] ^= std::byte{4};
        Decoder decoder;
        EXPECT_THAT(decoder.feed(bytes).error(), HasSubstr("byte " + std::to_string(start) + " is corrupt"));
        ASSERT_EQ(decoder.progress().chunks, chunks.size() - 1) << lost << " " << at;
        EXPECT_FALSE(decoder.progress().complete);
        EXPECT_EQ(largest_distance(frames_of(decoder).points, frames_of(without).points), 0);
        const Result<Progress> mended = decoder.feed(chunks[lost]);
        EXPECT_TRUE(mended && mended->complete) << lost << " " << at;
      }
    }
  }
}

TEST(Decoder, RefusesOtherFilesAndASecondStream) {
  const std::string text = "v 0 0 0\nv 1 0 0\nl 1 2\n";
  EXPECT_THAT(Decoder().feed(std::as_bytes(std::span(text))).error(), HasSubstr("not an Aspen stream"));
  const Sample sample = mesh_sample(5, 10);
  Decoder decoder;
  feed_whole(sample.bytes, decoder);
  EXPECT_THAT(decoder.feed(plant_sample(30, 200).bytes).error(), HasSubstr("a different stream"));
  EXPECT_EQ(decoder.progress().bytes, sample.bytes.size());
  EXPECT_LE(largest_distance(frames_of(decoder).points, sample.motion.points), Sample::tolerance);
}

TEST(Decoder, TakesNoChunkOfAStreamThatItRefusesForAnyReason) {
  const Sample own = mesh_sample(60, 100), other = mesh_sample(70, 100);
  const std::span bytes(own.bytes), others = std::span(other.bytes).subspan(parse_chunk(other.bytes).size);
  const auto changed = [&](const auto& change) {
    Header header = other.header;
    change(header);
    return write_header(header);
  };
  Bytes newer = write_header(other.header);
  newer[5] = std::byte{200};
  const std::map<std::string, Bytes> refused{
      {"newer", newer},
      {"malformed", Bytes(3)},
      {"pooled", changed([](Header& header) { header.is_pooled = true; })},
      {"another transform", changed([](Header& header) { header.transform = 3; })},
      {"over budget", changed([](Header& header) { header.track_count = 400'000; })}};
  for (const auto& [why, payload] : refused) {
    SCOPED_TRACE(why);
    Bytes header;
    append_chunk({.last = true, .payload = payload}, header);
    const std::size_t opening = parse_chunk(bytes).size;

    Decoder second;
    ASSERT_TRUE(second.feed(bytes.first(opening)));
    EXPECT_THAT(second.feed(header).error(), HasSubstr("a different stream"));
    ASSERT_TRUE(second.feed(others));
    EXPECT_EQ(second.progress().bytes, opening);

    Decoder first;
    ASSERT_TRUE(first.feed(others));
    EXPECT_FALSE(first.feed(header));
    ASSERT_TRUE(first.feed(others));

    for (Decoder* decoder : {&first, &second}) {
      ASSERT_TRUE(decoder->feed(bytes));
      EXPECT_EQ(decoder->progress().bytes, bytes.size());
      EXPECT_LE(largest_distance(frames_of(*decoder).points, own.motion.points), Sample::tolerance);
    }
  }
}

TEST(Player, SamplesAnyTimeInAnyOrder) {
  for (const bool loop : {false, true}) {
    for (const std::uint32_t count : {1, 2, 50, 500}) {
      const Sample sample = mesh_sample(9, count, Order::layers, loop);
      Decoder decoder;
      feed_whole(sample.bytes, decoder);
      Player player(decoder);
      std::vector<Point> pose(9);
      std::mt19937 random(count);
      const double edge = sample.header.segment_frames - 0.5;
      std::vector<double> positions{0, edge, count - 1.0, count - 0.25, -3.5, count + 7.25};
      for (int i = 0; i < 30; ++i) positions.push_back(static_cast<double>(random() % (4 * count)) / 4);
      for (const double position : positions) {
        player.sample(position / fps, pose);
        const double on_clip = loop ? position + 4 * count : std::clamp(position, 0.0, count - 1.0);
        EXPECT_LE(largest_distance(pose, pose_at(sample.motion, on_clip)), Sample::tolerance + rounding)
            << loop << " " << count << " " << position;
      }
    }
  }
}

TEST(Player, PlaysAWholeFileExactlyAndThenWrapsOrStays) {
  for (const Policy policy : {Policy::play_on, Policy::wait}) {
    for (const bool loop : {false, true}) {
      for (const std::uint32_t count : {1, 40, 450}) {
        const Sample sample = plant_sample(4, count, Order::layers, loop);
        Decoder decoder;
        feed_whole(sample.bytes, decoder);
        const Recording expected = frames_of(decoder);
        // From a fast display to one so slow that nothing is decoded ahead.
        for (const double stride : {0.4, 7.3, 170.1}) {
          Player player(decoder);
          player.set_policy(policy);
          for (int call = 1; call * stride < 2.2 * count + 500; ++call) {
            player.advance(stride / fps);
            const double position = loop ? call * stride : std::min(call * stride, count - 1.0);
            ASSERT_FALSE(player.stalled());
            ASSERT_LE(largest_distance(player.pose(), pose_at(expected, position)), rounding)
                << loop << " " << count << " " << stride << " " << position;
          }
        }
      }
    }
  }
}

TEST(Player, SeeksAtOnceAndStaysWhilePaused) {
  const Sample sample = plant_sample(4, 500, Order::layers, true);
  Decoder decoder;
  Player player(decoder);
  player.seek(3);
  player.advance(0.1);
  EXPECT_TRUE(player.pose().empty());
  feed_whole(sample.bytes, decoder);
  const Recording expected = frames_of(decoder);
  player.set_paused(true);
  player.advance(0.1);
  EXPECT_LE(largest_distance(player.pose(), expected.frame(90)), rounding);
  const double segment = sample.header.segment_frames;
  for (const double position : {400.0, segment - 0.5, 499.5, 2 * segment - 0.25, 0.0, 250.75}) {
    player.seek(position / fps);
    for (int call = 0; call < 40; ++call) {
      player.advance(0.02);
      ASSERT_DOUBLE_EQ(player.time(), position / fps);
      ASSERT_LE(largest_distance(player.pose(), pose_at(expected, position)), rounding) << position;
    }
  }
}

TEST(Player, ShowsAStillShapeAtRest) {
  const Mesh mesh = random_mesh(1, 30);
  const Skeleton skeleton = random_skeleton(1, 30);
  for (const Encoded& encoded : {encode_mesh(mesh, nullptr, {}), encode_plant(skeleton, Animator{}, {})}) {
    Decoder decoder;
    Player player(decoder);
    for (const std::span chunk : chunks_of(encoded.bytes)) {
      ASSERT_TRUE(decoder.feed(chunk));
      player.advance(0.01);
    }
    player.advance(1);
    std::vector<Point> rest = rest_pose(decoder.plant());
    for (const Vec3 vertex : decoder.mesh().vertices) rest.push_back(to_point(vertex));
    EXPECT_EQ(largest_distance(player.pose(), rest), 0);
    std::vector<Point> pose(rest.size());
    player.sample(5, pose);
    EXPECT_EQ(largest_distance(pose, rest), 0);
  }
}

TEST(Player, KeepsTimeWithWhatIsAtHandWhenPlayingOn) {
  const Sample sample = plant_sample(20, 400);
  Decoder decoder;
  ASSERT_TRUE(decoder.feed(std::span(sample.bytes).first(sample.bytes.size() / 2)));
  ASSERT_EQ(decoder.segment_progress(0).final_frames, 0U);
  const Recording at_hand = frames_of(decoder);
  Player player(decoder);
  for (std::uint32_t frame = 1; frame < 400; ++frame) {
    player.advance(1 / fps);
    ASSERT_FALSE(player.stalled());
    ASSERT_NEAR(player.time(), frame / fps, 1e-9);
    // Rough segments need not meet, so the start of each is blended.
    if (frame % sample.header.segment_frames < fps / 2) continue;
    ASSERT_LE(largest_distance(player.pose(), at_hand.frame(frame)), rounding) << frame;
  }
}

TEST(Player, MovesOnlyThroughFinalFramesWhenWaiting) {
  for (const Order order : orders) {
    for (const bool loop : {false, true}) {
      const Sample sample = mesh_sample(150, 330, order, loop);
      Decoder decoder;
      Player player(decoder);
      player.set_policy(Policy::wait);
      std::span rest(sample.bytes);
      int stalls = 0;
      int calls_in_motion = 0;
      double played = 0;
      for (int call = 0; call < 3000 && played < 329 / fps - 1e-9; ++call) {
        const std::size_t size = std::min(rest.size(), sample.bytes.size() / 1000 + 1);
        ASSERT_TRUE(decoder.feed(rest.first(size)));
        rest = rest.subspan(size);
        const double before = player.time();
        player.advance(0.7 / fps);
        played += player.time() - before + (player.time() < before ? duration(sample.header) : 0);
        stalls += player.stalled() ? 1 : 0;
        // The first final frame blends in from the rough pose that was on show.
        if (played == 0 || ++calls_in_motion < 15) continue;
        ASSERT_LE(largest_distance(player.pose(), pose_at(sample.motion, player.time() * fps)),
                  Sample::tolerance + rounding)
            << static_cast<int>(order) << " " << loop << " " << player.time() * fps;
      }
      EXPECT_GT(stalls, 0);
      EXPECT_GE(played, 329 / fps - 1e-9);
    }
  }
}

/// The largest step of any track between two calls of `advance`, over two seconds.
double largest_step(Player& player, const std::function<void()>& before_each) {
  double largest = 0;
  for (int call = 0; call < 120; ++call) {
    const std::vector<Point> shown(player.pose().begin(), player.pose().end());
    before_each();
    player.advance(1.0 / 60);
    largest = std::max(largest, largest_distance(shown, player.pose()));
  }
  return largest;
}

TEST(Player, BlendsARefinementInOverSeveralFrames) {
  for (const Sample& sample : plant_and_mesh(200)) {
    const Recording expected = whole_frames(sample);
    for (const bool also_samples : {false, true}) {
      const std::size_t cut = sample.bytes.size() / 3;
      Decoder decoder;
      ASSERT_TRUE(decoder.feed(std::span(sample.bytes).first(cut)));
      Player player(decoder);
      player.set_paused(true);
      player.seek(2);
      player.advance(0);
      const double change = largest_distance(player.pose(), expected.frame(60));
      ASSERT_GT(change, 5 * Sample::tolerance);
      ASSERT_TRUE(decoder.feed(std::span(sample.bytes).subspan(cut)));
      std::vector<Point> pose(sample.header.track_count);
      EXPECT_LT(largest_step(player, [&] { also_samples ? player.sample(2, pose) : void(); }), change / 5);
      EXPECT_LE(largest_distance(player.pose(), expected.frame(60)), rounding);
    }
  }
}

TEST(Player, DoesNotPopWhileAStreamArrives) {
  for (const Order order : orders) {
    const Sample sample = mesh_sample(90, 300, order);
    double true_step = 0;
    for (std::uint32_t frame = 1; frame < 300; ++frame)
      true_step =
          std::max(true_step, largest_distance(sample.motion.frame(frame - 1), sample.motion.frame(frame)));
    Decoder decoder;
    const std::vector chunks = chunks_of(sample.bytes);
    auto next = chunks.begin();
    while (decoder.mesh().vertices.empty()) ASSERT_TRUE(decoder.feed(*next++));
    Player player(decoder);
    player.seek(sample.header.segment_frames / fps - 1);
    player.advance(0);
    // At 60 Hz the motion takes half of this step. A pop would be of the size of the whole swing.
    EXPECT_LT(largest_step(player, [&] { EXPECT_TRUE(next == chunks.end() || decoder.feed(*next++)); }),
              1.5 * true_step);
  }
}

TEST(Player, PosesATierOfMoreNodesThanARunCanName) {
  // One branch is never split between tiers.
  Skeleton skeleton{{Axis{}}};
  for (std::uint32_t i = 0; i < 6000; ++i) {
    skeleton.axes[0].points.push_back({0.1 * std::sin(0.05 * i), 0, 0.002 * i});
    skeleton.axes[0].radii.push_back(0.01);
    skeleton.axes[0].vertices.push_back(i);
  }
  const Recording motion = random_motion(1, skeleton.axes[0].points, 5, Motion::noisy);
  Decoder decoder;
  feed_whole(
      encode_plant(skeleton, *replay(motion), {.motion_tolerance = Sample::tolerance, .effort = 1}).bytes,
      decoder);
  ASSERT_EQ(decoder.header()->tier_count, 1U);
  std::vector<Point> pose(6000);
  Player(decoder).sample(3 / fps, pose);
  EXPECT_LE(largest_distance(pose, motion.frame(3)), Sample::tolerance);
}

TEST(Player, HoldsNoMoreForAClipOfAnyLengthThanForThreeSegmentGroups) {
  const auto most_held = [](std::uint32_t frames) {
    Decoder decoder;
    feed_whole(plant_sample(5, frames).bytes, decoder);
    Player player(decoder);
    std::size_t most = 0;
    for (std::uint32_t frame = 0; frame < frames; ++frame) {
      player.advance(1 / fps);
      most = std::max(most, player.decoded_bytes());
    }
    return static_cast<double>(most);
  };
  const double full = most_held(1920);
  EXPECT_GT(full, 0);
  EXPECT_LT(full, 160 * sizeof(Point) * plant_sample(5, 1).header.track_count) << "one segment as floats";
  for (const std::uint32_t frames : {170, 300, 1700, 3000, 3200})
    EXPECT_LE(most_held(frames), 1.05 * full) << frames;
}

}  // namespace
}  // namespace aspen

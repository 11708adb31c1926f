// Players that share a decoder, each with its own time, direction and level of detail.

#include <gmock/gmock.h>

#include <random>

#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

constexpr double fps = 30, tick = 1.0 / 60;
/// Interpolating in floats adds this much, in metres.
constexpr double rounding = 2e-6;

/// The points of the tracks that a level of detail keeps.
std::vector<Point> kept(const Decoder& decoder, std::uint32_t tiers, std::span<const Point> pose) {
  const std::vector<std::uint32_t> stand_ins = decoder.stand_ins(tiers);
  std::vector<Point> points;
  for (std::uint32_t track = 0; track < stand_ins.size(); ++track) {
    if (stand_ins[track] == track) points.push_back(pose[track]);
  }
  return points;
}

/// Every point where a renderer would put it, with what is not drawn shrunk into what is.
std::vector<Point> drawn(const Decoder& decoder, const Player& player) {
  std::vector<Point> points;
  Plant plant = decoder.plant();
  apply_pose(plant, player.pose());
  for (std::size_t i = 0; i < plant.branches.size(); ++i) {
    Branch& branch = plant.branches[i];
    if (i >= player.detail().branch_count)
      std::ranges::fill(branch.points, point_at(plant.branches[branch.parent], branch.attachment));
    for (const Vec3 point : branch.points) points.push_back(to_point(point));
  }
  if (plant.branches.empty()) {
    for (const std::uint32_t track : decoder.stand_ins(player.detail().tiers))
      points.push_back(player.pose()[track]);
  }
  return points;
}

TEST(Playheads, EachShowsItsOwnTimeWhateverTheOthersDo) {
  for (const Sample& sample :
       {plant_sample(25, 700, Order::layers, true), mesh_sample(130, 330, Order::layers, true)}) {
    Decoder whole;
    feed_whole(sample.bytes, whole);
    const Recording expected = frames_of(whole);
    for (unsigned seed = 0; seed < 3; ++seed) {
      std::mt19937 random(seed);
      Decoder decoder;
      decoder.keep_frames(seed * 200'000);
      std::vector<std::unique_ptr<Player>> players(6);
      std::vector<double> calm(players.size());
      std::span rest(sample.bytes);
      int checks = 0;
      for (int call = 0; call < 2500; ++call) {
        if (!rest.empty()) {
          const std::size_t size = std::min(rest.size(), random() % (sample.bytes.size() / 200));
          ASSERT_TRUE(decoder.feed(rest.first(size)));
          rest = rest.subspan(size);
          std::ranges::fill(calm, 0);
        }
        const std::size_t i = random() % players.size();
        const unsigned choice = random() % 100;
        if (!players[i] || choice == 0) players[i] = std::make_unique<Player>(decoder);
        Player& player = *players[i];
        if (choice < 4) player.seek(static_cast<double>(random() % 1000) / 37);
        if (choice == 4 || choice == 5) player.set_speed(static_cast<double>(random() % 41) / 4 - 5);
        if (choice == 6) player.set_tiers(1 + random() % 4);
        calm[i] = choice == 6 ? 0 : calm[i] + 0.1;
        player.advance(0.1);
        if (calm[i] < 1) continue;
        const std::uint32_t tiers = player.detail().tiers;
        ASSERT_LE(largest_distance(kept(decoder, tiers, player.pose()),
                                   kept(decoder, tiers, pose_at(expected, player.time() * fps))),
                  rounding)
            << seed << " " << call;
        ++checks;
      }
      EXPECT_GT(checks, 1000);
    }
  }
}

TEST(Playheads, ShareWhatIsDecodedAndFreeItWithTheLast) {
  Decoder decoder;
  feed_whole(plant_sample(25, 100).bytes, decoder);
  auto first = std::make_unique<Player>(decoder);
  first->advance(0);
  const std::size_t alone = first->decoded_bytes();
  ASSERT_GT(alone, 0U);
  auto second = std::make_unique<Player>(decoder);
  second->advance(0.1);
  EXPECT_EQ(second->decoded_bytes(), alone);
  second->advance(2);
  EXPECT_LE(second->decoded_bytes() - alone, 16 * sizeof(Point) * decoder.header()->track_count);
  first.reset();
  second.reset();
  EXPECT_EQ(Player(decoder).decoded_bytes(), 0U);
}

TEST(Playheads, KeepAsManyFramesAsTheyAreAllowed) {
  const Sample sample = mesh_sample(60, 330, Order::layers, true);
  const std::size_t frame = sizeof(Point) * sample.header.track_count;
  const auto held_with = [&](std::uint64_t frames) {
    Decoder decoder;
    decoder.keep_frames(frames * frame);
    feed_whole(sample.bytes, decoder);
    Player player(decoder);
    for (int call = 0; call < 700; ++call) player.advance(1 / fps);
    return player.decoded_bytes();
  };
  EXPECT_EQ(held_with(64) - held_with(0), (64 - 16) * frame);
  EXPECT_GE(held_with(330) - held_with(0), (330 - 16) * frame);
  EXPECT_EQ(held_with(330), held_with(1'000'000));
}

TEST(Player, PlaysBackwardAtAnySpeed) {
  for (const bool loop : {false, true}) {
    const Sample sample = plant_sample(4, 450, Order::layers, loop);
    Decoder decoder;
    feed_whole(sample.bytes, decoder);
    const Recording expected = frames_of(decoder);
    for (const Policy policy : {Policy::play_on, Policy::wait}) {
      for (const double stride : {0.4, 7.3, 170.1}) {
        Player player(decoder);
        player.set_policy(policy);
        player.seek(400 / fps);
        player.set_speed(-stride);
        for (int call = 1; call * stride < 1000; ++call) {
          player.advance(1 / fps);
          const double position = loop ? 400 + 900 - call * stride : std::max(400 - call * stride, 0.0);
          ASSERT_FALSE(player.stalled());
          ASSERT_LE(largest_distance(player.pose(), pose_at(expected, position)), rounding)
              << loop << " " << position;
        }
      }
    }
  }
}

TEST(Player, WaitsAtTheStartOfASegmentWhenTheOneBeforeIsNotFinal) {
  const Sample sample = mesh_sample(50, 300, Order::depth_first);
  Decoder decoder;
  std::vector<std::span<const std::byte>> held_back;
  for (const std::span chunk : chunks_of(sample.bytes)) {
    const bool is_late = parse_chunk(chunk).chunk.section == SectionId{SectionKind::enhancement_layer, 0};
    is_late ? held_back.push_back(chunk) : void(decoder.feed(chunk));
  }
  Player player(decoder);
  player.set_policy(Policy::wait);
  player.set_speed(-1);
  player.seek(200 / fps);
  for (int call = 0; call < 200; ++call) player.advance(tick);
  EXPECT_TRUE(player.stalled());
  EXPECT_DOUBLE_EQ(player.time() * fps, 150);
  for (const std::span chunk : held_back) ASSERT_TRUE(decoder.feed(chunk));
  player.advance(1);
  EXPECT_FALSE(player.stalled());
  EXPECT_LE(largest_distance(player.pose(), sample.motion.frame(120)), Sample::tolerance);
}

TEST(Detail, WritesAndDecodesJustTheTiersAskedFor) {
  for (const Sample& sample : {plant_sample(120, 40), mesh_sample(400, 40)}) {
    Decoder decoder;
    feed_whole(sample.bytes, decoder);
    ASSERT_GT(sample.header.tier_count, 2U);
    std::size_t bytes_before = 0;
    for (std::uint32_t tiers = 1; tiers <= sample.header.tier_count; ++tiers) {
      Player player(decoder);
      player.set_tiers(tiers);
      constexpr Point untouched{7, 7, 7};
      std::vector pose(sample.header.track_count, untouched);
      player.sample(1, pose);
      const Detail detail = decoder.detail(tiers);
      EXPECT_EQ(std::ranges::count(pose, untouched), pose.size() - detail.track_count);
      EXPECT_LE(largest_distance(kept(decoder, tiers, pose), kept(decoder, tiers, sample.motion.frame(30))),
                Sample::tolerance);
      for (const Branch& branch : std::span(decoder.plant().branches).first(detail.branch_count))
        EXPECT_NE(pose[branch.tracks.back()], untouched);
      for (const std::uint32_t track : decoder.stand_ins(tiers)) ASSERT_NE(pose[track], untouched);
      EXPECT_GT(player.decoded_bytes(), bytes_before);
      bytes_before = player.decoded_bytes();
    }
    EXPECT_EQ(decoder.detail(all_tiers).track_count, sample.header.track_count);
    EXPECT_EQ(decoder.detail(all_tiers).branch_count, sample.header.branch_count);
  }
}

TEST(Detail, ChangesWithoutAPopEvenWhileTheStreamRefines) {
  for (const Sample& sample : {plant_sample(120, 200), mesh_sample(400, 200)}) {
    for (const bool is_whole : {true, false}) {
      const std::vector chunks = chunks_of(sample.bytes);
      auto next = chunks.begin();
      Decoder decoder;
      while (next != chunks.end() && (is_whole || decoder.detail(all_tiers).tiers < sample.header.tier_count))
        ASSERT_TRUE(decoder.feed(*next++));
      Player player(decoder), coarse(decoder);
      coarse.set_tiers(1);
      for (Player* each : {&player, &coarse}) each->advance(0);
      const double change = largest_distance(drawn(decoder, player), drawn(decoder, coarse));
      // The second change comes while the first is under way.
      for (const auto& [tiers, calls] : {std::pair{1U, 20}, {all_tiers, 20}, {2U, 7}, {1U, 7}, {3U, 20}}) {
        player.set_tiers(tiers);
        for (int call = 0; call < calls; ++call) {
          const std::vector<Point> before = drawn(decoder, player);
          ASSERT_TRUE(next == chunks.end() || decoder.feed(*next++));
          player.advance(tick);
          ASSERT_LT(largest_distance(before, drawn(decoder, player)), change / 7)
              << is_whole << " " << tiers << " " << call;
        }
        EXPECT_TRUE(calls < 20 || player.detail().tiers == decoder.detail(tiers).tiers);
      }
    }
  }
}

TEST(Detail, ServesStillShapesAndNoShapeToo) {
  EXPECT_EQ(Decoder().detail(all_tiers).tiers, 0U);
  EXPECT_TRUE(Decoder().stand_ins(1).empty());
  Decoder mesh, plant;
  feed_whole(encode_mesh(random_mesh(1, 300), nullptr, {}).bytes, mesh);
  EXPECT_EQ(mesh.detail(1).track_count, 300U);
  EXPECT_EQ(mesh.stand_ins(1)[299], 299U);
  feed_whole(encode_plant(random_skeleton(1, 120), Animator{}, {}).bytes, plant);
  Player player(plant);
  player.advance(0);
  player.set_tiers(1);
  player.advance(1);
  EXPECT_LT(player.detail().branch_count, 120U);
  player.set_tiers(all_tiers);
  player.advance(1);
  EXPECT_EQ(largest_distance(player.pose(), rest_pose(plant.plant())), 0);
}

}  // namespace
}  // namespace aspen

// What arrives changes only what it must, and leaves what a whole file would give.

#include <gmock/gmock.h>

#include <random>

#include "animation/motion_cache.h"
#include "codec/plant/curve_cursor.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

/// Every number in the terms that a graph can give.
std::vector<float> numbers_of(const TrackGraph& graph) {
  std::vector<float> numbers;
  Terms terms;
  for (std::uint32_t node = TrackGraph::ground + 1; node < graph.nodes.size(); ++node) {
    terms.clear();
    graph.add_base(node, terms);
    for (unsigned tap = 0; tap < graph.tap_count; ++tap) graph.add_tap(node, tap, 0.5, terms);
    for (const ScalarTerm& term : terms.scalars)
      numbers.insert(numbers.end(), {static_cast<float>(term.node), term.weight});
    for (const MatrixTerm& term : terms.matrices) {
      numbers.insert(numbers.end(), {static_cast<float>(term.from), static_cast<float>(term.to)});
      numbers.insert(numbers.end(), term.matrix.begin(), term.matrix.end());
    }
  }
  return numbers;
}

TEST(Refinement, GrowsTheShapeAndGraphThatTheSameChunksGiveAtOnce) {
  const Bytes bytes = encode_plant(random_skeleton(3, 150), Animator{}, {}).bytes;
  for (unsigned seed = 0; seed < 4; ++seed) {
    std::vector chunks = chunks_of(bytes);
    std::mt19937 random(seed);
    if (seed > 0) std::shuffle(chunks.begin() + 2, chunks.end(), random);
    Decoder growing;
    Bytes so_far;
    for (const std::span chunk : chunks) {
      ASSERT_TRUE(growing.feed(chunk));
      so_far.insert(so_far.end(), chunk.begin(), chunk.end());
      Decoder at_once;
      ASSERT_TRUE(at_once.feed(so_far));
      if (!at_once.received().graph) continue;
      ASSERT_EQ(rest_pose(growing.plant()), rest_pose(at_once.plant()));
      ASSERT_EQ(growing.received().graph->rest, rest_pose(at_once.plant()));
      ASSERT_TRUE(numbers_of(*growing.received().graph) == numbers_of(*at_once.received().graph)) << seed;
    }
  }
}

TEST(Refinement, DecodesAgainOnlyTheTiersThatAChunkCanChange) {
  const Sample sample = plant_sample(120, 40);
  Decoder decoder;
  MotionCache& cache = *decoder.received().cache;
  cache.join();
  std::uint32_t tiers_before = 0;
  std::size_t all_steps = 0;
  for (const std::span chunk : chunks_of(sample.bytes)) {
    ASSERT_TRUE(decoder.feed(chunk));
    const std::uint32_t tiers = decoder.detail(all_tiers).tiers;
    if (tiers == 0) continue;
    constexpr std::size_t plenty = 1000;
    MotionCache::Allowance allowance{plenty};
    ASSERT_TRUE(cache.refresh(cache.pin(0), tiers, allowance));
    const std::size_t steps = plenty - allowance.steps;
    all_steps += steps;
    const auto [kind, tier] = parse_chunk(chunk).chunk.section;
    const std::size_t most = kind == SectionKind::instances       ? 2 * (tiers - tiers_before)
                             : kind == SectionKind::details       ? tiers - tier
                             : kind == SectionKind::segment_group ? 0
                                                                  : 1;
    EXPECT_LE(steps, most) << static_cast<int>(kind) << " " << tier;
    tiers_before = tiers;
  }
  EXPECT_GT(all_steps, 3 * sample.header.tier_count);
}

TEST(CurveCursor, FindsThePointsThatCountingFromTheBaseDoes) {
  Decoder decoder;
  feed_whole(encode_plant(random_skeleton(5, 6), Animator{}, {}).bytes, decoder);
  const Plant& plant = decoder.plant();
  std::mt19937 random(1);
  CurveCursor cursor;
  for (int i = 0; i < 500; ++i) {
    const int branch = i / 20 % 6;
    const double parameter =
        static_cast<double>(random() % (4 * plant.branches[branch].degrees.size() + 1)) / 4;
    ASSERT_EQ(cursor.point_of(plant, branch, parameter), point_at(plant.branches[branch], parameter));
  }
}

}  // namespace
}  // namespace aspen

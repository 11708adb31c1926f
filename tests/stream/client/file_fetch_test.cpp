#include <gmock/gmock.h>

#include <random>

#include "animation/received.h"
#include "aspen/fetch.h"
#include "aspen/player.h"
#include "codec/container/file_index.h"
#include "tests/animation/kit/streams.h"
#include "tools/bench/kit/web_visit.h"

namespace aspen {
namespace {

using Status = FileFetch::Status;
using testing::HasSubstr;

/// Ten segments in three segment groups, in the default order.
const Sample& long_clip() {
  static const Sample sample = plant_sample(8, 1600, Order::layers, false, Motion::noisy);
  return sample;
}

struct Visit : bench::WebVisit {
  Visit() : WebVisit(long_clip().bytes) {}

  void take(std::uint64_t bytes) {
    while (fetch.received() < bytes) step({});
  }

  [[nodiscard]] bool has_the_clip() const {
    return decoder.progress().complete &&
           largest_distance(frames_of(decoder).points, long_clip().motion.points) <= Sample::tolerance;
  }
};

TEST(FileIndex, ListsRunsThatEndOnChunksAndFollowWhatTheyNeed) {
  for (const Order order : {Order::layers, Order::depth_first, Order::coarse_first}) {
    const Sample sample = order == Order::layers ? long_clip() : mesh_sample(50, 700, order);
    Decoder decoder;
    ASSERT_TRUE(decoder.feed(sample.bytes));
    const Bytes& index = *decoder.received().sections->whole({SectionKind::index});
    const std::vector<aspen::Run> runs = read_index(sample.header, index).value();
    std::span<const std::byte> rest = sample.bytes;
    for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
      for (const auto chunk : chunks_of(rest.last(run->size)))
        EXPECT_EQ(scope_of(sample.header, parse_chunk(chunk).chunk.section), run->scope);
      rest = rest.first(rest.size() - run->size);
    }
    EXPECT_EQ(parse_chunk(chunks_of(rest).back()).chunk.section.kind, SectionKind::index);

    SectionStore earlier;
    for (const auto bytes : chunks_of(sample.bytes)) {
      const Chunk chunk = parse_chunk(bytes).chunk;
      EXPECT_EQ(earlier.prefix(chunk.section).parts, chunk.part);
      for (const SectionId need : chunk.dependencies) EXPECT_NE(earlier.whole(need), nullptr);
      earlier.add(chunk);
    }
  }
}

TEST(FileIndex, IsRefusedWhereItDoesNotFitItsHeader) {
  const Header& header = long_clip().header;
  const auto reads = [&](aspen::Run run) { return read_index(header, write_index({&run, 1})).has_value(); };
  EXPECT_TRUE(reads({{Scope::Kind::segment, 9}, 100, 50}));
  EXPECT_FALSE(reads({{Scope::Kind::segment, 10}, 100, 50}));
  EXPECT_FALSE(reads({{Scope::Kind::segment_group, 3}, 100, 50}));
  EXPECT_FALSE(reads({{}, 100, static_cast<std::uint32_t>(header.byte_count)}));
}

TEST(FileFetch, BringsEveryByteOnceWhereverThePlayheadGoes) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    std::mt19937 random(seed);
    Visit visit;
    visit.bytes_per_second = 4000 << seed;
    Playhead playhead;
    while (visit.fetch.status() == Status::loading) {
      if (random() % 20 == 0) playhead = {static_cast<double>(random() % 60), random() % 2 == 0};
      visit.step(playhead);
    }
    EXPECT_TRUE(visit.has_the_clip()) << seed;
    EXPECT_EQ(visit.bytes_sent, visit.file.size()) << seed;
  }
}

TEST(FileFetch, AsksForMoreAtATimeOnAFasterLink) {
  Visit slow, fast;
  fast.bytes_per_second = 1e6;
  slow.finish(Playhead{});
  fast.finish(Playhead{});
  EXPECT_LT(3 * fast.requests, slow.requests);
}

TEST(FileFetch, BringsTheTimeOfASeekFirst) {
  for (const bool waits : {false, true}) {
    Visit visit;
    visit.take(14'000);
    const auto arrived = [&](std::uint32_t segment) {
      return visit.decoder.segment_progress(segment).arrived;
    };
    const float before = arrived(2);
    const std::uint32_t sought = 7;
    const Playhead playhead{(sought * long_clip().header.segment_frames + 1) / 30.0, waits};
    while (arrived(sought) < 1) visit.step(playhead);
    EXPECT_LT(visit.fetch.received(), 14'000 + visit.file.size() / 3);
    EXPECT_LT(arrived(2), before + 0.3);
    EXPECT_EQ(visit.decoder.segment_progress(sought).final_frames, long_clip().header.segment_frames);
  }
}

TEST(FileFetch, KeepsAWaitingPlayerGoingAtOneAndAHalfTimesTheMeanRate) {
  Visit visit;
  visit.bytes_per_second = 1.5 * visit.file.size() / duration(long_clip().header);
  Player player(visit.decoder);
  player.set_policy(Policy::wait);
  int stalls = 0;
  while (player.time() < duration(long_clip().header)) {
    visit.step(Playhead{player.time(), true});
    const bool has_started = player.time() > 0;
    player.advance(Visit::tick);
    stalls += has_started && player.stalled() ? 1 : 0;
  }
  EXPECT_EQ(stalls, 0);
}

TEST(FileFetch, TakesTheWholeFileInOneReplyFromAServerThatIgnoresRanges) {
  Visit visit;
  visit.takes_ranges = false;
  EXPECT_EQ(visit.finish(Playhead{30}), Status::finished);
  EXPECT_TRUE(visit.has_the_clip());
  EXPECT_EQ(visit.requests, 1);
}

TEST(FileFetch, ResumesWhereAConnectionBrokeOff) {
  for (unsigned seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    Visit visit;
    visit.breaks_off = [&] { return random() % 10 == 0; };
    EXPECT_EQ(visit.finish(Playhead{10.0 * seed}), Status::finished);
    EXPECT_TRUE(visit.has_the_clip());
    EXPECT_EQ(visit.bytes_sent, visit.file.size());
  }
}

TEST(FileFetch, TakesNothingOfAFileThatHasChanged) {
  Visit visit;
  visit.take(14'000);
  std::fill(visit.file.begin(), visit.file.end(), std::byte{});
  visit.etag = "\"2\"";
  EXPECT_EQ(visit.finish(), Status::changed);
  EXPECT_EQ(visit.fetch.damage(), "");
  EXPECT_FALSE(visit.decoder.progress().complete);
}

TEST(FileFetch, NeverJoinsRepliesWhoseVersionsItCannotTell) {
  Visit whole, broken;
  whole.etag = broken.etag = "";
  EXPECT_EQ(whole.finish(Playhead{}), Status::finished);
  EXPECT_TRUE(whole.has_the_clip());
  EXPECT_EQ(whole.requests, 2);

  broken.breaks_off = [&] { return broken.bytes_sent > 5000; };
  EXPECT_EQ(broken.finish(), Status::failed);
  EXPECT_THAT(broken.fetch.problem(), HasSubstr("without an ETag"));
}

TEST(FileFetch, GivesUpOnAServerThatHasDiedAndKeepsWhatItHas) {
  Visit visit;
  visit.take(10'000);
  const double start = visit.now;
  visit.breaks_off = [] { return true; };
  EXPECT_EQ(visit.finish(), Status::failed);
  EXPECT_EQ(visit.fetch.problem(), "the connection broke off");
  EXPECT_NEAR(visit.now - start, 0.25 + 0.5 + 1 + 2 + 4, 1.5);
  EXPECT_FALSE(visit.decoder.plant().branches.empty());
}

TEST(FileFetch, ReportsAnyFlippedByteAndEnds) {
  for (unsigned seed = 0; seed < 40; ++seed) {
    Visit visit;
    visit.bytes_per_second = 1e6;
    // Half of the flips fall among the header, the opening and the index.
    const std::size_t place = std::mt19937(seed)() % (seed % 2 == 0 ? visit.file.size() : 2500);
    visit.file[place] ^= std::byte{1} << seed % 8;
    EXPECT_EQ(visit.finish(Playhead{}), Status::finished) << place;
    EXPECT_THAT(visit.fetch.damage(), HasSubstr("corrupt")) << place;
    if (visit.decoder.header() != nullptr) {
      EXPECT_EQ(visit.decoder.progress().chunks, long_clip().header.chunk_count - 1) << place;
    }
  }
}

TEST(FileFetch, EndsAtTheEndOfAFileThatIsCutOff) {
  for (const bool takes_ranges : {false, true}) {
    Visit visit;
    visit.takes_ranges = takes_ranges;
    visit.file.resize(20'000);
    EXPECT_EQ(visit.finish(Playhead{20}), Status::finished);
    EXPECT_EQ(visit.fetch.received(), 20'000);
  }
}

}  // namespace
}  // namespace aspen

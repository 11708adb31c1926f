#include <gmock/gmock.h>
#include <zlib.h>

#include <random>

#include "aspen/shape.h"
#include "codec/container/chunk.h"
#include "codec/container/header.h"
#include "codec/container/section_store.h"
#include "codec/entropy/huffman.h"
#include "codec/entropy/symbols.h"

namespace aspen {
namespace {

using testing::HasSubstr;

Bytes noise(std::size_t size, std::mt19937& random) {
  Bytes bytes(size);
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(random());
  return bytes;
}

/// A value whose width in bits, up to `widest`, is uniform.
std::uint32_t any_size(unsigned widest, std::mt19937& random) {
  return random() & ((std::uint64_t{1} << random() % (widest + 1)) - 1);
}

std::size_t code_length(const HuffmanCode& code, unsigned symbol) {
  BitWriter writer;
  for (int i = 0; i < 8; ++i) code.put(writer, symbol);
  return writer.size();
}

TEST(Bits, ComeLowestFirstAndReadAsZerosPastTheEnd) {
  BitWriter writer;
  writer.put(0b101, 3);
  writer.put(0x1FF, 9);
  const Bytes bytes = writer.finish();
  EXPECT_EQ(bytes, (Bytes{std::byte{0xFD}, std::byte{0x0F}}));
  BitReader reader(bytes);
  EXPECT_EQ(reader.get(16), 0x0FFDU);
  EXPECT_FALSE(reader.overrun());
  EXPECT_EQ(reader.get(32), 0U);
  EXPECT_TRUE(reader.overrun());
}

TEST(Huffman, GivesTheTextbookLengths) {
  const HuffmanCode code = HuffmanCode::from_counts(std::vector<std::uint32_t>{45, 13, 12, 16, 9, 5});
  const std::array<std::size_t, 6> expected{1, 3, 3, 3, 4, 4};
  for (unsigned symbol = 0; symbol < expected.size(); ++symbol)
    EXPECT_EQ(code_length(code, symbol), expected[symbol]);
}

TEST(Huffman, SpendsNoBitsOnALoneSymbol) {
  const HuffmanCode code = HuffmanCode::from_counts(std::vector<std::uint32_t>{0, 0, 7, 0});
  EXPECT_EQ(code_length(code, 2), 0U);
  BitReader nothing({});
  EXPECT_EQ(code.get(nothing), 2U);
  EXPECT_FALSE(nothing.overrun());
}

TEST(Huffman, RoundTripsAnyCountsWithinTheLongestCode) {
  for (unsigned seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    std::vector<std::uint32_t> counts(1 + random() % HuffmanCode::most_symbols);
    for (std::uint32_t& count : counts) count = any_size(1 + seed % 32, random);
    counts[random() % counts.size()] |= 1;
    const HuffmanCode code = HuffmanCode::from_counts(counts);
    BitWriter writer;
    code.write(writer);
    std::vector<unsigned> used;
    for (unsigned symbol = 0; symbol < counts.size(); ++symbol) {
      if (counts[symbol] == 0) continue;
      ASSERT_LE(code_length(code, symbol), HuffmanCode::longest_code);
      code.put(writer, used.emplace_back(symbol));
    }
    const Bytes bytes = writer.finish();
    BitReader reader(bytes);
    HuffmanCode read;
    ASSERT_TRUE(read.read(reader));
    for (const unsigned symbol : used) ASSERT_EQ(read.get(reader), symbol);
    EXPECT_FALSE(reader.overrun());
  }
}

TEST(Huffman, AcceptsOnlyCompleteCodesFromNoise) {
  std::mt19937 random(1);
  int accepted = 0;
  constexpr int trials = 2000;
  for (int trial = 0; trial < trials; ++trial) {
    const Bytes bytes = noise(40, random);
    BitReader reader(bytes);
    HuffmanCode code;
    if (!code.read(reader)) continue;
    ++accepted;
    // In a complete code any bits start with some symbol's word.
    const Bytes input = noise(4, random);
    BitReader words(input);
    const unsigned symbol = code.get(words);
    BitWriter writer;
    code.put(writer, symbol);
    ASSERT_EQ(BitReader(writer.finish()).get(32), BitReader(input).get(code_length(code, symbol)));
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, trials);
}

/// Codes a random run of every kind of value, with the extremes, and checks what the coder returns.
template <typename Coder>
void code_values(Coder& coder, unsigned seed) {
  std::mt19937 random(seed);
  // A reader must not be told the answer.
  const auto told = [](auto value) { return Coder::reading ? 0 : value; };
  constexpr std::int32_t largest = (1 << 30) - 1;
  ASSERT_EQ(coder.number(1, told(UINT32_MAX)), UINT32_MAX);
  ASSERT_EQ(coder.signed_number(2, told(largest)), largest);
  ASSERT_EQ(coder.signed_number(2, told(-largest)), -largest);
  for (int i = 0; i < 200; ++i) {
    const unsigned symbol = any_size(7, random);
    ASSERT_EQ(coder.symbol(0, told(symbol)), symbol);
    const std::uint32_t number = any_size(32, random);
    ASSERT_EQ(coder.number(1, told(number)), number);
    ASSERT_EQ(coder.bits(std::bit_width(number), told(number)), number);
    const std::int32_t either = static_cast<std::int32_t>(any_size(30, random)) * (i % 2 == 0 ? 1 : -1);
    ASSERT_EQ(coder.signed_number(2, told(either)), either);
    const std::uint32_t count = 1 + any_size(31, random);
    const std::uint32_t choice = random() % count;
    ASSERT_EQ(coder.uniform(count, told(choice)), choice);
  }
}

TEST(Symbols, RoundTripThroughTheirOwnCodebook) {
  constexpr unsigned tables = 4;  // The last stays unused.
  for (unsigned seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    SymbolWriter writer;
    code_values(writer, seed);
    const Bytes bytes = with_own_codebook(writer, tables);
    BitReader bits(bytes);
    const std::optional<Codebook> codebook = read_codebook(bits, tables);
    ASSERT_TRUE(codebook);
    SymbolReader reader(*codebook, bits);
    code_values(reader, seed);
    EXPECT_FALSE(reader.overrun());
    reader.bits(8);
    EXPECT_TRUE(reader.overrun());
  }
}

Bytes random_chunk(std::mt19937& random, Chunk& chunk, const Bytes& payload) {
  chunk = {.section = {static_cast<SectionKind>(random() % 9), any_size(32, random)},
           .part = any_size(32, random),
           .last = random() % 2 == 0,
           .importance = static_cast<std::uint8_t>(random()),
           .payload = payload};
  if (!chunk.last) chunk.final_frames = any_size(9, random);
  chunk.dependencies.resize(random() % (most_dependencies + 1));
  for (SectionId& id : chunk.dependencies) id = {SectionKind::segment_group, any_size(32, random)};
  Bytes bytes;
  append_chunk(chunk, bytes);
  return bytes;
}

TEST(Chunks, KeepEveryFieldAndFitADatagram) {
  std::mt19937 random(2);
  for (std::size_t size = 0; size <= largest_payload; ++size) {
    const Bytes payload = noise(size, random);
    Chunk chunk;
    Bytes bytes = random_chunk(random, chunk, payload);
    ASSERT_LE(bytes.size(), 1200U);
    bytes.emplace_back();
    const ParsedChunk parsed = parse_chunk(bytes);
    ASSERT_EQ(parsed.status, ParsedChunk::Status::whole);
    ASSERT_EQ(parsed.size, bytes.size() - 1);
    const Chunk& read = parsed.chunk;
    ASSERT_TRUE(read.section == chunk.section && read.part == chunk.part && read.last == chunk.last &&
                read.importance == chunk.importance && read.dependencies == chunk.dependencies &&
                read.final_frames == chunk.final_frames && std::ranges::equal(read.payload, payload))
        << size;
  }
}

TEST(Chunks, EndWithTheChecksumOfZlib) {
  std::mt19937 random(3);
  for (std::size_t size = 0; size < 20; ++size) {
    Chunk chunk;
    const Bytes bytes = random_chunk(random, chunk, noise(size, random));
    EXPECT_EQ(BitReader(std::span(bytes).last(4)).get(32),
              crc32(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size() - 4));
  }
}

TEST(Chunks, TellACutFromDamage) {
  std::mt19937 random(4);
  Chunk chunk;
  const Bytes bytes = random_chunk(random, chunk, noise(50, random));
  for (std::size_t size = 0; size < bytes.size(); ++size)
    ASSERT_EQ(parse_chunk(std::span(bytes).first(size)).status, ParsedChunk::Status::needs_more);
  for (std::size_t bit = 0; bit < 8 * bytes.size(); ++bit) {
    Bytes flipped = bytes;
    flipped[bit / 8] ^= std::byte{1} << bit % 8;
    flipped.resize(4096);  // Enough for any size that the flip may claim.
    ASSERT_EQ(parse_chunk(flipped).status, ParsedChunk::Status::damaged) << bit;
  }
}

TEST(Sections, JoinPartsInAnyOrderAndRefuseRepeats) {
  std::mt19937 random(5);
  const Bytes bytes = noise(40, random);
  const SectionId id{SectionKind::enhancement_layer, 3};
  std::array<std::uint32_t, 4> order{0, 1, 2, 3};
  do {
    SectionStore store;
    for (const std::uint32_t part : order) {
      EXPECT_EQ(store.whole(id), nullptr);
      const Chunk chunk{
          .section = id, .part = part, .last = part == 3, .payload = std::span(bytes).subspan(10 * part, 10)};
      EXPECT_TRUE(store.add(chunk));
      EXPECT_FALSE(store.add(chunk));
      EXPECT_TRUE(
          std::ranges::equal(store.prefix(id).bytes, std::span(bytes).first(10 * store.prefix(id).parts)));
    }
    ASSERT_NE(store.whole(id), nullptr);
    EXPECT_EQ(*store.whole(id), bytes);
  } while (std::next_permutation(order.begin(), order.end()));
}

Header sound_header() {
  return {.origin = {5e5, 4e6, 250},
          .branch_count = 2,
          .track_count = 9,
          .tier_count = 1,
          .shape_tolerance = 0.005F,
          .frame_count = 250,
          .segment_frames = 100,
          .reel_segments = 2,
          .fps = 25,
          .motion_tolerance = 0.002F,
          .loop = true,
          .chunk_count = 12};
}

TEST(Headers, KeepTheOriginAndTheClip) {
  const Result<Header> read = read_header(write_header(sound_header()));
  ASSERT_TRUE(read) << read.error();
  EXPECT_TRUE(read->origin == sound_header().origin);
  EXPECT_EQ(read->motion_tolerance, 0.002F);
  EXPECT_EQ(duration(*read), 10);
  EXPECT_EQ(segment_count(*read), 3U);
  EXPECT_EQ(frames_in_segment(*read, 2), 50U);
}

TEST(Headers, RefuseCutsAndHugeClaims) {
  const Bytes bytes = write_header(sound_header());
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_FALSE(read_header(std::span(bytes).first(size))) << size;
  Header huge = sound_header();
  huge.track_count = most_tracks + 1;
  EXPECT_THAT(read_header(write_header(huge)).error(), HasSubstr("more tracks"));
}

TEST(Branches, FollowTheirBezierPiecesAndRadiusProfile) {
  // A straight piece, and then the parabola y = (x - 1)².
  const Branch branch{.degrees = {1, 2},
                      .points = {{0, 0, 0}, {1, 0, 0}, {1.5, 0, 0}, {2, 1, 0}},
                      .radii = {{0.5, 0.04}, {1.5, 0.02}}};
  constexpr double flatness = 1e-3;
  const std::vector<double> parameters = flatten(branch, flatness);
  EXPECT_EQ(parameters.back(), 2);
  for (std::size_t i = 1; i < parameters.size(); ++i) {
    const double x = (parameters[i - 1] + parameters[i]) / 2;
    const Vec3 expected{x, x < 1 ? 0 : (x - 1) * (x - 1), 0};
    EXPECT_LT(distance(point_at(branch, x), expected), 1e-12);
    const Vec3 on_chord = lerp(point_at(branch, parameters[i - 1]), point_at(branch, parameters[i]), 0.5);
    EXPECT_LE(distance(on_chord, expected), flatness);
  }
  EXPECT_DOUBLE_EQ(radius_at(branch, 0), 0.04);
  EXPECT_DOUBLE_EQ(radius_at(branch, 1), 0.03);
  EXPECT_DOUBLE_EQ(radius_at(branch, 2), 0.02);
}

}  // namespace
}  // namespace aspen

// Files that were written by a release. They are never written again: see README.md.

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <set>

#include "codec/container/chunk.h"
#include "codec/container/header.h"
#include "formats/vrml/pack.h"
#include "tests/animation/kit/streams.h"
#include "tests/formats/scratch_folder.h"
#include "tests/golden/listing.h"

namespace aspen {
namespace {

std::filesystem::path golden(const std::string& name) { return ASPEN_SOURCE_DIR "/tests/golden/" + name; }

Bytes golden_stream(const std::string& name) { return bytes_of_file(golden(name + ".aspen")); }

/// The file with `change` made to each chunk and its payload, and with checksums that hold.
template <typename Change>
Bytes rewritten(const Bytes& file, Change change) {
  Bytes bytes;
  for (const auto each : chunks_of(file)) {
    Chunk chunk = parse_chunk(each).chunk;
    Bytes payload(chunk.payload.begin(), chunk.payload.end());
    change(chunk, payload);
    chunk.payload = payload;
    append_chunk(chunk, bytes);
  }
  return bytes;
}

class GoldenStream : public testing::TestWithParam<std::string> {
 protected:
  void expect_whole(const Bytes& bytes) {
    EXPECT_EQ(first_difference(listing_of_stream(bytes), contents(golden(GetParam() + ".txt"))), "");
  }

  const Bytes file = golden_stream(GetParam());
};

TEST_P(GoldenStream, GivesItsShapeAndPoses) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    expect_whole(file);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_P(GoldenStream, StillDoesWithWhatALaterAspenMayAdd) {
  const Bytes news(9, std::byte{0xA7});
  const bool is_first_version = GetParam().starts_with("v1");
  Bytes additions;
  append_chunk(
      {.section = {static_cast<SectionKind>(is_first_version ? 17 : 27)}, .last = true, .payload = news},
      additions);
  append_chunk({.section = {SectionKind::vertices, 5}, .last = true, .payload = news}, additions);
  const auto later = [&](std::uint64_t size) {
    Bytes bytes = rewritten(file, [&](const Chunk& chunk, Bytes& payload) {
      const SectionKind kind = chunk.section.kind;
      if (kind == SectionKind::header) {
        Header header = *read_header(payload);
        header.chunk_count += 2;
        header.byte_count = size;
        payload = write_header(header);
        if (is_first_version) payload[6] |= std::byte{0xE0};
      }
      const bool is_a_file =
          kind == SectionKind::image || kind == SectionKind::thumbnail || kind == SectionKind::sketch;
      if (chunk.last && !is_a_file && kind != SectionKind::index &&
          payload.size() + news.size() <= largest_payload)
        payload.insert(payload.end(), news.begin(), news.end());
    });
    bytes.insert(bytes.begin() + static_cast<std::ptrdiff_t>(parse_chunk(bytes).size), additions.begin(),
                 additions.end());
    return bytes;
  };
  expect_whole(later(later(0).size()));
}

TEST_P(GoldenStream, ReportsAnyFlippedByteAndLosesOnlyItsChunk) {
  const std::vector chunks = chunks_of(file);
  for (const auto chunk : std::span(chunks).subspan(1)) {
    const std::size_t start = chunk.data() - file.data();
    Decoder without;
    ASSERT_TRUE(without.feed(std::span(file).first(start)));
    ASSERT_TRUE(without.feed(std::span(file).subspan(start + chunk.size())));
    for (std::size_t at = start; at < start + chunk.size(); ++at) {
      Bytes bytes = file;
      bytes[at] ^= static_cast<std::byte>(1 + at * 37 % 255);
      Decoder decoder;
      ASSERT_FALSE(decoder.feed(bytes)) << at;
      ASSERT_EQ(decoder.progress().bytes, file.size() - chunk.size()) << at;
      if (at == start) {
        ASSERT_EQ(listing_of(decoder), listing_of(without)) << at;
      }
    }
  }
  for (std::size_t at = 0; at < chunks[0].size(); ++at) {
    Bytes bytes = file;
    bytes[at] ^= static_cast<std::byte>(1 + at * 37 % 255);
    Decoder decoder;
    static_cast<void>(decoder.feed(bytes));
    ASSERT_EQ(decoder.header(), nullptr) << at;
  }
}

std::vector<std::string> streams_of(const std::string& version) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(golden(version))) {
    if (entry.path().extension() == ".aspen") names.push_back(version + "/" + entry.path().stem().string());
  }
  std::ranges::sort(names);
  return names;
}

const auto without_version = [](const auto& test) { return test.param.substr(3); };
INSTANTIATE_TEST_SUITE_P(Version1, GoldenStream, testing::ValuesIn(streams_of("v1")), without_version);
INSTANTIATE_TEST_SUITE_P(Version2, GoldenStream, testing::ValuesIn(streams_of("v2")), without_version);

TEST(Golden, Version2HasEveryKindOfSection) {
  std::set<SectionKind> kinds;
  for (const std::string& name : streams_of("v2")) {
    const Bytes file = golden_stream(name);
    for (const auto chunk : chunks_of(file)) kinds.insert(parse_chunk(chunk).chunk.section.kind);
  }
  for (int kind = 0; kind <= static_cast<int>(SectionKind::thumbnail); ++kind)
    EXPECT_EQ(kinds.contains(static_cast<SectionKind>(kind)), kind != 9) << kind;
}

TEST(Golden, ANewerVersionIsRefusedByName) {
  Decoder decoder;
  const Result<Progress> fed =
      decoder.feed(rewritten(golden_stream("v1/cloth"), [](const Chunk& chunk, Bytes& payload) {
        if (chunk.section == SectionId{}) payload[5] = std::byte{200};
      }));
  ASSERT_FALSE(fed);
  EXPECT_THAT(fed.error(), testing::HasSubstr("format version 200, and this Aspen reads versions 1 to 2"));
}

TEST(Golden, AStandGivesItsPlantsAndModels) {
  for (const std::string name : {"v1/stand", "v1/pooled_stand"})
    EXPECT_EQ(first_difference(listing_of_stand(golden(name)), contents(golden(name + ".txt"))), "") << name;
}

TEST(Golden, APackedSceneGivesItsPlainNodes) {
  Notes notes;
  const std::string plain = vrml::unpack(contents(golden("v1/packed.wrl")), "packed.wrl", notes);
  EXPECT_EQ(first_difference(plain, contents(golden("v1/packed.txt"))), "");
}

TEST(Listings, DifferByAWordANumberOrTheirLength) {
  EXPECT_EQ(first_difference("frame 1.000001,", "frame\n1,"), "");
  EXPECT_EQ(first_difference("influences 1", "influences 1"), "") << "a word that starts like infinity";
  for (const char* other : {"frame 1.0001", "frames 1", "frame", "frame 1 0", "frame nan"})
    EXPECT_NE(first_difference("frame 1", other), "") << other;
}

}  // namespace
}  // namespace aspen

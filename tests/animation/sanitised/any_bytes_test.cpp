// These run on a runtime built with AddressSanitizer and UBSan, which end the program at the first fault.

#include <gtest/gtest.h>

#include <random>

#include "aspen/player.h"
#include "aspen/shape.h"
#include "codec/container/chunk.h"
#include "tests/animation/kit/random_inputs.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

/// Uses a decoder as a viewer would. Returns whether every point that it gave was finite.
bool play(const Decoder& decoder) {
  Player player(decoder);
  const Header* header = decoder.header();
  // A header may rightly claim gigabytes, which would only make this slow.
  if (header != nullptr && std::uint64_t{header->track_count} * (header->segment_frames + 1) > 50'000)
    return true;
  player.advance(0.01);
  if (header == nullptr) return player.pose().empty();
  player.set_policy(Policy::wait);
  player.advance(0.3);
  std::vector<Point> pose(header->track_count);
  player.sample(duration(*header) * 0.999, pose);
  Player other(decoder);
  other.play(decoder.clips().size() - 1, 1);
  other.advance(0.1);
  EXPECT_EQ(other.pose().size(), pose.size());
  Plant plant = decoder.plant();
  apply_pose(plant, pose);
  for (const Branch& branch : plant.branches) {
    for (const double parameter : flatten(branch, 1e9)) radius_at(branch, parameter);
  }
  const Mesh& mesh = decoder.mesh();
  for (const IndexLists* lists : {&mesh.faces, &mesh.lines}) {
    std::size_t corners = 0;
    for (const std::uint32_t size : lists->sizes) corners += size;
    EXPECT_EQ(corners, lists->indices.size());
    for (const std::uint32_t index : lists->indices) EXPECT_LT(index, mesh.vertices.size());
  }
  const Surface surface = surface_of(mesh);
  for (const std::uint32_t vertex : surface.triangles)
    EXPECT_LT(surface.smoothing.at(vertex), surface.tracks.size());
  if (!mesh.vertices.empty()) normals_of(surface, pose);
  for (const Part& part : mesh.appearance.parts) EXPECT_LT(part.material, mesh.appearance.materials.size());
  return std::isfinite(largest_distance(pose, player.pose()));
}

Bytes small_file(const std::string& kind) {
  if (kind == "plant") return plant_sample(18, 10).bytes;
  if (kind == "mesh") return mesh_sample(45, 12).bytes;
  if (kind == "long_loop") return mesh_sample(2, 170, Order::depth_first, true).bytes;
  if (kind == "painted") return encode_mesh(painted(random_mesh(2, 20), 2), nullptr, {}).bytes;
  if (kind == "version_1")
    return encode_mesh(painted(random_mesh(2, 20), 2), nullptr, {.format_version = 1}).bytes;
  if (kind == "foliage") return encode_mesh(foliage(1, 12), nullptr, {}).bytes;
  if (kind == "rig") return RandomRig(1, 24, 4, 2).encode({5, 3}, {.motion_tolerance = 0.02}).bytes;
  const Skeleton skeleton = random_skeleton(3, 4);
  const Recording motion = random_motion(3, vertices_of(skeleton), 9, Motion::jumping);
  return encode_plant(skeleton, *replay(motion), {.motion_tolerance = 0.02}).bytes;
}

class AnyBytes : public testing::TestWithParam<std::string> {
 protected:
  const Bytes file = small_file(GetParam());
};

class EveryPrefix : public AnyBytes {};

TEST_P(EveryPrefix, DecodesAndPlays) {
  const std::size_t header_size = chunks_of(file)[0].size();
  EXPECT_LT(header_size, 200U);
  for (std::size_t size = 0; size <= file.size(); ++size) {
    // A copy of its own lets the sanitiser see a read past the prefix.
    const Bytes prefix(file.begin(), file.begin() + static_cast<std::ptrdiff_t>(size));
    Decoder decoder;
    const Result<Progress> fed = decoder.feed(prefix);
    ASSERT_TRUE(fed) << size << ": " << fed.error();
    ASSERT_EQ(fed->complete, size == file.size());
    ASSERT_EQ(decoder.header() != nullptr, size >= header_size);
    ASSERT_TRUE(play(decoder)) << size;
  }
}

TEST_P(AnyBytes, FlippedBytesAreReportedAndTheRestPlays) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    Bytes bytes = file;
    for (int flip = 0; flip <= trial % 3; ++flip)
      bytes[random() % bytes.size()] ^= static_cast<std::byte>(1 + random() % 255);
    Decoder decoder;
    const bool is_reported = !decoder.feed(bytes);
    // Without its header a stream has no known end, so a chunk that claims to be longer is awaited.
    ASSERT_TRUE(is_reported || decoder.header() == nullptr) << trial;
    ASSERT_FALSE(decoder.progress().complete);
    ASSERT_TRUE(play(decoder)) << trial;
  }
}

void mutate(Chunk& chunk, Bytes& payload, std::mt19937& random) {
  const std::size_t at = random() % (payload.size() + 1);
  const auto rest = std::span(payload).subspan(at);
  switch (random() % 10) {
    case 0:
      payload.resize(at);
      break;
    case 1:
      std::ranges::fill(rest, random() % 2 == 0 ? std::byte{0} : std::byte{255});
      break;
    case 2:
      for (std::byte& byte : rest) byte = static_cast<std::byte>(random());
      break;
    case 3:
      chunk.last = !chunk.last;
      chunk.final_frames = random();
      break;
    case 4:
      chunk.section = {static_cast<SectionKind>(random() % 20), static_cast<std::uint32_t>(random() % 3)};
      break;
    default:
      if (!rest.empty()) rest[0] ^= std::byte{1} << random() % 8;
  }
}

TEST_P(AnyBytes, MutatedChunksWithGoodChecksumsAreSafe) {
  const std::vector chunks = chunks_of(file);
  // ASPEN_MUTATIONS asks for a longer search.
  const char* const asked = std::getenv("ASPEN_MUTATIONS");
  const int trials = asked != nullptr ? std::atoi(asked) : 300;
  int refused = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::mt19937 random(trial);
    Decoder decoder;
    bool is_refused = false;
    for (std::size_t i = 0; i < chunks.size(); ++i) {
      Chunk chunk = parse_chunk(chunks[i]).chunk;
      Bytes payload(chunk.payload.begin(), chunk.payload.end());
      if (i == trial % chunks.size() || random() % (4 * chunks.size()) == 0) mutate(chunk, payload, random);
      chunk.payload = payload;
      Bytes bytes;
      append_chunk(chunk, bytes);
      is_refused = !decoder.feed(bytes) || is_refused;
    }
    refused += is_refused ? 1 : 0;
    play(decoder);
  }
  // Mutations must get past the checksum, and some past every other check too.
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, trials);
}

INSTANTIATE_TEST_SUITE_P(, EveryPrefix, testing::Values("plant", "mesh", "rig"),
                         [](const auto& test) { return test.param; });
INSTANTIATE_TEST_SUITE_P(, AnyBytes,
                         testing::Values("plant", "mesh", "painted", "long_loop", "cached_plant", "version_1",
                                         "foliage", "rig"),
                         [](const auto& test) { return test.param; });

}  // namespace
}  // namespace aspen

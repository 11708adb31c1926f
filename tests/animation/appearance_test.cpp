#include <gtest/gtest.h>

#include <map>

#include "aspen/authoring/error.h"
#include "codec/container/chunk.h"
#include "codec/mesh/corner_codec.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

TEST(Appearance, SurvivesWithItsChunksInReverse) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    const Mesh mesh = painted(random_mesh(seed, 10 + 20 * seed), seed);
    const Bytes file = encode_mesh(mesh, nullptr, {}).bytes;
    Decoder decoder;
    std::vector chunks = chunks_of(file);
    std::ranges::reverse(chunks);
    for (const auto chunk : chunks) ASSERT_TRUE(decoder.feed(chunk));
    const Appearance &given = mesh.appearance, &got = decoder.mesh().appearance;
    EXPECT_TRUE(got.parts == given.parts && got.materials == given.materials && got.images == given.images);
    EXPECT_EQ(got.colours, given.colours);
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> renumbered;
    for (std::size_t corner = 0; corner < mesh.faces.indices.size(); ++corner) {
      const auto group =
          renumbered.try_emplace({mesh.faces.indices[corner], given.smoothing[corner]}, renumbered.size());
      ASSERT_EQ(got.smoothing.at(corner), group.first->second);
      for (int axis = 0; axis < 2; ++axis) {
        ASSERT_NEAR(got.uvs[0].at(corner)[axis], given.uvs[0][corner][axis], 1.0 / 16384);
        // The texture on this set is repeated four times.
        ASSERT_NEAR(got.uvs[1].at(corner)[axis], given.uvs[1][corner][axis], 1.0 / 16384 / 4);
      }
    }
  }
}

TEST(Appearance, AnEvenGridOfCoordinatesCostsUnderAByteAVertex) {
  constexpr std::uint32_t side = 50;
  Mesh grid{.vertices = std::vector<Vec3>(side * side)};
  for (std::uint32_t i = 0; i < side * (side - 1); ++i) {
    if (i % side == side - 1) continue;
    grid.faces.sizes.insert(grid.faces.sizes.end(), {3, 3});
    for (const std::uint32_t vertex : {i, i + 1, i + side, i + 1, i + side + 1, i + side}) {
      const std::uint32_t row = vertex / side;
      grid.appearance.smoothing.push_back(grid.faces.indices.size() / 3);
      grid.faces.indices.push_back(vertex);
      grid.appearance.uvs[0].push_back({1.0F * (vertex % side) / side, 1.0F * row / side});
    }
  }
  EXPECT_LT(write_corners(grid, corner_uvs).size(), side * side);
  EXPECT_LT(write_corners(grid, corner_smoothing).size(), 10) << "flat shading is one run";
}

TEST(Appearance, ImagesFollowTheFirstMotionInEveryOrder) {
  const Mesh mesh = painted(random_mesh(1, 60), 1);
  const Recording motion = random_motion(1, mesh.vertices, 60, Motion::smooth);
  for (const Order order : {Order::layers, Order::depth_first, Order::coarse_first}) {
    const Bytes file = encode_mesh(mesh, replay(motion).get(), {.order = order}).bytes;
    Decoder decoder;
    for (const auto chunk : chunks_of(file)) {
      if (parse_chunk(chunk).chunk.section.kind == SectionKind::image) break;
      ASSERT_TRUE(decoder.feed(chunk));
    }
    EXPECT_EQ(decoder.mesh().appearance.materials.size(), 2);
    const Recording early = frames_of(decoder);
    EXPECT_GT(largest_distance(early.frame(0), early.frame(15)), 0.01) << static_cast<int>(order);
  }
}

TEST(Appearance, OneThatDoesNotFitItsMeshIsRefused) {
  using Spoiler = void (*)(Appearance&);
  for (const Spoiler spoil : std::initializer_list<Spoiler>{
           [](Appearance& look) { ++look.parts[0].face_count; },
           [](Appearance& look) { look.materials.pop_back(); }, [](Appearance& look) { look.images.clear(); },
           [](Appearance& look) { look.colours.pop_back(); },
           [](Appearance& look) { look.uvs[1][0][0] = NAN; }}) {
    Mesh mesh = painted(random_mesh(1, 20), 1);
    spoil(mesh.appearance);
    EXPECT_THROW(encode_mesh(mesh, nullptr, {}), Error);
  }
}

}  // namespace
}  // namespace aspen

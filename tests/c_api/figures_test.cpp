#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/animation/kit/streams.h"
#include "tests/animation/kit/swaying_trees.h"
#include "tests/c_api/fed_stream.h"
#include "tools/bench/kit/heap_meter.h"

namespace aspen {
namespace {

/// Answers every request as a server of `file` would, and gives how many there were.
int serve(const Stream& stream, std::span<const std::byte> file) {
  int count = 0, goes_on = 0;
  for (aspen_request request; aspen_next_request(stream.get(), 0, &request) == ASPEN_OK; ++count) {
    const std::span body =
        file.subspan(request.first, std::min<std::uint64_t>(request.count, file.size() - request.first));
    const std::string range =
        fmt::format("bytes {}-{}/{}", request.first, request.first + body.size() - 1, file.size());
    const aspen_head head{206, "\"1\"", nullptr, range.c_str()};
    EXPECT_EQ(aspen_reply_head(stream.get(), request.id, &head, &goes_on), ASPEN_OK);
    EXPECT_EQ(aspen_reply_body(stream.get(), request.id, body.data(), body.size(), 0, &goes_on), ASPEN_OK);
    EXPECT_EQ(aspen_reply_end(stream.get(), request.id, nullptr, 0), ASPEN_OK);
    EXPECT_EQ(aspen_reply_end(stream.get(), request.id, nullptr, 0), ASPEN_BAD_ARGUMENT);
  }
  return count;
}

TEST(CFigures, GiveAGeneratedPlantsBuffersMaterialsAndImages) {
  const Bytes bytes = swaying_tree(false, {{.speed = 8, .direction = 90}});
  const Stream stream = fed({});
  aspen_figure figure;
  aspen_level level;
  EXPECT_EQ(aspen_update_figure(stream.get(), &figure), ASPEN_NEEDS_MORE);
  ASSERT_EQ(aspen_feed(stream.get(), bytes.data(), bytes.size()), ASPEN_OK);
  EXPECT_EQ(aspen_get_level(stream.get(), 0, &level), ASPEN_NEEDS_MORE);
  ASSERT_EQ(aspen_update_figure(stream.get(), &figure), ASPEN_OK);
  EXPECT_EQ(aspen_get_level(stream.get(), figure.level_count, &level), ASPEN_BAD_ARGUMENT);
  ASSERT_EQ(aspen_get_level(stream.get(), 0, &level), ASPEN_OK);
  EXPECT_TRUE(level.uvs[0] != nullptr && level.uvs[1] == nullptr && level.part_ends[1] == level.index_count);

  aspen_part part;
  aspen_material material;
  aspen_image image;
  ASSERT_EQ(aspen_get_part(stream.get(), 1, &part), ASPEN_OK);
  ASSERT_EQ(aspen_get_material(stream.get(), part.material, &material), ASPEN_OK);
  ASSERT_EQ(aspen_get_image(stream.get(), material.textures[0].image, &image), ASPEN_OK);
  EXPECT_STREQ(part.name, "leaves");
  EXPECT_NEAR(material.base_colour[1], 0.205, 0.001) << "the default green is 125 in sRGB";
  ASSERT_EQ(image.size, std::size_t{4} * image.width * image.height);
  std::size_t opaque = 0;
  for (std::size_t i = 3; i < image.size; i += 4)
    opaque += static_cast<const std::uint8_t*>(image.bytes)[i] / 128;
  EXPECT_NEAR(4.0 * opaque / image.size, 0.35, 0.15);

  std::array<double, 3> velocity{};
  ASSERT_EQ(aspen_get_clip_wind(stream.get(), 0, velocity.data()), ASPEN_OK);
  EXPECT_LT(distance({velocity[0], velocity[1], velocity[2]}, {0, 8, 0}), 1e-5);
}

TEST(CFigures, FetchTheClipThatAWindNeedsAndThenPlayWithoutAllocating) {
  const Bytes bytes =
      swaying_tree(false, {{.speed = 3}, {.speed = 9}, {.speed = 15}, {.speed = 20}, {.speed = 25}});
  const Stream stream = fed({});
  aspen_figure figure;
  aspen_fetch first, later;
  const float* matrices = nullptr;
  ASSERT_GT(serve(stream, bytes), 0);
  ASSERT_EQ(aspen_get_fetch(stream.get(), &first), ASPEN_OK);
  EXPECT_EQ(first.state, ASPEN_FETCH_FINISHED);
  ASSERT_EQ(aspen_update_figure(stream.get(), &figure), ASPEN_OK);

  const Stream copy(aspen_share(stream.get()), aspen_destroy);
  aspen_wind wind{};
  const std::array<double, 3> wanted{0, -20, 0};
  aspen_advance_wind(&wind, 100, wanted.data());
  ASSERT_EQ(aspen_set_wind(copy.get(), &wind, nullptr), ASPEN_OK);
  ASSERT_EQ(aspen_advance_figure(copy.get(), 0, 0, 0, &matrices), ASPEN_OK);
  EXPECT_GT(serve(stream, bytes), 0);
  ASSERT_EQ(aspen_get_fetch(stream.get(), &later), ASPEN_OK);
  EXPECT_LT(first.received, later.received);
  EXPECT_LT(later.received, bytes.size());

  const auto play = [&] {
    for (int frame = 0; frame < 240; ++frame) aspen_advance_figure(copy.get(), 1.0 / 60, 0, 0, &matrices);
  };
  play();
  const bench::HeapMeter playing;
  play();
  EXPECT_EQ(playing.allocations(), 0U);
  std::array<float, 3> low{}, high{};
  ASSERT_EQ(aspen_get_bounds(copy.get(), low.data(), high.data()), ASPEN_OK);
  EXPECT_LT(low[1] + high[1], -0.5) << "it leans toward -y";
  wind.drift[0] = NAN;
  EXPECT_EQ(aspen_set_wind(copy.get(), &wind, nullptr), ASPEN_BAD_ARGUMENT);
}

TEST(CFigures, NameTheWayToPoseAMeshThatIsNotSkinned) {
  const Stream stream = fed(mesh_sample(30, 10).bytes);
  aspen_figure figure;
  const float* matrices = nullptr;
  ASSERT_EQ(aspen_update_figure(stream.get(), &figure), ASPEN_OK);
  EXPECT_EQ(aspen_advance_figure(stream.get(), 0, 0, 0, &matrices), ASPEN_BAD_ARGUMENT);
  EXPECT_THAT(aspen_error(stream.get()), testing::HasSubstr("aspen_surface_mesh"));
}

}  // namespace
}  // namespace aspen

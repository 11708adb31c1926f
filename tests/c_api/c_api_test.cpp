#include <gmock/gmock.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>

#include "animation/memory_claim.h"
#include "aspen/aspen.h"
#include "aspen/player.h"
#include "codec/container/chunk.h"
#include "platform/process.h"
#include "tests/animation/kit/streams.h"
#include "tests/c_api/fed_stream.h"

namespace aspen {
namespace {

using testing::HasSubstr;

/// Lets this process map only so much more.
void cap_memory(std::uint64_t more) {
  const rlimit limit{platform::mapped_memory() + more, RLIM_INFINITY};
  setrlimit(RLIMIT_AS, &limit);
}

/// A sound header of about a hundred bytes, that claims some gigabytes.
Bytes boastful_header() {
  Header header = mesh_sample(10, 10).header;
  header.track_count = 400'000;
  header.frame_count = header.segment_frames = 160;
  const Bytes payload = write_header(header);
  Bytes bytes;
  append_chunk({.last = true, .payload = payload}, bytes);
  return bytes;
}

TEST(CApi, SamplesEveryFrameWithinTheTolerance) {
  const Sample sample = plant_sample(20, 50);
  const Stream stream = fed(sample.bytes);
  aspen_info info;
  ASSERT_EQ(aspen_get_info(stream.get(), &info), ASPEN_OK);
  ASSERT_EQ(info.track_count, sample.motion.info.track_count);
  EXPECT_EQ(info.frame_count, 50);
  std::vector<Point> pose(info.track_count);
  for (std::uint32_t frame = 0; frame < info.frame_count; ++frame) {
    ASSERT_EQ(aspen_sample(stream.get(), frame / info.fps, floats(pose), pose.size()), ASPEN_OK);
    EXPECT_LE(largest_distance(pose, sample.motion.frame(frame)), Sample::tolerance);
  }
  aspen_seek(stream.get(), 20 / info.fps);
  ASSERT_EQ(aspen_advance(stream.get(), 10 / info.fps, 1, floats(pose), pose.size()), ASPEN_OK);
  EXPECT_LE(largest_distance(pose, sample.motion.frame(30)), Sample::tolerance);
}

TEST(CApi, GivesTubesThatKeepTheirFacesAndFollowThePose) {
  const Sample sample = plant_sample(20, 50);
  const Stream stream = fed(sample.bytes);
  aspen_mesh mesh;
  ASSERT_EQ(aspen_tube_mesh(stream.get(), nullptr, 0, 0.01, &mesh), ASPEN_OK);
  const std::vector<float> rest(mesh.positions, mesh.positions + 3 * mesh.vertex_count);
  const std::vector<std::uint32_t> indices(mesh.indices, mesh.indices + mesh.index_count);
  ASSERT_FALSE(indices.empty());

  Decoder decoder;
  ASSERT_TRUE(decoder.feed(sample.bytes));
  std::vector<Point> lifted = rest_pose(decoder.plant());
  for (Point& point : lifted) point.z += 1;
  ASSERT_EQ(aspen_tube_mesh(stream.get(), floats(lifted), lifted.size(), 0.01, &mesh), ASPEN_OK);
  ASSERT_EQ(std::vector(mesh.indices, mesh.indices + mesh.index_count), indices);
  for (std::size_t i = 0; i < rest.size(); i += 3) {
    EXPECT_NEAR(mesh.positions[i + 2], rest[i + 2] + 1, 1e-3);
    EXPECT_NEAR(std::hypot(mesh.normals[i], mesh.normals[i + 1], mesh.normals[i + 2]), 1, 1e-5);
  }
}

TEST(CApi, GivesASquareItsTwoTrianglesAndTheirNormal) {
  const Mesh square{{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}, {{4}, {0, 1, 2, 3}}};
  const Stream stream = fed(encode_mesh(square, nullptr, {}).bytes);
  aspen_mesh mesh;
  ASSERT_EQ(aspen_surface_mesh(stream.get(), nullptr, 0, &mesh), ASPEN_OK);
  EXPECT_EQ(mesh.index_count, 6);
  EXPECT_NEAR(mesh.normals[2], 1, 1e-4);
  EXPECT_EQ(mesh.uvs, nullptr);
  EXPECT_EQ(aspen_tube_mesh(stream.get(), nullptr, 0, 0.01, &mesh), ASPEN_BAD_ARGUMENT);
  EXPECT_THAT(aspen_error(stream.get()), HasSubstr("aspen_surface_mesh"));
}

TEST(CApi, TellsWhatIsMissingFromWhatIsWrong) {
  Sample sample = plant_sample(20, 50);
  aspen_info info;
  aspen_progress progress;
  std::vector<Point> pose(3);
  EXPECT_EQ(aspen_get_info(fed(std::span(sample.bytes).first(20)).get(), &info), ASPEN_NEEDS_MORE);
  EXPECT_EQ(aspen_get_info(nullptr, &info), ASPEN_BAD_ARGUMENT);

  sample.bytes.back() ^= std::byte{1};
  const Stream stream = fed(sample.bytes, ASPEN_BAD_STREAM);
  EXPECT_THAT(aspen_error(stream.get()), HasSubstr("corrupt"));
  ASSERT_EQ(aspen_get_progress(stream.get(), &progress), ASPEN_OK);
  EXPECT_FALSE(progress.complete);
  EXPECT_EQ(progress.total_bytes, sample.bytes.size());
  EXPECT_EQ(aspen_get_info(stream.get(), nullptr), ASPEN_BAD_ARGUMENT);
  EXPECT_EQ(aspen_sample(stream.get(), 0, floats(pose), pose.size()), ASPEN_BAD_ARGUMENT);
  EXPECT_THAT(aspen_error(stream.get()), HasSubstr("the pose has 3 tracks"));
}

TEST(MemoryCapDeathTest, AHeaderThatClaimsGigabytesIsRefusedBeforeAnyIsTaken) {
  const Bytes bytes = boastful_header();
  const auto refuses = [&] {
    cap_memory(1 << 20);
    std::fputs(aspen_error(fed(bytes, ASPEN_BAD_STREAM).get()), stderr);
    std::exit(0);
  };
  EXPECT_EXIT(refuses(), testing::ExitedWithCode(0),
              "takes up to 4[0-9]{3} MiB, and the memory budget is 1024 MiB");
}

TEST(MemoryCapDeathTest, RunningOutGivesAStatusAndNoException) {
  const Stream stream = fed(boastful_header(), ASPEN_OK, UINT64_MAX);
  std::vector<Point> pose(400'000);
  const auto samples = [&] {
    cap_memory(1 << 20);
    std::exit(aspen_advance(stream.get(), 0, 0, floats(pose), pose.size()));
  };
  EXPECT_EXIT(samples(), testing::ExitedWithCode(ASPEN_NO_MEMORY), "");
}

TEST(MemoryCapDeathTest, AStreamPlaysWithinWhatItsHeaderClaims) {
  for (const Sample& sample : {plant_sample(600, 330), mesh_sample(3000, 330)}) {
    std::vector<Point> pose(sample.header.track_count);
    const auto plays = [&] {
      cap_memory(memory_claim(sample.header) + 4 * sample.bytes.size());
      const Stream stream = fed(sample.bytes);
      for (int step = 0; step < 110; ++step) aspen_advance(stream.get(), 0.1, 0, floats(pose), pose.size());
      std::exit(aspen_sample(stream.get(), 0, floats(pose), pose.size()));
    };
    EXPECT_EXIT(plays(), testing::ExitedWithCode(ASPEN_OK), "");
  }
}

TEST(MemoryBudget, CoversFacesThatTakeNoBits) {
  Mesh fan{{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}};
  for (int face = 0; face < 100'000; ++face) fan.faces.indices.insert(fan.faces.indices.end(), {0, 1, 2});
  fan.faces.sizes.assign(100'000, 3);
  const Bytes bytes = encode_mesh(fan, nullptr, {}).bytes;
  fed(bytes);
  EXPECT_THAT(aspen_error(fed(bytes, ASPEN_BAD_STREAM, 10 << 20).get()),
              HasSubstr("exceed the memory budget"));
}

}  // namespace
}  // namespace aspen

#include <gmock/gmock.h>

#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"
#include "tests/c_api/fed_stream.h"

namespace aspen {
namespace {

constexpr std::size_t tracks = 40, joints = 5, targets = 2;

Bytes rigged_file() {
  return RandomRig(3, tracks, joints, targets).encode({10, 20}, {.motion_tolerance = 0.002}).bytes;
}

TEST(CRigs, AnEngineThatSkinsForItselfGetsTheMeshThatAspenPoses) {
  const Stream stream = fed(rigged_file());
  aspen_clip clip{};
  ASSERT_EQ(aspen_get_clip(stream.get(), 1, &clip), ASPEN_OK);
  EXPECT_STREQ(clip.name, "clip 1");
  EXPECT_EQ(clip.frame_count, 20U);
  ASSERT_EQ(aspen_play(stream.get(), 1, 0), ASPEN_OK);

  std::vector<Point> pose(tracks);
  std::array<float, 16 * joints> matrices{}, sampled{};
  std::array<float, targets> weights{};
  aspen_mesh mesh{};
  aspen_rig rig{};
  ASSERT_EQ(aspen_sample(stream.get(), 0.5, floats(pose), tracks), ASPEN_OK);
  ASSERT_EQ(aspen_surface_mesh(stream.get(), floats(pose), tracks, &mesh), ASPEN_OK);
  ASSERT_EQ(aspen_get_rig(stream.get(), &rig), ASPEN_OK);
  ASSERT_EQ(aspen_sample_rig(stream.get(), 0.5, sampled.data(), joints, weights.data(), targets), ASPEN_OK);
  ASSERT_EQ(aspen_advance_rig(stream.get(), 0, 0, matrices.data(), joints, weights.data(), targets),
            ASPEN_OK);
  ASSERT_EQ(aspen_advance_rig(stream.get(), 0.5, 0, matrices.data(), joints, weights.data(), targets),
            ASPEN_OK);
  EXPECT_EQ(matrices, sampled);
  ASSERT_EQ(rig.vertex_count, mesh.vertex_count);

  const auto vector_at = [](const float* numbers) { return Vec3{numbers[0], numbers[1], numbers[2]}; };
  std::vector<Vec3> morphs(tracks);
  for (std::uint32_t k = 0; k < targets; ++k) {
    aspen_morph_target target{};
    ASSERT_EQ(aspen_get_morph_target(stream.get(), k, &target), ASPEN_OK);
    for (std::size_t i = 0; i < target.track_count; ++i)
      morphs[target.tracks[i]] += vector_at(target.offsets + 3 * i) * weights[k];
  }
  for (std::size_t vertex = 0; vertex < rig.vertex_count; ++vertex) {
    const Vec3 bound = vector_at(rig.positions + 3 * vertex) + morphs[rig.tracks[vertex]];
    Vec3 sum = bound;
    for (std::size_t slot = vertex * rig.influence_count; slot < (vertex + 1) * rig.influence_count; ++slot) {
      const float* m = &matrices[16 * rig.joints[slot]];
      sum += (vector_at(m) * bound.x + vector_at(m + 4) * bound.y + vector_at(m + 8) * bound.z +
              vector_at(m + 12) - bound) *
             rig.weights[slot];
    }
    ASSERT_LT(distance(sum, vector_at(mesh.positions + 3 * vertex)), 1e-5);
  }
  aspen_joint joint{};
  ASSERT_EQ(aspen_get_joint(stream.get(), 4, &joint), ASPEN_OK);
  EXPECT_STREQ(joint.name, "joint 4");
}

TEST(CRigs, TellWhatHasNotArrivedFromWhatIsNotThere) {
  const Bytes file = rigged_file();
  const Stream early = fed(chunks_of(file)[0]), plain = fed(mesh_sample(5, 3).bytes);
  aspen_rig rig{};
  aspen_joint joint{};
  std::uint32_t count = 0;
  std::array<float, 16 * joints> numbers{};
  ASSERT_EQ(aspen_get_clip_count(early.get(), &count), ASPEN_OK);
  EXPECT_EQ(count, 2U);
  EXPECT_EQ(aspen_play(early.get(), 1, 0), ASPEN_NEEDS_MORE);
  EXPECT_EQ(aspen_play(early.get(), 2, 0), ASPEN_BAD_ARGUMENT);
  EXPECT_EQ(aspen_get_rig(early.get(), &rig), ASPEN_NEEDS_MORE);
  EXPECT_EQ(aspen_get_joint(early.get(), joints, &joint), ASPEN_BAD_ARGUMENT);
  EXPECT_EQ(aspen_sample_rig(early.get(), 0, numbers.data(), joints - 1, numbers.data(), targets),
            ASPEN_BAD_ARGUMENT);
  EXPECT_THAT(aspen_error(early.get()), testing::HasSubstr("5 joints"));
  ASSERT_EQ(aspen_get_rig(plain.get(), &rig), ASPEN_OK);
  EXPECT_EQ(rig.joint_count, 0U);
  EXPECT_EQ(aspen_advance_rig(plain.get(), 0, 0, nullptr, 0, nullptr, 0), ASPEN_BAD_ARGUMENT);
}

}  // namespace
}  // namespace aspen

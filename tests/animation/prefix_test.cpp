// What the start of a file gives: bit planes in the default order, and cuts in the depth-first one.

#include <gmock/gmock.h>

#include <set>

#include "animation/segment_group_layout.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "codec/container/chunk.h"
#include "codec/container/tiers.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/streams.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

/// The shortest prefix that satisfies `is_enough`, or else the whole.
template <typename Check>
double bytes_until(const Bytes& bytes, Check is_enough) {
  Decoder decoder;
  for (const std::span chunk : chunks_of(bytes)) {
    EXPECT_TRUE(decoder.feed(chunk));
    if (is_enough(decoder)) break;
  }
  return static_cast<double>(decoder.progress().bytes);
}

double error_of(const Decoder& decoder, const Recording& truth) {
  std::vector<Point> frames(truth.points.size());
  decode_frames(decoder, frames, 1);
  return rms_distance(frames, truth.points);
}

/// The bytes that a prefix of `fine` needs for the error of `coarse`, over the bytes of `coarse`.
double streaming_cost(const Bytes& fine, const Bytes& coarse, const Recording& truth) {
  Decoder whole;
  feed_whole(coarse, whole);
  const double wanted = error_of(whole, truth);
  return bytes_until(fine, [&](const Decoder& fed) { return error_of(fed, truth) <= wanted; }) /
         static_cast<double>(coarse.size());
}

double share_before_first_second(const Bytes& bytes) {
  const auto is_final = [](const Decoder& fed) {
    return static_cast<float>(fed.segment_progress(0).final_frames) >= fed.header()->fps;
  };
  return bytes_until(bytes, is_final) / static_cast<double>(bytes.size());
}

TEST(BitPlanes, MakeAPrefixNearlyAsGoodAsAFileOfItsSize) {
  for (unsigned seed = 0; seed < 3; ++seed) {
    const Mesh mesh = random_mesh(seed, 60);
    const Recording motion = random_motion(seed, mesh.vertices, 70 + 50 * seed, Motion::noisy);
    const auto encoded = [&](double tolerance, std::uint8_t version) {
      const EncodeOptions options{.motion_tolerance = tolerance, .effort = 2, .format_version = version};
      return encode_mesh(mesh, replay(motion).get(), options).bytes;
    };
    const Bytes coarse = encoded(0.008, 2);
    const double cost = streaming_cost(encoded(0.0005, 2), coarse, motion);
    EXPECT_LE(cost, 1.3) << seed;
    EXPECT_LT(cost, streaming_cost(encoded(0.0005, 1), coarse, motion)) << seed;
  }
}

TEST(BitPlanes, SetEveryLimbMovingBeforeTheTwigsCome) {
  const Sample sample = plant_sample(200, 300);
  ASSERT_GT(sample.header.tier_count, opening_tiers);
  std::set<SectionId> sections;
  for (const std::span chunk : chunks_of(sample.bytes)) {
    const SectionId section = parse_chunk(chunk).chunk.section;
    if (section == SectionId{SectionKind::instances, opening_tiers}) break;
    sections.insert(section);
  }
  for (std::uint32_t i = 0; i < 2 * opening_tiers; ++i)
    EXPECT_TRUE(sections.contains(enhancement_layer_id(sample.header, i % 2, i / 2))) << i;
}

TEST(Cuts, KeepTheBoundAndOnlyCallFramesFinalThatAre) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Mesh mesh = random_mesh(seed, 12);
    Recording motion = random_motion(seed, mesh.vertices, 257 + 181 * seed, Motion(seed % 3));
    motion.info.fps = std::array{30, 12, 24, 60}[seed % 4];
    motion.info.loop = seed % 2 == 0;
    const Encoded encoded = encode_mesh(mesh, replay(motion).get(),
                                        {.motion_tolerance = 0.01, .effort = 1, .order = Order::depth_first});
    ASSERT_NE(encoded.header.cuts, 0U);
    Decoder decoder;
    std::size_t count = 0;
    for (const std::span chunk : chunks_of(encoded.bytes)) {
      ASSERT_TRUE(decoder.feed(chunk));
      const std::size_t known = decoder.segment_progress(0).final_frames * mesh.vertices.size();
      if (std::exchange(count, known) == known) continue;
      const Recording frames = frames_of(decoder);
      EXPECT_LE(
          largest_distance(std::span(frames.points).first(count), std::span(motion.points).first(count)),
          0.01);
    }
    EXPECT_LE(largest_distance(frames_of(decoder).points, motion.points), 0.01);
  }
}

TEST(Cuts, BringTheFirstSecondSooner) {
  const Skeleton tree = random_skeleton(2, 30);
  const auto share = [&](std::uint8_t version) {
    const EncodeOptions options{
        .motion_tolerance = 1e-4, .effort = 1, .order = Order::depth_first, .format_version = version};
    return share_before_first_second(encode_plant(tree, swaying({.seconds = 10}), options).bytes);
  };
  EXPECT_LT(share(2), 0.8 * share(1));
}

struct RealClip {
  const char *name, *extension;
  double tolerance, first_second;
  /// The most times the tolerances at which a prefix takes at most 1.3 times a file's bytes.
  double coarsest;
};

class RealPrefixes : public SharedData, public testing::WithParamInterface<RealClip> {};

TEST_P(RealPrefixes, AreNearlyTheBestFilesOfTheirSize) {
  const auto [name, extension, tolerance, first_second, coarsest] = GetParam();
  const std::string stem = std::string("motion/") + name;
  Notes notes;
  Source source = read_source(shared_data(stem + ".obj"), shared_data(stem + extension), {}, notes);
  const Recording motion = record(*source.motion);
  const auto encoded = [&](EncodeOptions options) {
    source.motion = replay(motion);
    options.keeps_face_order = false;
    return encode_source(source, {}, options).bytes;
  };
  const Bytes fine = encoded({.motion_tolerance = tolerance});
  for (const double scale : {4.0, coarsest}) {
    const Bytes coarse =
        encoded({.shape_tolerance = scale * tolerance, .motion_tolerance = scale * tolerance});
    EXPECT_LE(streaming_cost(fine, coarse, motion), 1.3) << scale;
  }
  const Bytes in_time = encoded({.motion_tolerance = tolerance, .order = Order::depth_first});
  EXPECT_LE(share_before_first_second(in_time), first_second);
  EXPECT_LE(in_time.size(), 1.08 * static_cast<double>(fine.size()));
}

INSTANTIATE_TEST_SUITE_P(, RealPrefixes,
                         testing::Values(RealClip{"sapling", ".pc2", 0.002, 0.36, 64},
                                         RealClip{"tablecloth", ".mdd", 0.0001, 0.40, 16},
                                         RealClip{"flag", ".pc2", 0.001, 0.20, 64}),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace aspen

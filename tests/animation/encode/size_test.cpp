// Holds files to the sizes that they have, so that a loss of a few percent cannot pass unseen.

#include <numbers>

#include "aspen/authoring/files.h"
#include "tests/animation/encode/expect_bounds.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

constexpr double millimetre = 0.001;

/// Processors differ by about 1%. After a real gain, lower the figure here and in docs/figures.md.
void expect_size(const Encoded& encoded, double bytes) {
  EXPECT_NEAR(encoded.bytes.size(), bytes, 0.03 * bytes);
}

TEST(GrownTree, KeepsItsSizeStillAndInTheWind) {
  const Skeleton tree = growth::grow(growth::load_recipe("broadleaf"));
  const EncodeOptions options{.shape_tolerance = 5 * millimetre, .motion_tolerance = 2 * millimetre};
  const Encoded still = encode_plant(tree, Animator{}, options);
  expect_size(still, 21'856);
  expect_shape_bound(tree, still, 5 * millimetre);
  expect_size(encode_plant(tree, swaying({.speed = 8, .seconds = 5}), options), 134'794);
}

class RealInputs : public SharedData {
 protected:
  Encoded encode_cache(const std::string& name, const std::string& extension, double tolerance) {
    Notes notes;
    Source source = read_source(shared_data("motion/" + name + ".obj"),
                                shared_data("motion/" + name + extension), {}, notes);
    motion = record(*source.motion);
    source.motion = replay(motion);
    Encoded encoded = encode_source(source, {}, {.motion_tolerance = tolerance, .keeps_face_order = false});
    expect_motion_bound(motion, encoded, tolerance);
    return encoded;
  }

  Recording motion;
};

TEST_F(RealInputs, TheWalnutsShapeIsSmallAndWithinItsBound) {
  Notes notes;
  const Source source = read_source(shared_data("plants/noylum2.mtg"), {}, {}, notes);
  const Encoded encoded = encode_plant(skeleton_of(source), Animator{}, {.shape_tolerance = 5 * millimetre});
  expect_size(encoded, 18'808);
  expect_shape_bound(skeleton_of(source), encoded, 5 * millimetre);
}

TEST_F(RealInputs, TheWalnutInGustsIsSmallAndPlaysFromAPrefix) {
  const Encoded encoded = encode_cache("walnut_gusts", ".pc2", 2 * millimetre);
  expect_size(encoded, 190'026);
  const std::span bytes(encoded.bytes);
  Decoder decoder;
  ASSERT_TRUE(decoder.feed(bytes.first(4096)));
  EXPECT_GE(decoder.plant().branches.size(), 2U);
  const Recording first = frames_of(decoder);
  EXPECT_GT(largest_distance(first.frame(0), first.frame(60)), 10 * millimetre);
  ASSERT_TRUE(decoder.feed(bytes.subspan(4096, bytes.size() / 4 - 4096)));
  EXPECT_LE(rms_distance(frames_of(decoder).points, motion.points), 10 * millimetre);
}

TEST_F(RealInputs, TheOtherCachesKeepTheirSizes) {
  expect_size(encode_cache("sapling", ".pc2", 2 * millimetre), 71'969);
  expect_size(encode_cache("tablecloth", ".mdd", 0.1 * millimetre), 21'100);
  expect_size(encode_cache("flag", ".pc2", millimetre), 160'709);
}

TEST_F(RealInputs, ArtistsTreesKeepTheirSizesAndTheirNormals) {
  for (const auto& [name, bytes] :
       {std::pair("motion/sapling_skinned.glb", 16'729), std::pair("trees/palm/scene.gltf", 10'633),
        std::pair("trees/maple/scene.gltf", 34'399), std::pair("trees/sugarmaple/scene.gltf", 42'781)}) {
    SCOPED_TRACE(name);
    Notes notes;
    Source source = read_source(shared_data(name), {}, {}, notes);
    Appearance& look = std::get<Mesh>(source.shape).appearance;
    for (Image& image : look.images) image.clear();
    expect_size(encode_source(source, {}, {.keeps_face_order = false, .keeps_unused_uvs = false}), bytes);
    Decoder decoder;
    feed_whole(encode_source(source, {}, {.effort = 1}).bytes, decoder);
    const Surface surface = surface_of(decoder.mesh());
    const std::vector<Point> normals = normals_of(surface, points_of(decoder.mesh().vertices));
    double least = 1;
    for (std::size_t corner = 0; corner < look.normals.size(); ++corner)
      least =
          std::min(least, dot(to_vec(look.normals[corner]), to_vec(normals[surface.triangles.at(corner)])));
    EXPECT_FALSE(look.normals.empty());
    EXPECT_GT(least, std::cos(4 * std::numbers::pi / 180));
  }
}

TEST_F(RealInputs, TheDefaultEffortMakesTheWalnutSmallerThanTheOneBelowIt) {
  const auto size_at = [&](int effort) {
    Notes notes;
    Source source = read_source(shared_data("motion/walnut_gusts.obj"),
                                shared_data("motion/walnut_gusts.pc2"), {}, notes);
    return encode_source(source, {}, {.motion_tolerance = 2 * millimetre, .effort = effort}).bytes.size();
  };
  EXPECT_LT(size_at(EncodeOptions{}.effort), size_at(EncodeOptions{}.effort - 1));
}

}  // namespace
}  // namespace aspen

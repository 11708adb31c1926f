// What stands in for a crown, a mesh and an image until they have come.

#include <gmock/gmock.h>

#include <map>
#include <random>

#include "aspen/authoring/trees.h"
#include "codec/container/chunk.h"
#include "codec/container/tiers.h"
#include "codec/encode/image_file.h"
#include "codec/encode/pixels.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/plant_meshes.h"
#include "tests/animation/kit/streams.h"
#include "tests/animation/kit/swaying_trees.h"
#include "tools/bench/kit/silhouette.h"

namespace aspen {
namespace {

/// A stream, and a figure of as much of it as has come.
struct Arriving {
  explicit Arriving(const Bytes& stream, std::size_t count = SIZE_MAX) : bytes(stream) { take(count); }

  /// Up to so many bytes in all. Returns whether the figure has changed.
  bool take(std::size_t count) {
    const std::size_t start = std::exchange(taken, std::min(count, bytes.size()));
    EXPECT_TRUE(decoder.feed(std::span(bytes).first(taken).subspan(start)));
    return figure.update();
  }

  [[nodiscard]] double overlap_with(const Arriving& other) const {
    return bench::overlap(bench::silhouette_of(figure, *decoder.header()),
                          bench::silhouette_of(other.figure, *decoder.header()));
  }

  Bytes bytes;
  std::size_t taken = 0;
  Decoder decoder;
  Figure figure{decoder};
};

bool has_section(const Bytes& bytes, SectionKind kind) {
  return std::ranges::any_of(chunks_of(bytes),
                             [&](auto chunk) { return parse_chunk(chunk).chunk.section.kind == kind; });
}

Bytes leafy_tree(unsigned seed, bool has_previews = true) {
  growth::Recipe recipe = growth::parse_recipe(R"(
axiom = F(1.5) Stem(26)
Stem(n) : n > 0 -> /(137) [ &(55) Limb(4 + n / 2) ] ~(4) F(0.3) Stem(n - 1)
Limb(n) : n > 0 -> ~(12) F(0.3) /(137) [ &(45) F(0.2) [ &(40) F(0.2) ] ~(15) F(0.2) ] Limb(n - 1)
)",
                                               "tree");
  recipe.seed = seed;
  recipe.species.leaves_per_metre = 60;
  return encode_plant(growth::grow(recipe), swaying({.seconds = 2, .loop = true}),
                      {.motion_tolerance = 0.002, .effort = 1, .has_previews = has_previews})
      .bytes;
}

/// As it is drawn.
double leaf_area(const FigureLevel& level, std::span<const JointMatrix> matrices) {
  const std::vector<Point> posed = skinned_level(level, matrices);
  double area = 0;
  for (std::size_t i = level.part_ends[0]; i < level.indices.size(); i += 3) {
    const auto corner = [&](std::size_t k) { return to_vec(posed[level.indices[i + k]]); };
    area += length(cross(corner(1) - corner(0), corner(2) - corner(0))) / 2;
  }
  return area;
}

TEST(Tufts, PutATreeInLeafFromItsFirstBytesAndLeaveNothingBehind) {
  for (unsigned seed = 1; seed < 3; ++seed) {
    const Bytes with = leafy_tree(seed), without = leafy_tree(seed, false);
    EXPECT_FALSE(has_section(without, SectionKind::tufts));
    const Arriving whole(with), plain(without), early(with, 1500), bare(without, 1500);
    ASSERT_LT(early.decoder.plant().branches.size(), whole.decoder.plant().branches.size() / 4);
    EXPECT_GT(early.overlap_with(whole), bare.overlap_with(whole) + 0.1) << seed;
    EXPECT_EQ(whole.figure.level(0).positions, plain.figure.level(0).positions);
    EXPECT_EQ(frames_of(whole.decoder).points, frames_of(plain.decoder).points);
  }
}

TEST(Tufts, DoNotOutrankTheTrunkWhereTreesShareALink) {
  const Bytes bytes = leafy_tree(1);
  std::map<SectionId, int> importances;
  for (const std::span each : chunks_of(bytes)) {
    const Chunk chunk = parse_chunk(each).chunk;
    importances.emplace(chunk.section, chunk.importance);
  }
  EXPECT_LT(importances.at({SectionKind::tufts}), importances.at({SectionKind::instances, 0}));
}

TEST(Tufts, HandTheirLeavesOverWithNoPop) {
  Arriving tree(leafy_tree(1), 1500);
  Player player(tree.decoder);
  player.set_paused(true);
  FigurePlayer copy(tree.figure, player);
  const auto area_after = [&](double elapsed) {
    const std::span matrices = copy.advance(elapsed, 0);
    return leaf_area(tree.figure.level(0), matrices);
  };
  const double first = area_after(0);
  double area = first;
  // Several tiers come within one another's growth, and then there is time to settle.
  for (std::size_t frame = 1; frame < 60; ++frame) {
    tree.take(1500 + frame * tree.bytes.size() / 30);
    const double before = std::exchange(area, area_after(0.05));
    ASSERT_NEAR(area, before, 0.05 * first) << frame;
  }
  EXPECT_NEAR(area, first, 0.2 * first);
  EXPECT_EQ(tree.figure.level(0).positions, Arriving(tree.bytes).figure.level(0).positions);
}

TEST(Bearers, CarryTheTracksThatHaveNotCome) {
  const Arriving whole(leafy_tree(1));
  const std::vector<Point> truth = rest_pose(whole.decoder.plant());
  Decoder decoder;
  for (const std::span chunk : chunks_of(whole.bytes)) {
    const auto [kind, tier] = parse_chunk(chunk).chunk.section;
    if (kind == SectionKind::instances && tier >= opening_tiers) continue;
    ASSERT_TRUE(decoder.feed(chunk));
  }
  ASSERT_FALSE(decoder.plant().borne.empty());
  const std::vector<Point> rest = rest_pose(decoder.plant());
  const std::vector<Point> at_base(rest.size(), to_point(decoder.plant().branches[0].points[0]));
  EXPECT_LT(rms_distance(rest, truth), rms_distance(at_base, truth) / 3);
  const Recording frames = frames_of(decoder);
  const std::vector<std::uint32_t> bearers = decoder.stand_ins(all_tiers);
  std::size_t moved = 0;
  for (std::uint32_t track = 0; track < rest.size(); ++track) {
    ASSERT_EQ(frames.frame(20)[track], frames.frame(20)[bearers[track]]);
    moved += bearers[track] != track && frames.frame(20)[track] != frames.frame(40)[track] ? 1 : 0;
  }
  EXPECT_GT(moved, rest.size() / 2);
}

/// Rolling ground, rough enough to take many bytes.
Mesh terrain(unsigned seed) {
  constexpr std::uint32_t side = 110;
  std::mt19937 random(seed);
  Mesh mesh;
  for (std::uint32_t i = 0; i < side * side; ++i) {
    const std::uint32_t row = i / side;
    const double x = 0.1 * (i % side), y = 0.1 * row;
    mesh.vertices.push_back({x, y, 2 * std::sin(0.6 * x + seed) + std::cos(y) + 1e-4 * (random() % 500)});
    if (i % side == 0 || row == 0) continue;
    mesh.faces.sizes.push_back(4);
    mesh.faces.indices.insert(mesh.faces.indices.end(), {i, i - 1, i - 1 - side, i - side});
  }
  return mesh;
}

TEST(Sketch, ShowsALargeSurfaceFromATenthOfItsBytes) {
  for (unsigned seed = 0; seed < 2; ++seed) {
    const Arriving whole(encode_mesh(terrain(seed), nullptr, {.shape_tolerance = 1e-4}).bytes);
    EXPECT_EQ(whole.decoder.sketch(), nullptr);
    Arriving early(whole.bytes, whole.bytes.size() / 10);
    ASSERT_NE(early.decoder.sketch(), nullptr);
    EXPECT_TRUE(early.decoder.mesh().vertices.empty());
    EXPECT_GT(early.overlap_with(whole), 0.8);
    EXPECT_TRUE(early.take(SIZE_MAX));
    EXPECT_EQ(early.figure.level(0).positions, whole.figure.level(0).positions);
  }
}

TEST(Sketch, IsLeftOutOfSmallMeshesAndOfVersion1AndOnRequest) {
  for (const Encoded& encoded :
       {encode_mesh(random_mesh(1, 200), nullptr, {}),
        encode_mesh(terrain(0), nullptr, {.shape_tolerance = 1e-4, .format_version = 1}),
        encode_mesh(terrain(0), nullptr, {.shape_tolerance = 1e-4, .has_previews = false})})
    EXPECT_FALSE(has_section(encoded.bytes, SectionKind::sketch));
}

TEST(Sketch, OfARiggedTreeSwaysAndGivesWayToIt) {
  Notes notes;
  const RiggedTree rigged = rig_tree(ModelledTree(1, 40, true).model.mesh, {}, notes);
  const Arriving whole(encode_mesh(rigged.mesh,
                                   sway_tree(rigged, {.speed = 20, .seconds = 4, .loop = true}).get(),
                                   {.shape_tolerance = 1e-5, .effort = 1})
                           .bytes);
  Arriving early(whole.bytes, whole.bytes.size() / 10);
  ASSERT_NE(early.decoder.sketch(), nullptr);
  ASSERT_TRUE(early.figure.is_tree());
  EXPECT_EQ(early.figure.parts().size(), 2U);
  EXPECT_GT(bench::sway_of(early.figure, early.decoder), bench::sway_of(whole.figure, whole.decoder) / 2);
  Player player(early.decoder);
  FigurePlayer copy(early.figure, player);
  copy.set_wind(SceneWind{{5, 0, 3}});
  for (std::size_t tenths = 1; tenths <= 11; ++tenths) {
    early.take(tenths * whole.bytes.size() / 10);
    ASSERT_EQ(copy.advance(0.1, 0).size(), early.figure.level(0).joint_count);
  }
  EXPECT_EQ(early.figure.level(0).positions, whole.figure.level(0).positions);
}

TEST(Thumbnails, ShowAnImagesColourAndCutOutUntilItComes) {
  constexpr std::uint32_t side = 256;
  std::mt19937 random(1);
  std::vector<Rgba> rows;
  for (std::uint32_t i = 0; i < side * side; ++i) {
    const auto noise = static_cast<std::uint8_t>(random() % 60);
    rows.push_back({noise, static_cast<std::uint8_t>(150 + noise), 20, 0});
    if (i % side < i / side) rows.back()[3] = 255;
  }
  Mesh mesh = painted(random_mesh(2, 30), 2);
  mesh.appearance.materials[1].textures[Material::base_colour_map].image = 0;
  const Image image = mesh.appearance.images[0] = png_of(rows, side);
  const Bytes bytes = encode_mesh(mesh, nullptr, {}).bytes;
  Arriving early(bytes, bytes.size() / 20);
  const auto shown = [&] {
    const std::span file = early.figure.images()[0].bytes;
    return Image(file.begin(), file.end());
  };
  ASSERT_EQ(early.figure.images().size(), 1U);
  const Pixels small = pixels_of(shown()).value_or(Pixels{});
  ASSERT_GE(small.width, 32U);
  EXPECT_LT(distance(mean_colour(small), mean_colour({side, side, rows})), 0.02);
  std::size_t wrong = 0;
  for (std::size_t i = 0; i < small.rows.size(); ++i)
    wrong += (small.rows[i][3] > 127) != (i % small.width < i / small.width) ? 1 : 0;
  EXPECT_LE(wrong, small.width);
  EXPECT_TRUE(early.take(SIZE_MAX));
  EXPECT_EQ(shown(), image);
}

}  // namespace
}  // namespace aspen

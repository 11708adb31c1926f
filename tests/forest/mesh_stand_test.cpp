#include <gmock/gmock.h>

#include "aspen/authoring/error.h"
#include "codec/encode/image_file.h"
#include "codec/encode/pixels.h"
#include "forest/section_file.h"
#include "tests/animation/kit/plant_meshes.h"
#include "tests/forest/stands.h"
#include "tests/formats/scratch_folder.h"
#include "viewer/wasm/forest/batches.h"

namespace aspen::forest {
namespace {

/// One tree of 16 m on the origin, from a mesh in centimetres that stands to one side on a lawn. A shrub is
/// beside it.
class MeshStand : public testing::Test {
 protected:
  MeshStand() {
    ModelledTree made(1, 40);
    triangles = 2 * made.model.mesh.faces.sizes.size();
    made.model.strip({{-9, 0, 0}, {9, 0, 0}}, {0, 0, 9});
    for (Vec3& vertex : made.model.mesh.vertices) vertex = vertex * 100 + Vec3{500, 0, 70};
    folder.write("tree.obj", obj_text(made.model.mesh));
    stand = stand_from("x,y,species,height\n0,0,Acer,16\n9,0,Corylus,2\n", quick_options(1),
                       {{"acer", {{folder / "tree.obj"}, true}}});
  }

  void load(StandClient& client, const Viewpoint& viewpoint) {
    for (client.look(viewpoint); const std::optional<Fetch> fetch = client.next_fetch();
         client.look(viewpoint)) {
      const std::span file(stand.assets.at(fetch->member));
      failure =
          client
              .deliver(*fetch,
                       fetch->member == 0 ? file : file.subspan(fetch->first, fetch->end - fetch->first))
              .value_or(failure);
    }
  }

  /// The triangles that a viewer draws of the tree from so far.
  double drawn_from(double away) {
    StandClient client;
    const Viewpoint viewpoint{{0, -away, 2}, {0, 1, 0}};
    load(client, viewpoint);
    viewer::Scenery scenery(client, StandClient::default_budget);
    for (int step = 0; step < 4; ++step) scenery.update(viewpoint.eye, 1);
    viewer::Batches seen, casting;
    viewer::choose_batches(client, scenery, {.sight = Sight(viewpoint), .spray_pixels = 22}, seen, casting);
    double count = 0;
    for (const viewer::Batch& batch : seen[static_cast<std::size_t>(viewer::Part::faces)])
      count += std::min(batch.end - batch.first, 64.0F);
    return count;
  }

  ScratchFolder folder;
  std::size_t triangles = 0;
  Stand stand;
  Failure failure;
};

TEST_F(MeshStand, HoldsThePlantAloneUprightOnTheOriginAndAtItsHeight) {
  EXPECT_EQ((*read_section({manifest_kind}, stand.assets[0]))[5], std::byte{2});
  StandClient client;
  load(client, {{0, -10, 2}, {0, 1, 0}});
  EXPECT_EQ(failure.message, "");
  ASSERT_TRUE(client.model(0) != nullptr && client.model(1) != nullptr);
  const Model& model = client.manifest()->models[0];
  EXPECT_EQ(model.triangles, triangles);
  EXPECT_NEAR(model.height, 16, 0.01);
  EXPECT_NEAR(model.trunk_radius, 0.45, 0.1);
  EXPECT_EQ(model.leaf_colour, Species{}.leaf_colour);
  EXPECT_LT(length(client.model(0)->rig().anatomy.centre_lines[0].points[0]), 0.05);
  EXPECT_FALSE(client.model(1)->plant().branches.empty());
}

TEST_F(MeshStand, DrawsFewerTrianglesFromFartherOff) {
  EXPECT_EQ(drawn_from(5), triangles);
  EXPECT_GT(drawn_from(140), 0);
  EXPECT_LT(drawn_from(140), triangles / 3);
}

TEST_F(MeshStand, RefusesAModelThatIsHeavierThanItsManifestSays) {
  --stand.manifest.models[0].triangles;
  stand.assets[0] = write_manifest(stand.manifest);
  StandClient client;
  load(client, {{0, -10, 2}, {0, 1, 0}});
  EXPECT_THAT(failure.message, testing::HasSubstr("not the plant that the stand describes"));
  EXPECT_EQ(client.model(0), nullptr);
}

TEST(StandImages, ShrinkWithoutADarkFringeAndComeBackFromTheirFiles) {
  constexpr Rgba leaf{40, 160, 20, 255};
  std::vector<Rgba> rows(64 * 32);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = i % 64 < 30 ? leaf : Rgba{};
  Image file = png_of(rows, 64);
  const Pixels small = shrunk(pixels_of(file).value(), 16);
  ASSERT_EQ(small.rows.size(), 16 * 8);
  EXPECT_EQ(small.rows[0], leaf);
  EXPECT_EQ(small.rows[7], (Rgba{40, 160, 20, 128}));
  EXPECT_EQ(small.rows[15], (Rgba{40, 160, 20, 0}));
  EXPECT_LT(distance(mean_colour(pixels_of(jpeg_of(small)).value()), mean_colour(small)), 0.01);
  file.resize(file.size() / 2);
  EXPECT_FALSE(pixels_of(file));
}

}  // namespace
}  // namespace aspen::forest

// The small models of tests/cases/meshes, each through the encoder and back.

#include <gmock/gmock.h>

#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "formats/mesh/obj_reader.h"
#include "plants/measures.h"
#include "tests/animation/kit/streams.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

class MeshCases : public testing::Test {
 protected:
  /// As the program does, and checks the bound on every vertex.
  const Mesh& through(const std::filesystem::path& path, const ReadOptions& options = {},
                      const std::string& cache = "") {
    Source source = read_source(test_case("meshes" / path), cache.empty() ? "" : test_case("meshes/" + cache),
                                options, notes);
    encoded = encode_source(source, {}, {.keeps_face_order = false, .keeps_unused_uvs = false});
    feed_whole(encoded.bytes, decoder.emplace());
    if (auto* const given = dynamic_cast<RigClip*>(source.motion.get())) {
      given->seek(0);
      const Recording wanted = record(*given), shown = frames_of(*decoder);
      const std::size_t tracks = encoded.sources.size();
      double largest = 0;
      for (std::size_t i = 0; i < shown.points.size(); ++i)
        largest =
            std::max(largest, distance(to_vec(shown.points[i]),
                                       to_vec(wanted.points[i - i % tracks + encoded.sources[i % tracks]])));
      EXPECT_LE(largest, encoded.header.motion_tolerance);
    }
    return decoder->mesh();
  }

  /// How many of the tracks ever leave their place.
  std::size_t moving_tracks() {
    const Recording motion = frames_of(*decoder);
    std::vector<bool> moves(motion.info.track_count);
    for (std::size_t i = 0; i < motion.points.size(); ++i) {
      if (distance(to_vec(motion.points[i]), to_vec(motion.points[i % moves.size()])) > 0.01)
        moves[i % moves.size()] = true;
    }
    return std::ranges::count(moves, true);
  }

  Notes notes;
  Encoded encoded;
  std::optional<Decoder> decoder;
  ScratchFolder folder;
};

TEST_F(MeshCases, AreSmallerThanGltfpackMakesThem) {
  // Its bytes are those of gltfpack 1.3 with -cc, under brotli. Ours may lose 3%.
  struct Sized {
    const char* name;
    double theirs, ours;
    std::uint32_t joints, targets;
  };
  for (const auto& [name, theirs, ours, joints, targets] :
       {Sized{"grid_unordered", 4141, 1619}, Sized{"repeated_uv_cards", 10'497, 6040},
        Sized{"instanced_50", 11'104, 3681}, Sized{"two_joint_crown", 15'080, 10'128, 2},
        Sized{"two_morph_crown", 26'060, 23'047, 0, 2}, Sized{"rigid_turn", 11'192, 8410, 1}}) {
    SCOPED_TRACE(name);
    through(std::string(name) + ".gltf");
    EXPECT_LT(encoded.bytes.size(), std::min(theirs, 1.03 * ours));
    EXPECT_EQ(encoded.header.joint_count, joints);
    EXPECT_EQ(encoded.header.morph_target_count, targets);
  }
}

TEST_F(MeshCases, EachGpuInstanceIsInItsPlace) {
  std::vector<long> places;
  for (const Vec3 vertex : through("gpu_instances.gltf").vertices) places.push_back(std::lround(vertex.x));
  EXPECT_THAT(places, testing::UnorderedElementsAre(5, 5, 6, 6, 10, 10, 11, 11, 15, 15, 16, 16));
}

TEST_F(MeshCases, DracoAndMeshoptAreRead) {
  for (const char* name : {"draco.glb", "meshopt.glb"}) {
    SCOPED_TRACE(name);
    Box box;
    for (const Vec3 vertex : through(name).vertices) box.add(vertex);
    EXPECT_LT(distance(box.low, {0, 0, 0}) + distance(box.high, {1, 1, 0}), 0.002);
    EXPECT_THAT(decoder->mesh().faces.sizes, ElementsAre(3, 3));
    EXPECT_GT(moving_tracks(), 0U);

    std::string damaged = contents(test_case("meshes") / name);
    damaged[name[0] == 'd' ? damaged.find("DRACO") : damaged.find("BIN") + 4] = 0;
    EXPECT_THAT([&] { through(folder.write(name, damaged)); },
                testing::ThrowsMessage<Error>(HasSubstr("cannot be unpacked")));
  }
}

TEST_F(MeshCases, WhatOnlyChangesTheLookGetsANote) {
  through("transmission_required.gltf");
  EXPECT_THAT(notes, Contains(HasSubstr("KHR_materials_transmission")));
  through("wind_attributes.gltf");
  EXPECT_THAT(notes.back(),
              testing::AllOf(HasSubstr("TEXCOORD_2"), HasSubstr("COLOR_1"), HasSubstr("_WIND")));
}

TEST_F(MeshCases, GrassKeepsItsNormalsUp) {
  const Mesh& mesh = through("grass_normals_up.gltf");
  const std::vector<Point> normals = normals_of(surface_of(mesh), points_of(mesh.vertices));
  ASSERT_FALSE(normals.empty());
  for (const Point normal : normals) EXPECT_GT(normal.y, 0.998);
}

TEST_F(MeshCases, ClipsArePickedOrMerged) {
  through("clip_per_object.gltf");
  const std::size_t of_one = moving_tracks();
  through("clip_per_object.gltf", {.clip = "all"});
  const std::size_t clips = decoder->clips().size();
  EXPECT_GT(clips, 1U);
  EXPECT_EQ(moving_tracks(), of_one);
  through("clip_per_object.gltf", {.merge_clips = true});
  EXPECT_EQ(decoder->clips().size(), 1U);
  EXPECT_EQ(moving_tracks(), clips * of_one);
}

TEST_F(MeshCases, AnObjKeepsItsCoordinatesAndMaterialsThroughAStreamAndOutAgain) {
  through("quad_textured.obj", {}, "quad.mdd");
  export_decoded(folder / "out.obj", *decoder, PlantStyle::natural, notes);
  for (const Mesh& mesh : {decoder->mesh(), read_obj(folder / "out.obj", {}, notes)}) {
    EXPECT_THAT(mesh.faces.indices, ElementsAre(0, 1, 2, 3));
    EXPECT_THAT(mesh.appearance.uvs[0], ElementsAre(Uv{0, 1}, Uv{1, 1}, Uv{1, 0}, Uv{0, 0}));
    ASSERT_EQ(mesh.appearance.materials.size(), 1U);
    EXPECT_EQ(mesh.appearance.materials[0].name, "leaf");
    EXPECT_THAT(mesh.appearance.materials[0].base_colour, ElementsAre(0.1F, 0.6F, 0.1F, 1));
    EXPECT_THAT(mesh.appearance.images, ElementsAre(bytes_of_file(test_case("meshes/leaf.png"))));
  }
}

TEST_F(MeshCases, ASequenceKeepsItsColours) {
  const Mesh& mesh = through("seq_colours");
  EXPECT_EQ(decoder->header()->frame_count, 4U);
  export_decoded(folder / "out.obj", *decoder, PlantStyle::natural, notes, 2);
  EXPECT_THAT(mesh.appearance.colours,
              testing::AllOf(testing::SizeIs(4), testing::Each(Rgba{0, 255, 0, 255})));
  EXPECT_EQ(read_obj(folder / "out.obj", {}, notes).appearance.colours, mesh.appearance.colours);
}

TEST_F(MeshCases, WhatIsWrongWithAnObjsLookGetsANoteAndTheShapeIsKept) {
  folder.write("my paints.mtl",
               "newmtl a b\nKd 0,5 0,25 1\nmap_Kd -s 2 4 1 -clamp on C:\\Art\\leaf 1.png\nbump b.png\nnewmtl "
               "c\nmap_Kd ../gone.png\nKd red\n");
  folder.write("leaf 1.png", contents(test_case("meshes/leaf.png")));
  const Mesh mesh = read_obj(folder.write("m.obj",
                                          "mtllib my paints.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvn 0 3 "
                                          "0\nusemtl a b\nf 1/1/1 2/9/1 3//-1\n"
                                          "usemtl c\nf 1 3 2\nusemtl d\nl 1 2\n"),
                             {}, notes);
  const Appearance& look = mesh.appearance;
  EXPECT_THAT(look.parts, ElementsAre(Part{"", 0, 1}, Part{"", 1, 1}, Part{"", 2, 0, 1}));
  EXPECT_THAT(look.materials[0].base_colour, ElementsAre(0.5F, 0.25F, 1, 1));
  EXPECT_EQ(look.materials[0].textures[0],
            (Texture{.image = 0, .wrap = {Wrap::clamp, Wrap::clamp}, .offset = {0, -3}, .scale = {2, 4}}));
  EXPECT_THAT(look.normals,
              ElementsAre(Point{0, 1, 0}, Point{0, 1, 0}, Point{0, 1, 0}, Point{}, Point{}, Point{}));
  EXPECT_TRUE(look.uvs[0].empty());
  EXPECT_THAT(notes, ElementsAre(HasSubstr("line 4"), HasSubstr("line 7"), HasSubstr("texture coordinates"),
                                 HasSubstr("gone.png"), HasSubstr("material 'd'")));
}

}  // namespace
}  // namespace aspen

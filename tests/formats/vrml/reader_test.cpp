#include "formats/vrml/reader.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "formats/aspen_file.h"
#include "stream/http/gzip.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen::vrml {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string signature = "#VRML V2.0 utf8\n";
const std::string triangle =
    "Shape { geometry IndexedFaceSet { coord DEF C Coordinate { point [0 0 0, 1 0 0, 0 1 0] } coordIndex [0 "
    "1 2] } }\n";
const std::string morphing = triangle + R"(
DEF I CoordinateInterpolator { key [0 0.25 1] keyValue [0 0 0 1 0 0 0 1 0, 0 0 4 1 0 0 0 1 0, 0 0 0 1 0 0 0 1 0] }
DEF T TimeSensor { cycleInterval 2 loop TRUE }
ROUTE T.fraction_changed TO I.set_fraction ROUTE I.value_changed TO C.set_point)";

Baked read(const std::string& body, Notes notes = {}) {
  return read_scene(signature + body, "s.wrl", {}, {}, notes);
}

MATCHER_P(IsAt, place, "") { return distance(arg, place) < 1e-5; }

double volume(const Mesh& mesh) {
  double sum = 0;
  const std::uint32_t* corners = mesh.faces.indices.data();
  for (const std::uint32_t size : mesh.faces.sizes) {
    for (std::uint32_t i = 2; i < size; ++i)
      sum +=
          dot(mesh.vertices[corners[0]], cross(mesh.vertices[corners[i - 1]], mesh.vertices[corners[i]])) / 6;
    corners += size;
  }
  return sum;
}

TEST(VrmlReader, AppliesTransformsAndUnfoldsUse) {
  const Mesh mesh = read(
                        "Transform { translation 10 0 0 rotation 0 0 2 1.57079633 center 1 0 0 scale 2 2 2 "
                        "children DEF S " +
                        triangle +
                        "} Transform { scale 3 1 1 scaleOrientation 0 0 1 1.57079633 children USE S }"
                        "Switch { choice USE S }")
                        .mesh;
  EXPECT_THAT(mesh.vertices, ElementsAre(IsAt(Vec3{11, -2, 0}), IsAt(Vec3{11, 0, 0}), IsAt(Vec3{9, -2, 0}),
                                         IsAt(Vec3{}), IsAt(Vec3{1, 0, 0}), IsAt(Vec3{0, 3, 0})));
  EXPECT_EQ(mesh.up, Up::y);
}

TEST(VrmlReader, SolidsFaceOutwardsEvenInAMirror) {
  constexpr double pi = std::numbers::pi;
  for (const auto& [solid, expected] :
       {std::pair{"Box { size 1 2 3 }", 6.0},
        {"Sphere {}", 4 * pi / 3},
        {"Cone {}", 2 * pi / 3},
        {"Cylinder { radius 2 }", 8 * pi},
        {"Extrusion { spine [0 0 0, 3 0 0] }", 12},
        {"ElevationGrid { xDimension 2 zDimension 2 height [3 3 3 3] }", 1}}) {
    for (const int side : {1, -1}) {
      const Mesh mesh =
          read(fmt::format("Transform {{ scale {} 1 1 children Shape {{ geometry {} }} }}", side, solid))
              .mesh;
      EXPECT_NEAR(volume(mesh), expected, 0.03 * expected) << solid;
    }
  }
}

TEST(VrmlReader, CutsAConcaveFaceWithinItsOutline) {
  const Mesh mesh =
      read(
          "Shape { geometry IndexedFaceSet { convex FALSE coordIndex [0 1 2 3] coord Coordinate { point "
          "[0 0 0, 2 1 0, 4 0 0, 2 3 0] } } }")
          .mesh;
  ASSERT_THAT(mesh.faces.sizes, ElementsAre(3, 3));
  const auto at = [&](int corner) { return mesh.vertices[mesh.faces.indices[corner]]; };
  for (const int first : {0, 3})
    EXPECT_DOUBLE_EQ(cross(at(first + 1) - at(first), at(first + 2) - at(first)).z / 2, 2);
}

TEST(VrmlReader, SamplesACoordinateInterpolator) {
  const Recording motion = record(*read(morphing).motion);
  ASSERT_EQ(motion.info.frame_count, 60);
  EXPECT_TRUE(motion.info.loop);
  EXPECT_FLOAT_EQ(motion.frame(15)[0].z, 4);
  EXPECT_FLOAT_EQ(motion.frame(30)[0].z, 8.0F / 3);
}

TEST(VrmlReader, PlaysPrototypesUntilAllCyclesEndTogether) {
  const Recording motion = record(*read(R"(
    PROTO Spinner [ field SFTime period 1 field MFNode parts [] eventIn SFVec3f set_place ] {
      DEF X Transform { children IS parts set_translation IS set_place }
      DEF O OrientationInterpolator { key [0 0.5 1] keyValue [0 0 1 0, 0 0 1 4.71238898, 0 0 1 0] }
      DEF T TimeSensor { cycleInterval IS period loop TRUE }
      ROUTE T.fraction_changed TO O.set_fraction ROUTE O.value_changed TO X.rotation }
    ROUTE P.value_changed TO S.set_place
    DEF S Spinner { period 2 parts )" + triangle +
                                        R"( }
    DEF P PositionInterpolator { key [0 1] keyValue [0 0 0, 0 0 3] } DEF T TimeSensor { cycleInterval 3 loop TRUE }
    ROUTE T.fraction_changed TO P.set_fraction)")
                                       .motion);
  ASSERT_EQ(motion.info.frame_count, 181) << "the shift jumps back, so the clip is no loop";
  // Three quarters of a turn are taken the short way round.
  EXPECT_THAT(to_vec(motion.frame(135)[1]), IsAt(Vec3{std::sqrt(0.5), -std::sqrt(0.5), 1.5}));
}

TEST(VrmlReader, TakesTextAsPeopleSaveIt) {
  std::string wide = "\xFF\xFE", windows = "\xEF\xBB\xBF", mac;
  for (const char letter : signature + morphing) {
    wide += {letter, '\0'};
    windows += letter == '\n' ? "\r\n" : letter == ' ' ? "\u00A0" : std::string(1, letter);
    mac += letter == '\n' ? '\r' : letter;
  }
  ScratchFolder folder;
  for (const auto& path :
       {folder.write("a.WRL", wide), folder.write("b.wrl", windows), folder.write("c.wrz", gzipped(mac)),
        folder.write("d.x3dv", "#X3D V3.3 utf8\nPROFILE Interchange COMPONENT Shape : 1 META \"a\" \"b\"" +
                                   morphing)}) {
    Notes notes;
    EXPECT_EQ(record(*read_source(path, {}, {}, notes).motion).points, record(*read(morphing).motion).points)
        << path;
  }
}

TEST(VrmlReader, KeepsColoursAndTexturesThroughAStreamAndBack) {
  ScratchFolder folder;
  folder.write("bark.png", "\x89PNG pixels");
  const auto scene = folder.write("s.wrl", signature + R"(
    Shape { appearance Appearance { material Material {} texture ImageTexture { url ["gone.png" "bark.png"] }
                                    textureTransform TextureTransform { scale 2 1 } }
            geometry IndexedFaceSet { coord DEF C Coordinate { point [0 0 0, 1 0 0, 0 1 0] } coordIndex [0 1 2]
                                      texCoord TextureCoordinate { point [0 0, 0.25 0.75] } texCoordIndex [1 0 0] } }
    Shape { geometry IndexedFaceSet { coord USE C coordIndex [2 1 0] colorPerVertex FALSE colorIndex 1
                                      color Color { color [0 0 0, 1 0.2 0] } } })");
  Notes notes;
  Source source = read_source(scene, {}, {}, notes);
  EXPECT_EQ(point_count(source), 3) << "the shapes share their Coordinate";
  Decoder decoder;
  feed_whole(encode_source(source, {}, {}).bytes, decoder);
  export_decoded(folder / "out.wrl", decoder, PlantStyle::natural, notes);
  const Appearance look = read_scene(folder / "out.wrl", {}, notes).mesh.appearance;
  EXPECT_THAT(look.uvs[0].at(0), ElementsAre(testing::FloatNear(0.5, 1e-3), testing::FloatNear(0.25, 1e-3)));
  EXPECT_EQ(look.colours.at(3), (Rgba{255, 51, 0, 255}));
  EXPECT_EQ(look.images.at(0).size(), 11);
  EXPECT_THAT(notes, testing::IsEmpty());
}

TEST(VrmlReader, NamesTheLineAndTheCause) {
  std::string deep, doubling = "DEF G0 " + triangle, prototypes = "PROTO P0 [] { Group {} }";
  for (int i = 0; i < 300; ++i) deep += "Group { children ";
  for (int i = 0; i < 40; ++i)
    doubling += fmt::format("DEF G{0} Group {{ children [USE G{1} USE G{1}] }} ", i + 1, i);
  for (int i = 0; i < 40; ++i)
    prototypes += fmt::format("PROTO P{0} [] {{ P{1} {{}} P{1} {{}} #{2:1000}\n}}", i + 1, i, "");
  const std::pair<std::string, std::string> cases[]{
      {"\nGroup { children [", "line 3: the file ends"},
      {"Group { children USE X }", "line 2: USE names 'X'"},
      {"DEF G Group { children USE G }", "'G' is used within itself"},
      {"WorldInfo { title \"a }", "never ends"},
      {"Transform { translation 0,5 1 2 }", "translation takes 3 and has 4"},
      {"Transform { scale 1 1e99 1 }", "'1e99' is not a finite"},
      {"Transform { scale 1 1..2 1 }", "'1..2' is not a number"},
      {triangle + "ROUTE A.b TO C.point", "line 3: a ROUTE names 'A'"},
      {"Shape { geometry IndexedFaceSet { coord Coordinate { point 0 0 0 }\ncoordIndex [0 0 7] } }",
       "line 3: coordIndex names value 7"},
      {triangle +
           "DEF I CoordinateInterpolator { key [0 1] keyValue [0 0 0] } ROUTE I.value_changed TO C.point",
       "2 keys and 1 values"},
      {"Inline { url \"a.wrl\" }", "'Inline' nodes are not read"},
      {deep, "nested over 256 deep"},
      {"PROTO P [] { P {} } P {}", "nested over 256 deep"},
      {doubling, "USE unfolds the scene to over"},
      {prototypes + "P40 {}", "PROTOs expand to over"}};
  for (const auto& bad : cases)
    EXPECT_THAT([&] { read(bad.first); }, testing::ThrowsMessage<Error>(HasSubstr(bad.second)));
  Notes notes;
  EXPECT_THAT([&] { read_scene("#VRML V1.0 ascii\n", "s", {}, {}, notes); },
              testing::ThrowsMessage<Error>(HasSubstr("VRML 1.0")));
}

TEST(VrmlWriter, AMeshPlaysAsItWasEncoded) {
  Baked baked = read(morphing);
  Decoder decoder;
  feed_whole(encode_mesh(baked.mesh, baked.motion.get(), {.motion_tolerance = 1e-3}).bytes, decoder);
  ScratchFolder folder;
  Notes notes;
  export_decoded(folder / "out.wrl", decoder, PlantStyle::natural, notes);
  const Recording written = record(*read_scene(folder / "out.wrl", {}, notes).motion),
                  input = record(*read(morphing).motion);
  ASSERT_EQ(written.points.size(), input.points.size());
  for (std::size_t i = 0; i < input.points.size(); ++i)
    ASSERT_LT(distance(to_vec(written.points[i]), to_vec(input.points[i])), 1.1e-3);
}

/// Bends a plant about its base, more with height.
class Leaning final : public Clip {
 public:
  explicit Leaning(const Plant& plant) : rest_(rest_pose(plant)) {}
  [[nodiscard]] ClipInfo info() const override { return {static_cast<std::uint32_t>(rest_.size()), 20, 20}; }
  void read_frame(std::span<Point> positions) override {
    for (std::size_t i = 0; i < rest_.size(); ++i)
      positions[i] = {rest_[i].x + 0.002F * frame_ * rest_[i].z * rest_[i].z, rest_[i].y, rest_[i].z};
    ++frame_;
  }

 private:
  std::vector<Point> rest_;
  float frame_ = 0;
};

TEST(VrmlWriter, APlantStandsUprightAndItsSpraysFollowTheStream) {
  Skeleton tree;
  tree.axes = {
      {.points = {{0, 0, 0}, {0, 0, 1}, {0, 0, 2}, {0.1, 0, 3}}, .radii = {0.03, 0.02, 0.02, 0.01}},
      {.parent = 0, .attachment = 2, .points = {{0, 0.2, 2.1}, {0, 0.5, 2.2}}, .radii = {0.004, 0.003}}};
  Decoder decoder;
  feed_whole(encode_plant(tree, [](const Plant& plant) { return std::make_unique<Leaning>(plant); },
                          {.motion_tolerance = 0.01})
                 .bytes,
             decoder);
  ScratchFolder folder;
  Notes notes;
  export_decoded(folder / "tree.wrl", decoder, PlantStyle::natural, notes);
  EXPECT_THAT(notes, Contains(HasSubstr("1 branches bend and 1 sprays")));
  const Baked baked = read_scene(folder / "tree.wrl", {}, notes);
  EXPECT_EQ(baked.mesh.appearance.materials.size(), 2);
  const Recording motion = record(*baked.motion);
  ASSERT_EQ(motion.info.frame_count, 20);
  for (const Vec3 tip : {Vec3{0.1 + 0.038 * 9, 3, 0}, Vec3{0.038 * 2.2 * 2.2, 2.2, -0.5}}) {
    double nearest = 1;
    for (const Point point : motion.frame(19)) nearest = std::min(nearest, distance(to_vec(point), tip));
    EXPECT_LT(nearest, 0.03);
  }
}

TEST_F(SharedData, VrmlScenesMove) {
  for (const auto& [name, seconds] : {std::pair{"bot2.wrl", 20}, {"house.wrl", 20}, {"worm_crawl.x3dv", 2}}) {
    Notes notes;
    const Recording motion = record(*read_source(shared_data("vrml") / name, {}, {}, notes).motion);
    EXPECT_EQ(motion.info.frame_count, 30 * seconds + (motion.info.loop ? 0 : 1)) << name;
    EXPECT_FALSE(std::ranges::equal(motion.frame(0), motion.frame(20))) << name;
  }
}

}  // namespace
}  // namespace aspen::vrml

// What the reader refuses, and what it infers. tests/viewer/gltf_test.ts holds its poses to three.js's.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "aspen/authoring/error.h"
#include "formats/gltf/gltf_reader.h"
#include "tests/formats/scratch_folder.h"

namespace aspen {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A square of two unindexed triangles, twice: one node stays, and the other slides 1 m in half a second.
const std::string square = R"({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}],
  "nodes": [{"mesh": 0}, {"mesh": 0, "children": []}],
  "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": 0}]}],
  "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
  "textures": [{"source": 0}], "images": [{"uri": "paint/a%20b.png"}],
  "animations": [{"name": "slide", "samplers": [{"input": 1, "output": 2}],
                  "channels": [{"sampler": 0, "target": {"node": 1, "path": "translation"}}]}],
  "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 6},
                {"bufferView": 0, "byteOffset": 72, "componentType": 5126, "type": "SCALAR", "count": 2},
                {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 2}],
  "bufferViews": [{"buffer": 0, "byteLength": 80}], "buffers": [{"uri": "square.bin", "byteLength": 80}]})";

std::string changed(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

class Gltf : public testing::Test {
 protected:
  Gltf() {
    create_directories(folder / "model/paint");
    write_buffer(0.5);
    folder.write("model/paint/a b.png", "\x89PNG\r\n\x1A\nand so on");
  }

  void write_buffer(float last_key, const char* name = "model/square.bin") {
    const std::array<float, 20> numbers{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 1, 1, 0, 0, 1, 0, 0, last_key};
    folder.write(name, {reinterpret_cast<const char*>(numbers.data()), sizeof numbers});
  }

  Source read(const std::string& text) {
    notes.clear();
    return read_source(folder.write("model/m.gltf", text), {}, options, notes);
  }

  std::string complaint(const std::string& text) {
    try {
      read(text);
    } catch (const Error& error) {
      return error.what();
    }
    return "nothing";
  }

  ScratchFolder folder;
  ReadOptions options;
  Notes notes;
};

TEST_F(Gltf, AWholeNumberMayHaveAPointAndWhatIsNotReadIsNamed) {
  const std::string text = changed(square, R"("byteOffset": 72)", R"("byteOffset": 72.0)");
  EXPECT_EQ(read(changed(text, R"("scenes": [)", R"("cameras": [{}], "scene": 1, "scenes": [{}, )"))
                .motion->info()
                .frame_count,
            16);
  EXPECT_THAT(notes, ElementsAre(HasSubstr("read without its cameras and scenes other than number 2")));
}

TEST_F(Gltf, VerticesShareATrackOnlyIfTheyMoveTogether) {
  const Source moving = read(square);
  const Mesh& mesh = std::get<Mesh>(moving.shape);
  EXPECT_THAT(mesh.faces.indices, ElementsAre(0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7));
  EXPECT_EQ(mesh.up, Up::y);
  EXPECT_EQ(mesh.appearance.parts.size(), 2);
  EXPECT_EQ(mesh.appearance.images.at(0).size(), 17);
  EXPECT_THAT(notes, ElementsAre());
  const Source still = read(changed(square, "animations", "ignored"));
  EXPECT_EQ(point_count(still), 8) << "instances are never welded";
  const std::string twice =
      changed(square, R"("meshes": [)", R"("meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}, )");
  EXPECT_EQ(
      point_count(read(changed(changed(twice, R"("mesh": 0)", R"("mesh": 1)"), "animations", "ignored"))), 4);
  EXPECT_EQ(still.motion, nullptr);
}

TEST_F(Gltf, TheFrameRateHitsTheLastKey) {
  const auto rate_and_frames = [&](float last_key) {
    write_buffer(last_key);
    const ClipInfo info = read(square).motion->info();
    return std::vector<double>{std::round(100 * info.fps) / 100, 1.0 * info.frame_count};
  };
  EXPECT_THAT(rate_and_frames(0.5), ElementsAre(30, 16));
  EXPECT_THAT(rate_and_frames(7.0F / 24), ElementsAre(24, 8));
  EXPECT_THAT(rate_and_frames(0.99), ElementsAre(30.3, 31));
  options.fps = 10;
  EXPECT_THAT(rate_and_frames(0.99), ElementsAre(10, 11));
}

TEST_F(Gltf, OtherFilesComeOnlyFromTheModelsFolder) {
  write_buffer(0.5, "outside.bin");
  create_symlink(folder / "outside.bin", folder / "model/link.bin");
  for (const std::string& uri : {std::string("../outside.bin"), std::string("paint/%2E%2E/../outside.bin"),
                                 std::string("link.bin"), (folder / "outside.bin").string()}) {
    EXPECT_THAT(complaint(changed(square, "square.bin", uri)), HasSubstr("outside its own folder")) << uri;
  }
  EXPECT_THAT(complaint(changed(square, "square.bin", "lost.bin")), HasSubstr("lost.bin"));
  EXPECT_THAT(std::get<Mesh>(read(changed(square, "a%20b", "lost")).shape).appearance.images, ElementsAre());
  EXPECT_THAT(notes, ElementsAre(HasSubstr("lost.png")));
  EXPECT_THROW(read_gltf(std::as_bytes(std::span(square)), folder / "model/m.gltf", {}, notes), Error);
}

TEST_F(Gltf, AnAddressIsAFileNameOrHoldsDataOfAnyType) {
  const auto image_size = [&](const std::string& uri) {
    return std::get<Mesh>(read(changed(square, "paint/a%20b.png", uri)).shape).appearance.images.at(0).size();
  };
  EXPECT_EQ(image_size("paint/a+b.png"), 17);
  folder.write("model/paint/a+b.png", "\x89PNG\r\n\x1A\nplus");
  EXPECT_EQ(image_size("paint/a+b.png"), 12);
  // "RIFF1234WEBPx", with its padding and without.
  EXPECT_EQ(image_size("data:image/webp;base64,UklGRjEyMzRXRUJQeA=="), 13);
  EXPECT_EQ(image_size("data:;base64,UklGRjEyMzRXRUJQeA"), 13);
}

TEST_F(Gltf, AWholeNumberMayHaveAPointAndAMalformedLookIsOnlyNoted) {
  EXPECT_EQ(read(changed(square, "72,", "72.0,")).motion->info().frame_count, 16);
  const Source source = read(
      changed(square, R"("baseColorTexture")", R"("baseColorFactor": [0, 0, "0", 0], "baseColorTexture")"));
  EXPECT_THAT(std::get<Mesh>(source.shape).appearance.materials.at(0).base_colour, ElementsAre(1, 1, 1, 1));
  EXPECT_THAT(
      notes,
      ElementsAre(HasSubstr(
          "materials[0].pbrMetallicRoughness.baseColorFactor[2] should be a number, so it is left out")));
}

TEST_F(Gltf, ARefusalNamesItsCause) {
  const std::vector<std::array<std::string, 3>> cases{
      {R"("scenes")", R"("extensionsRequired": ["EXT_mesh_unheard_of"], "scenes")", "EXT_mesh_unheard_of"},
      {"2.0", "1.0", "only 2 is read"},
      {R"("count": 6)", R"("count": 7)", "accessor 0 (POSITION) runs past"},
      {R"("count": 6)", R"("count": 4000000000)", "more numbers than"},
      {R"("byteLength": 80}])", R"("byteLength": 84}])", "buffer view 0 runs past"},
      {R"("material": 0)", R"("material": 3)", "material 3"},
      {R"("children": [])", R"("children": [1])", "own ancestors"},
      {R"("output": 2)", R"("output": 0)", "need 6 numbers"},
      {R"("children": [])", R"("extras": )" + std::string(100'000, '['), "nests more than 64"},
      {R"("count": 6)", R"("count": 6.5)", "accessors[0].count should be a whole number"},
      {R"("count": 6)", R"("count": -6)", "accessors[0].count should be from 0"},
      {R"("count": 6)", R"("size": 6)", "accessors[0].count should be given"},
      {R"("node": 1)", R"("node": "1")", "animations[0].channels[0].target.node should be a whole number"},
      {R"("children": [])", R"("children": [,])", "line 2, column"},
      {R"(.bin", "byteLength": 80)", R"(.bin", "byteLength": 84)", "buffer 0 is cut off after 80 of its 84"},
      {"square.bin", "data:application/octet-stream;base64,A?AA", "is not base64"},
      {"[0, 1]", "[]", "no mesh"}};
  for (const auto& [from, to, cause] : cases)
    EXPECT_THAT(complaint(changed(square, from, to)),
                testing::AllOf(HasSubstr("m.gltf: "), HasSubstr(cause)));
  EXPECT_THAT(complaint(std::string("glTF\2\0\0\0\xFF\0\0\0\4\0\0\0JSON{}  ", 24)), HasSubstr("cut off"));
  EXPECT_THAT(complaint(""), HasSubstr("the file is empty"));
  options.clip = "jump";
  EXPECT_THAT(complaint(square), HasSubstr("its clips are 1 'slide'"));
  options.clip = "";
  write_buffer(1e9);
  EXPECT_THAT(complaint(square), HasSubstr("over an hour"));
}

TEST_F(Gltf, AnyChangedNumberIsRefusedOrEncodes) {
  std::mt19937 random(1);
  const std::array<const char*, 8> numbers{"-1", "1", "2", "3", "5121", "70", "2147483647", "1e300"};
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string text = square;
    const std::size_t at = text.find_first_of("0123456789", random() % (text.size() - 5));
    text.replace(at, 1, numbers[random() % numbers.size()]);
    try {
      Source source = read(text);
      EXPECT_NO_THROW(encode_source(source, {}, {.effort = 1, .threads = 1})) << text;
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
  EXPECT_LT(refused, 290);
}

TEST_F(Gltf, AnyMatrixAboveAMovingNodeIsKeptThoughItShearsOrMirrors) {
  std::mt19937 random(1);
  const auto any = [&] { return Vec3{random() % 9 - 4.0, random() % 9 - 4.0, random() % 9 - 4.0} / 4; };
  for (int trial = 0; trial < 60; ++trial) {
    const Affine map{any(), trial % 10 == 0 ? Vec3{} : any(), any(), any()};
    std::string numbers;
    for (const float number : columns_of(map))
      numbers += (numbers.empty() ? "" : ",") + std::to_string(number);
    const Source source = read(changed(changed(square, "[0, 1]}]", "[0]}]"), R"([{"mesh": 0},)",
                                       R"([{"children": [1], "matrix": [)" + numbers + "]},"));
    const Recording motion = record(*source.motion);
    // The third vertex is at (1, 1, 0), and ends 1 m further along x.
    ASSERT_LT(distance(to_vec(motion.frame(motion.info.frame_count - 1)[2]), map.point({2, 1, 0})), 1e-5)
        << numbers;
  }
}

}  // namespace
}  // namespace aspen

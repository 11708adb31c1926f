#include "formats/vrml/pack.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <numbers>
#include <numeric>
#include <random>
#include <set>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"
#include "formats/vrml/coded_face_set.h"
#include "formats/vrml/coded_keys.h"
#include "formats/vrml/reader.h"
#include "tests/formats/scratch_folder.h"
#include "tests/shared_data.h"

namespace aspen::vrml {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

const std::string signature = "#VRML V2.0 utf8\n";

std::string packed(const std::string& text, const PackOptions& options = {}) {
  Notes notes;
  return pack(text, "s.wrl", options, notes).text;
}

std::string plain(const std::string& text) {
  Notes notes;
  return unpack(text, "s.wrl", notes);
}

/// Each face as the values at its corners, from the least of the corners that give the same fan.
std::multiset<std::vector<std::vector<std::int64_t>>> faces_of(const CodedFaceSet& set) {
  std::multiset<std::vector<std::vector<std::int64_t>>> faces;
  for (std::size_t face = 0, first = 0; face < set.sizes.size(); first += set.sizes[face++]) {
    std::vector<std::vector<std::int64_t>> corners(set.sizes[face]);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      for (const auto& layer : set.layers) {
        if (!layer) continue;
        const std::uint32_t index = layer->binding.indices[layer->binding.per_face ? face : first + i];
        if (layer->keeps_order) corners[i].push_back(index);
        for (std::size_t axis = 0; layer->values && axis < layer->values->width; ++axis)
          corners[i].push_back(layer->values->steps[index * layer->values->width + axis]);
      }
    }
    auto least = corners;
    for (std::size_t turn = 0; turn < 3 && corners.size() <= 4; ++turn) {
      std::rotate(corners.begin(), corners.end() - 2, corners.end());
      least = std::min(least, corners);
    }
    faces.insert(least);
  }
  return faces;
}

/// Random polygons over few vertices, which are seldom manifold, with every kind of layer.
CodedFaceSet random_face_set(std::mt19937& dice) {
  CodedFaceSet set;
  set.sizes.resize(1 + dice() % 40);
  for (std::uint32_t& size : set.sizes) size = 3 + dice() % 2 * (dice() % 4);
  for (std::size_t i = 0; i < properties.size(); ++i) {
    if (i > 0 && dice() % 3 == 0) continue;
    const std::size_t count = 1 + dice() % 20;
    Layer layer{{.per_face = i > 1 && dice() % 2 == 0}, Quantised{properties[i].width}, dice() % 2 == 0};
    layer.binding.indices.resize(layer.binding.per_face ? set.sizes.size()
                                                        : std::reduce(set.sizes.begin(), set.sizes.end()));
    for (std::uint32_t& index : layer.binding.indices) index = dice() % count;
    const std::int64_t spread = 1 << dice() % 26;
    for (std::size_t j = 0; j < count * properties[i].width; ++j)
      layer.values->steps.push_back(static_cast<std::int64_t>(dice() % (2 * spread)) - spread);
    if (layer.keeps_order && dice() % 2 == 0) layer.values.reset();
    set.layers[i] = layer;
  }
  return set;
}

TEST(CodedFaceSet, AnyFacesComeBack) {
  for (unsigned seed = 0; seed < 400; ++seed) {
    std::mt19937 dice(seed);
    const CodedFaceSet set = random_face_set(dice);
    std::size_t allowance = most_added_values;
    ASSERT_EQ(faces_of(decode_face_set(encode_face_set(set, allowance), allowance)), faces_of(set)) << seed;
  }
}

TEST(CodedFaceSet, AShuffledTorusTakesUnderABitATriangle) {
  constexpr std::uint32_t side = 40;
  std::vector<std::array<std::uint32_t, 3>> triangles;
  const auto at = [](std::uint32_t x, std::uint32_t y) { return x % side + y % side * side; };
  for (std::uint32_t i = 0; i < side * side; ++i) {
    const std::uint32_t x = i % side, y = i / side;
    triangles.push_back({at(x, y), at(x + 1, y), at(x + 1, y + 1)});
    triangles.push_back({at(x, y), at(x + 1, y + 1), at(x, y + 1)});
  }
  std::shuffle(triangles.begin(), triangles.end(), std::mt19937(1));
  CodedFaceSet set{std::vector<std::uint32_t>(triangles.size(), 3),
                   {Layer{{}, Quantised{.steps = std::vector<std::int64_t>(3 * side * side)}}}};
  for (const auto& corners : triangles)
    set.layers[0]->binding.indices.insert(set.layers[0]->binding.indices.end(), corners.begin(),
                                          corners.end());
  std::size_t allowance = most_added_values;
  EXPECT_LT(6 * encode_face_set(set, allowance).size(), triangles.size());
}

TEST(CodedFaceSet, AnyDigitsAreRefusedOrGiveSoundIndices) {
  std::mt19937 dice(1);
  int refused = 0;
  for (int round = 0; round < 3000; ++round) {
    Bytes bytes(dice() % 80);
    for (std::byte& byte : bytes) byte = static_cast<std::byte>(dice());
    std::size_t allowance = 100'000;
    try {
      for (const auto& layer : decode_face_set(code_of_bytes(bytes), allowance).layers) {
        for (std::size_t i = 0; layer && layer->values && i < layer->binding.indices.size(); ++i)
          ASSERT_LT(layer->binding.indices[i], layer->values->count());
      }
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
}

TEST(CodedKeys, KeysComeBackExactlyAndFrameNumbersAreFound) {
  Keyframes frames, uneven{{0, 0.199029, 0.199029, 0.7589, 1}, std::vector<double>(15)};
  for (int frame = 0; frame <= 160; ++frame) frames.keys.push_back(std::floor(frame * 1e4 / 160 + 0.5) / 1e4);
  frames.values.resize(3 * frames.keys.size());
  std::size_t allowance = most_added_values;
  for (const Keyframes& given : {frames, uneven}) {
    const std::string code = encode_positions(given, 1e-3).value();
    EXPECT_EQ(decode_positions(code, allowance).keys, given.keys);
    EXPECT_LT(code.size(), 40);
  }
}

/// Nested Transforms with every field animated by chance, shared subtrees, and single pentagons as shapes.
class RandomScene {
 public:
  explicit RandomScene(unsigned seed) : dice_(seed) {}

  std::string text() {
    const std::string root = node(1 + static_cast<int>(dice_() % 4));
    return signature + "DEF Clock TimeSensor {} DEF Root Transform { children " + root + "}\n" + wiring_ +
           drive("Root.rotation", "Orientation", 4, 3);
  }

 private:
  std::string numbers(int count, double size) {
    std::string text;
    while (count-- > 0)
      text += fmt::format("{:.7g} ", size * (static_cast<double>(dice_()) / std::mt19937::max() * 2 - 1));
    return text;
  }

  std::string drive(const std::string& target, const char* type, int width, double size) {
    return fmt::format(
        "DEF I{0} {1}Interpolator {{ key [0 0.37 1] keyValue [{2}] }} ROUTE Clock.fraction_changed TO "
        "I{0}.set_fraction ROUTE I{0}.value_changed TO {3}\n",
        ++names_, type, numbers(3 * width, size), target);
  }

  std::string node(int depth) {
    if (!finished_.empty() && dice_() % 4 == 0) return "USE " + finished_[dice_() % finished_.size()] + " ";
    const std::string name = fmt::format("N{}", ++names_);
    const double size = std::pow(10, static_cast<int>(dice_() % 3) - 1);
    if (depth == 0) {
      if (dice_() % 8 == 0) wiring_ += drive(name + ".point", "Coordinate", 15, size);
      return fmt::format(
          "Shape {{ geometry IndexedFaceSet {{ coordIndex [0 1 2 3 4] coord DEF {} Coordinate {{ point [{}] "
          "}} }} }}\n",
          name, numbers(15, size));
    }
    std::string text = "DEF " + name + " Transform { ";
    for (const std::string field : {"translation", "center", "scale", "rotation", "scaleOrientation"}) {
      const bool turns = field.ends_with("tation");
      const double range = turns ? 3 : field == "scale" ? 4 : size;
      if (dice_() % 2 == 0) text += field + " " + numbers(turns ? 4 : 3, range);
      if (dice_() % 3 == 0)
        wiring_ += drive(fmt::format("{}.{}", name, field), turns ? "Orientation" : "Position", turns ? 4 : 3,
                         range);
    }
    text += "children [" + node(depth - 1);
    text += node(depth - 1) + "] }\n";
    finished_.push_back(name);
    return text;
  }

  std::mt19937 dice_;
  int names_ = 0;
  std::string wiring_;
  std::vector<std::string> finished_;
};

TEST(VrmlPack, NoVertexEverStraysBeyondTheToleranceInWorldSpace) {
  double worst = 0;
  for (unsigned seed = 0; seed < 150; ++seed) {
    const std::string scene = RandomScene(seed).text();
    const double tolerance = seed % 2 == 0 ? 0.05 : 0.005;
    Notes notes;
    const std::string small = pack(scene, "s", {tolerance}, notes).text;
    ASSERT_THAT(small, HasSubstr(" CodedOrientationInterpolator { code")) << seed;
    const Baked before = read_scene(scene, "s", {}, {.fps = 100}, notes),
                after = read_scene(small, "s", {}, {.fps = 100}, notes);
    const Recording wanted = record(*before.motion), got = record(*after.motion);
    ASSERT_EQ(got.points.size(), wanted.points.size());
    for (std::uint32_t frame = 0; frame < wanted.info.frame_count; ++frame) {
      for (std::size_t i = 0; i < before.mesh.faces.indices.size(); ++i) {
        const Point a = wanted.frame(frame)[before.mesh.faces.indices[i]],
                    b = got.frame(frame)[after.mesh.faces.indices[i]];
        worst = std::max(worst, distance(to_vec(a), to_vec(b)) / tolerance);
      }
    }
    ASSERT_LE(worst, 1) << seed;
  }
  EXPECT_GT(worst, 0.3) << "the plan wastes precision";
}

TEST(VrmlPack, KeepsTheWayRoundNearHalfATurn) {
  const Keyframes frames{{0, 0.5, 1}, {0, 1, 0, 0, 0, 1, 0, 3.1415, 0, 1, 0, 6.2832}};
  std::size_t allowance = most_added_values;
  const Keyframes back = decode_orientations(encode_orientations(frames, 0.017).value(), allowance);
  EXPECT_LT(back.values[7], std::numbers::pi);
  EXPECT_GT(back.values[11] - back.values[7], std::numbers::pi);
}

const std::string square =
    "geometry IndexedFaceSet { solid FALSE coord DEF C Coordinate {point [0 0 0, 1 0 0, 1.0004 1 0, 0 1 0]} "
    "# kept\r\ncoordIndex [0 1 2 3 -1 -1 2 3]} ";

TEST(VrmlPack, OtherBytesPassThrough) {
  const std::string head = "\xEF\xBB\xBF#X3D V3.0 utf8\r\nPROFILE Interchange";
  const std::string middle =
      "\r\n# caf\xE9\r\nWorldInfo{title \"a \\\" } IndexedFaceSet {\"}\tOddity { x [ 1.50,2 ] }\rShape { ";
  const std::string tail = "}\r\n# the end";
  const std::string small = packed(head + middle + square + tail, {0.01});
  EXPECT_THAT(small,
              testing::AllOf(testing::StartsWith(head + "\nCOMPONENT Scripting:1"),
                             HasSubstr(middle + "geometry CodedIndexedFaceSet"), testing::EndsWith(tail)));
  EXPECT_EQ(plain(small),
            head + middle +
                "geometry IndexedFaceSet { coordIndex [0 1 2 3 -1] solid FALSE coord DEF C Coordinate "
                "{ point [0 0 0, 1 0 0, 1 1 0, 0 1 0]} # kept\r\n} " +
                tail);
}

TEST(VrmlPack, MendsSlipsThatBrowsersRefuse) {
  Notes notes;
  EXPECT_EQ(pack(signature + "Group { DEF A DEF A Shape {} }", "s", {}, notes).text,
            signature + "Group { children  DEF A Shape {} }");
  EXPECT_THAT(notes, Contains(HasSubstr("line 2: mended")));
}

TEST(VrmlPack, KeepsExactWhatAScriptMayMagnify) {
  Notes notes;
  const std::string scene = signature + "DEF X Transform { children Shape { " + square + R"(} }
    DEF P PositionInterpolator { key [0 1] keyValue [0 0 0, 1 2 3.00071] }
    DEF S Script { eventOut SFVec3f size eventIn SFVec3f place url "javascript:" }
    ROUTE S.size TO X.scale ROUTE P.value_changed TO S.place
    Shape { geometry IndexedFaceSet { coord Coordinate { point 0 0 0 } coordIndex [0 1 2] } })";
  const std::string back = plain(pack(scene, "s.wrl", {0.1}, notes).text);
  EXPECT_THAT(back, testing::AllOf(HasSubstr("1.0004 1 0"), HasSubstr("3.00071"),
                                   HasSubstr("{ point 0 0 0 } coordIndex [0 1 2]")));
  EXPECT_THAT(notes, Contains(HasSubstr("line 7: a node is left plain")));
}

TEST(VrmlPack, SaysThatACodedMorphNeedsUnpacking) {
  const std::string scene = signature + "DEF I CoordinateInterpolator { key [0 1] keyValue [0 0 0, 1 1 1] }";
  Notes notes;
  EXPECT_THAT(pack(scene, "s", {}, notes).text, Not(HasSubstr("keyValue")));
  EXPECT_THAT(notes, Contains(HasSubstr("--plain-morphs")));
  EXPECT_EQ(packed(scene, {.plain_morphs = true}), scene);
}

TEST(VrmlPack, RefusesAChangedLetterAndANewerVersion) {
  const std::string small = packed(signature + "Shape { " + square + "}");
  const std::size_t version = small.rfind("code \"") + 6;
  for (std::size_t at = version; small[at] != '"'; ++at) {
    std::string changed = small;
    changed[at] = at == version ? '2' : small[at] == 'a' ? 'b' : 'a';
    EXPECT_THAT([&] { plain(changed); },
                testing::ThrowsMessage<Error>(HasSubstr(
                    at == version ? "version '2'" : "line 3: CodedIndexedFaceSet: its code is damaged")));
  }
}

TEST_F(SharedData, VrmlScenesPackWhole) {
  for (const auto& [name, nodes] : {std::pair{"bot2.wrl", 44}, {"house.wrl", 43}, {"worm_crawl.x3dv", 2}}) {
    Notes notes;
    const std::string scene = contents(shared_data("vrml") / name);
    const Packed small = pack(scene, name, {}, notes);
    EXPECT_EQ(small.coded_nodes, nodes);
    const Mesh before = read_scene(scene, name, {}, {}, notes).mesh,
               after = read_scene(small.text, name, {}, {}, notes).mesh;
    EXPECT_EQ(after.faces.indices.size(), before.faces.indices.size());
    for (std::size_t i = 0; i < before.vertices.size(); i += 5) {
      ASSERT_TRUE(std::ranges::any_of(after.vertices, [&](Vec3 other) {
        return distance(before.vertices[i], other) <= small.tolerance;
      }));
    }
  }
}

}  // namespace
}  // namespace aspen::vrml

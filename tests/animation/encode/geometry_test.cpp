// The mesh coder of version 2, through the encoder and the decoder.

#include <gtest/gtest.h>
#include <zlib.h>

#include <numbers>
#include <numeric>
#include <random>
#include <set>

#include "codec/container/chunk.h"
#include "formats/aspen_file.h"
#include "tests/animation/kit/random_rig.h"
#include "tests/animation/kit/streams.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

const EncodeOptions any_order{
    .shape_tolerance = 0.002, .keeps_face_order = false, .keeps_vertex_order = false};

Mesh decoded(const Encoded& encoded) {
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  return decoder.mesh();
}

std::size_t bytes_in(const Encoded& encoded, SectionId id) {
  std::size_t sum = 0;
  for (const auto chunk : chunks_of(encoded.bytes))
    sum += parse_chunk(chunk).chunk.section == id ? chunk.size() : 0;
  return sum;
}

double degrees_between(Vec3 a, Vec3 b) {
  return std::acos(std::min(dot(a, b), 1.0)) * 180 / std::numbers::pi;
}

/// Triangles over a bumpy square, with every `flip`th quad cut the other way.
Mesh terrain(std::uint32_t side, std::uint32_t flip = UINT32_MAX) {
  Mesh mesh;
  for (std::uint32_t i = 0; i < side * side; ++i) {
    const std::uint32_t column = i % side, row = i / side;
    mesh.vertices.push_back({0.1 * column, 0.1 * row, 0.2 * std::sin(0.2 * column) * std::cos(0.3 * row)});
    if (column == 0 || row == 0) continue;
    const std::uint32_t a = i - side - 1, b = i - side, c = i, d = i - 1;
    const Numbers corners =
        i * 2654435761U / 7 % flip == 0 ? Numbers{a, b, d, b, c, d} : Numbers{a, b, c, a, c, d};
    mesh.faces.indices.insert(mesh.faces.indices.end(), corners.begin(), corners.end());
  }
  mesh.faces.sizes.assign(mesh.faces.indices.size() / 3, 3);
  return mesh;
}

std::span<std::array<std::uint32_t, 3>> triangles_of(Mesh& mesh) {
  return {reinterpret_cast<std::array<std::uint32_t, 3>*>(mesh.faces.indices.data()),
          mesh.faces.sizes.size()};
}

/// Polygons on few vertices, so that edges have many faces. Some are repeated, turned over, or have under
/// three corners.
Mesh soup(unsigned seed) {
  std::mt19937 random(seed);
  Mesh mesh = seed % 4 == 0 ? terrain(6, 2) : random_mesh(seed, 5 + seed % 30);
  for (Numbers face; mesh.faces.sizes.size() < 90;) {
    if (random() % 4 == 0) {
      std::ranges::reverse(face);
    } else if (random() % 8 != 0) {
      face.resize(random() % 3 == 0 ? random() % 7 : 3);
      for (std::uint32_t& vertex : face) vertex = random() % (mesh.vertices.size() - 1);
    }
    mesh.faces.sizes.push_back(face.size());
    mesh.faces.indices.insert(mesh.faces.indices.end(), face.begin(), face.end());
  }
  return painted(mesh, seed);
}

/// Each face as its part, and its corners' vertices and colours. A triangle may start anywhere.
std::multiset<std::vector<std::uint64_t>> faces_of(const Mesh& mesh, const Numbers& sources) {
  std::multiset<std::vector<std::uint64_t>> faces;
  std::size_t corner = 0, index = 0;
  for (const Part& part : mesh.appearance.parts) {
    for (const std::size_t end = index + part.face_count; index < end; ++index) {
      std::vector<std::uint64_t> face;
      for (std::uint32_t i = 0; i < mesh.faces.sizes[index]; ++i, ++corner)
        face.push_back(std::uint64_t{sources[mesh.faces.indices[corner]]} << 32 |
                       std::bit_cast<std::uint32_t>(mesh.appearance.colours[corner]));
      for (std::vector turned = face; face.size() == 3 && turned.size() < 6;
           turned.push_back(turned[turned.size() - 3]))
        face = std::min(face, {turned.end() - 3, turned.end()});
      face.push_back(&part - mesh.appearance.parts.data());
      faces.insert(face);
    }
  }
  return faces;
}

TEST(Geometry, AnySoupOfPolygonsComesBackInWhateverOrderIsKept) {
  for (unsigned seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    const Mesh mesh = soup(seed);
    const EncodeOptions options{
        .shape_tolerance = 0.002, .keeps_face_order = seed % 3 == 0, .keeps_vertex_order = seed % 5 < 2};
    const Encoded encoded = encode_mesh(mesh, nullptr, options);
    const Mesh back = decoded(encoded);
    Numbers own(mesh.vertices.size());
    std::iota(own.begin(), own.end(), 0);
    ASSERT_TRUE(std::ranges::is_permutation(encoded.sources, own));
    ASSERT_EQ(faces_of(back, encoded.sources), faces_of(mesh, own));
    ASSERT_TRUE(!options.keeps_vertex_order || encoded.sources == own);
    ASSERT_TRUE(encoded.has_face_order || !options.keeps_face_order);
    const auto is_same = [&](std::uint32_t ours, std::uint32_t theirs) {
      return encoded.sources[ours] == theirs;
    };
    ASSERT_TRUE(!encoded.has_face_order ||
                std::ranges::equal(back.faces.indices, mesh.faces.indices, is_same));
    ASSERT_TRUE(std::ranges::equal(back.lines.indices, mesh.lines.indices, is_same));
    for (std::size_t i = 0; i < own.size(); ++i)
      ASSERT_LE(distance(back.vertices[i], mesh.vertices[encoded.sources[i]]), 0.002);
  }
}

TEST(Geometry, FacesCostTheSameInAnyOrderAndUnderThreeBitsEach) {
  const Mesh mesh = terrain(40, 2);
  Mesh shuffled = mesh;
  const std::span triangles = triangles_of(shuffled);
  std::mt19937 random(1);
  std::ranges::shuffle(triangles, random);
  for (auto& triangle : triangles)
    std::rotate(triangle.begin(), triangle.begin() + random() % 3, triangle.end());
  const Encoded encoded = encode_mesh(mesh, nullptr, any_order);
  EXPECT_EQ(encode_mesh(shuffled, nullptr, any_order).bytes, encoded.bytes);
  EXPECT_LT(8 * bytes_in(encoded, {SectionKind::connectivity}), 3 * triangles.size());
  // A regular mesh's own orders cost next to nothing.
  EXPECT_LT(8 * bytes_in(encode_mesh(terrain(40), nullptr, {}), {SectionKind::connectivity}),
            triangles.size() / 2);
}

TEST(Geometry, TheOrderOfFacesIsKeptUnaskedOnlyWhereItIsCheap) {
  const EncodeOptions options{.keeps_face_order = false};
  Mesh mesh = terrain(40);
  const Encoded in_rows = encode_mesh(mesh, nullptr, options);
  EXPECT_TRUE(in_rows.has_face_order);
  EXPECT_EQ(decoded(in_rows).faces, mesh.faces);
  std::ranges::shuffle(triangles_of(mesh), std::mt19937(1));
  const Encoded shuffled = encode_mesh(mesh, nullptr, options);
  EXPECT_FALSE(shuffled.has_face_order);
  EXPECT_LE(shuffled.bytes.size(), in_rows.bytes.size());
}

TEST(Geometry, ACopyOfACardCostsItsPlaceAndNoMore) {
  constexpr std::size_t cards = 600;
  const Mesh mesh = foliage(1, cards);
  const Encoded encoded = encode_mesh(mesh, nullptr, any_order);
  // Seven numbers of under ten bits, where its vertices would take eighteen.
  EXPECT_LT(8 * bytes_in(encoded, {SectionKind::vertices}), 70 * cards);
  EXPECT_LT(bytes_in(encoded, {SectionKind::connectivity}) + bytes_in(encoded, {SectionKind::corners, 2}),
            100U);
  const Mesh back = decoded(encoded);
  for (std::size_t i = 0; i < back.vertices.size(); ++i)
    ASSERT_LE(distance(back.vertices[i], mesh.vertices[encoded.sources[i]]), 0.002);
}

TEST(Geometry, InstancesOfAPartCostAFewBytesEach) {
  const Mesh tree = foliage(2, 100);
  Mesh grove;
  grove.appearance.materials.resize(1);
  const auto size_with = [&](std::size_t count) {
    for (auto i = static_cast<double>(grove.appearance.parts.size()); grove.appearance.parts.size() < count;
         ++i) {
      const Affine map = Affine::of({3 * i, 5 * std::sin(i), 0}, unit({{0, 0, std::sin(i)}, std::cos(i)}),
                                    {1, 1, 1 + 0.1 * std::sin(2 * i)});
      for (const std::uint32_t index : tree.faces.indices)
        grove.faces.indices.push_back(index + grove.vertices.size());
      for (const Vec3 vertex : tree.vertices) grove.vertices.push_back(map.point(vertex));
      for (const Point normal : tree.appearance.normals)
        grove.appearance.normals.push_back(to_point(normalized(map.normal(to_vec(normal)))));
      grove.faces.sizes.resize(grove.faces.indices.size() / 4, 4);
      grove.appearance.parts.push_back({"tree", 0, static_cast<std::uint32_t>(tree.faces.sizes.size())});
    }
    const Encoded encoded = encode_mesh(grove, nullptr, any_order);
    EXPECT_LE(encoded.shape_error, 0.002);
    return encoded.bytes.size();
  };
  const std::size_t few = size_with(5);
  EXPECT_LT(size_with(45), few + 40 * 50);
}

TEST(Geometry, AMirroredHalfWithTheSameTextureCostsLittle) {
  std::mt19937 random(1);
  Mesh half = terrain(30, 2);
  for (Vec3& vertex : half.vertices)
    vertex += Vec3{1, 0, 0} + Vec3{1.0 * (random() % 9), 1.0 * (random() % 9), 1.0 * (random() % 9)} / 200;
  for (const std::uint32_t vertex : half.faces.indices)
    half.appearance.uvs[0].push_back(
        {static_cast<float>(vertex * vertex % 101) / 101, static_cast<float>(half.vertices[vertex].y)});
  Mesh whole = half;
  // In reverse, so that the traversal does not find it as a twin.
  for (std::size_t vertex = half.vertices.size(); vertex-- > 0;) {
    const Vec3 at = half.vertices[vertex];
    whole.vertices.push_back({-at.x, at.y, at.z});
  }
  for (std::size_t corner = half.faces.indices.size(); corner-- > 0;) {
    whole.faces.indices.push_back(whole.vertices.size() - 1 - half.faces.indices[corner]);
    whole.appearance.uvs[0].push_back(half.appearance.uvs[0][corner]);
  }
  whole.faces.sizes.resize(2 * half.faces.sizes.size(), 3);
  const Encoded one = encode_mesh(half, nullptr, any_order), both = encode_mesh(whole, nullptr, any_order);
  for (const SectionId id : {SectionId{SectionKind::vertices}, SectionId{SectionKind::corners, 2}})
    EXPECT_LT(bytes_in(both, id), 1.25 * bytes_in(one, id));
}

TEST(Geometry, GzipFindsNothingLeftToSave) {
  for (const Mesh& mesh : {foliage(3, 2000), painted(terrain(90, 3), 1)}) {
    const Bytes file = encode_mesh(mesh, nullptr, any_order).bytes;
    std::vector<Bytef> packed(2 * file.size());
    uLongf size = packed.size();
    ASSERT_EQ(compress2(packed.data(), &size, reinterpret_cast<const Bytef*>(file.data()), file.size(), 9),
              Z_OK);
    EXPECT_GT(size, 0.98 * file.size());
  }
}

TEST(Geometry, AuthoredNormalsSurviveAndTurnWithTheirFaces) {
  const Mesh mesh = foliage(4, 150);
  const Encoded encoded = encode_mesh(mesh, nullptr, any_order);
  const Mesh back = decoded(encoded);
  const Surface surface = surface_of(back);
  const Quaternion turn = unit({{1, 2, 3}, 1});
  std::vector<Point> pose;
  for (const Vec3 vertex : back.vertices) pose.push_back(to_point(rotated(vertex, turn)));
  const std::vector<Point> normals = normals_of(surface, pose);
  ASSERT_EQ(normals.size(), mesh.vertices.size());
  for (std::size_t i = 0; i < normals.size(); ++i)
    ASSERT_LT(degrees_between(to_vec(normals[i]),
                              rotated(normalized(mesh.vertices[encoded.sources[surface.tracks[i]]]), turn)),
              4)
        << i;
}

TEST(Geometry, NormalsThatTheFacesGiveAreNotSent) {
  Mesh mesh = terrain(20);
  const Surface surface = surface_of(mesh);
  const std::vector<Point> found = normals_of(surface, points_of(mesh.vertices));
  for (const std::uint32_t vertex : surface.triangles) mesh.appearance.normals.push_back(found[vertex]);
  EXPECT_TRUE(decoded(encode_mesh(mesh, nullptr, {.shape_tolerance = 0.0005})).appearance.normals.empty());
  mesh.appearance.normals[0] = {1, 0, 0};
  EXPECT_GT(decoded(encode_mesh(mesh, nullptr, {.shape_tolerance = 0.0005})).appearance.normals.at(0).x,
            0.99);
}

TEST(Geometry, ACostlySecondSetOfCoordinatesGoesOnlyIfNoMaterialUsesIt) {
  Mesh mesh = terrain(30);
  std::mt19937 random(1);
  for (std::size_t i = 0; i < mesh.faces.indices.size(); ++i)
    mesh.appearance.uvs[1].push_back(
        {static_cast<float>(random() % 999) / 999, static_cast<float>(random() % 999) / 999});
  const auto keeps = [&](const EncodeOptions& options) {
    const Encoded encoded = encode_mesh(mesh, nullptr, options);
    EXPECT_EQ(encoded.unused_uv_bytes > 0, decoded(encoded).appearance.uvs[1].empty());
    return encoded.unused_uv_bytes == 0;
  };
  EXPECT_TRUE(keeps({}));
  EXPECT_FALSE(keeps({.keeps_unused_uvs = false}));
  mesh.appearance.materials.emplace_back().textures[Material::occlusion_map].uv_set = 1;
  EXPECT_TRUE(keeps({.keeps_unused_uvs = false}));
}

}  // namespace
}  // namespace aspen

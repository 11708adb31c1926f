#pragma once

// Plants and meshes at rest, and the triangles that draw them. Link aspen::runtime.
//
// A track is a point that moves: a control point of a plant, or a vertex of a mesh. A pose is a Point for
// each track. The functions here take time in proportion to what they are given or return, and keep no state.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "aspen/types.h"

namespace aspen {

enum class LeafShape : std::uint8_t { none, broad, narrow, needle };

/// Red, green and blue in sRGB.
using Colour = std::array<std::uint8_t, 3>;

/// What a plant's geometry does not say: its foliage, its colours and its wood.
/// Leaves are not stored one by one. They stand on every length of branch no thicker than `twig_radius`,
/// where the simulation gives them drag and a renderer draws them.
struct Species {
  LeafShape leaf_shape = LeafShape::broad;
  float leaf_length = 0.11F;    ///< Metres.
  float leaves_per_metre = 40;  ///< Along a twig.
  float twig_radius = 0.006F;   ///< Metres.
  Colour leaf_colour{86, 125, 48};
  Colour bark_colour{112, 98, 82};
  float stiffness = 8e9F;  ///< Young's modulus of the green wood, in pascals.
  float density = 850;     ///< Of the green wood, in kg/m³.

  bool operator==(const Species&) const = default;
};

/// Stands for the first control point of a borne branch, which lies on its parent and so needs no track.
inline constexpr std::uint32_t no_track = UINT32_MAX;

/// A corner of a radius profile, which is linear between its knots.
struct RadiusKnot {
  double parameter = 0;
  double radius = 0;
};

/// A chain of Bézier pieces. Its parameter runs from 0 to the number of pieces, one unit a piece.
struct Branch {
  std::int32_t parent = -1;  ///< An earlier branch, or -1 for the trunk.
  double attachment = 0;     ///< The parameter on the parent at which this branch starts.
  /// Of each piece: 1, 2 or 3.
  std::vector<std::uint8_t> degrees;
  /// The control points at rest: the start, then `degree` more for each piece.
  std::vector<Vec3> points;
  /// The track that moves each control point. A borne branch has `no_track` first.
  std::vector<std::uint32_t> tracks;
  /// At least one knot, by rising parameter. The radius is constant beyond the first and the last.
  std::vector<RadiusKnot> radii;
};

/// A ball of foliage, which stands in for twigs that have not arrived.
struct Tuft {
  Vec3 centre;
  double radius = 0;
  double leaves = 0;  ///< How many it holds in the whole plant. Needles count by the spray.
};

/// So many tracks in a row are borne by the wood around the track `bearer`.
struct BorneTracks {
  std::uint32_t count = 0, bearer = 0;
};

/// A tree of branches, relative to its stream's origin. Parents come before their children.
struct Plant {
  std::vector<Branch> branches;
  /// Of the whole plant, even while some branches have yet to arrive.
  std::uint32_t track_count = 0;
  Species species;
  Up up = Up::z;

  // A decoder has these early in a large plant. They say where the rest of it will be.

  /// The first so many branches are its limbs. The tufts have the foliage of all others.
  std::uint32_t limb_count = 0;
  std::vector<Tuft> tufts;
  std::vector<BorneTracks> borne;  ///< From track 0 on.
};

/// A point of a curve as a weighted sum of `count` control points, from index `first`.
struct Blend {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  std::array<double, 4> weights{};
};

/// The Bernstein weights of one piece at `t` from 0 to 1.
std::array<double, 4> bernstein(int degree, double t);

/// The control points that make the curve at `parameter`, which is clamped to the curve.
Blend blend_at(std::span<const std::uint8_t> degrees, double parameter);

/// The point at `parameter` of the curve with these control points.
Vec3 point_at(std::span<const std::uint8_t> degrees, std::span<const Vec3> points, double parameter);

inline Vec3 point_at(const Branch& branch, double parameter) {
  return point_at(branch.degrees, branch.points, parameter);
}

double radius_at(const Branch& branch, double parameter);

/// Rising parameters whose polyline stays within `flatness` of the curve. They include every piece's
/// ends and every radius knot.
std::vector<double> flatten(const Branch& branch, double flatness);

/// Each track's place at rest. Tracks of branches that have not arrived lie on the wood that bears them.
std::vector<Point> rest_pose(const Plant& plant);

/// Moves the control points to `pose`, and each borne branch's start onto its moved parent. `pose` has
/// the plant's `track_count` points.
void apply_pose(Plant& plant, std::span<const Point> pose);

/// Texture coordinates. (0, 0) is the image's top left corner, and (1, 1) its bottom right.
using Uv = std::array<float, 2>;

/// Red, green and blue in sRGB, then opacity.
using Rgba = std::array<std::uint8_t, 4>;

/// A PNG, JPEG or WebP file, byte for byte.
using Image = std::vector<std::byte>;

inline constexpr std::size_t uv_set_count = 2;

enum class Wrap : std::uint8_t { repeat, clamp, mirror };

/// How a material uses an image.
struct Texture {
  static constexpr std::int32_t no_image = -1;

  std::int32_t image = no_image;
  std::uint8_t uv_set = 0;
  std::array<Wrap, 2> wrap{};
  bool nearest = false;  ///< Magnified texels stay square.
  float strength = 1;    ///< Of a normal or an occlusion texture.
  /// Coordinates are scaled, turned by `rotation` radians and then offset, as in KHR_texture_transform.
  Uv offset{0, 0}, scale{1, 1};
  float rotation = 0;

  bool operator==(const Texture&) const = default;
};

enum class AlphaMode : std::uint8_t { opaque, mask, blend };

/// Colours are linear. Each factor multiplies its texture, if it has one.
struct Material {
  enum Slot : std::uint8_t {
    base_colour_map,
    metal_rough_map,
    normal_map,
    occlusion_map,
    emission_map,
    slots
  };

  std::string name;
  std::array<float, 4> base_colour{1, 1, 1, 1};  ///< The last is opacity.
  std::array<float, 3> emission{};
  float metallic = 0;
  float roughness = 1;
  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5;  ///< A mask hides what is less opaque.
  bool double_sided = false;
  bool unlit = false;
  std::array<Texture, slots> textures{};

  bool operator==(const Material&) const = default;
};

/// The next so many of a mesh's faces and lines, which share a material.
struct Part {
  std::string name;
  std::uint32_t material = 0;
  std::uint32_t face_count = 0;
  std::uint32_t line_count = 0;

  bool operator==(const Part&) const = default;
};

/// Every member may be empty.
struct Appearance {
  /// In order, they hold all faces and lines.
  std::vector<Part> parts;
  std::vector<Material> materials;
  /// In a decoder, an image is empty until all of it has arrived.
  std::vector<Image> images;

  // These have a value for each corner of each face, in the order of `Mesh::faces.indices`. So a seam or
  // a sharp edge needs no second vertex, and costs no second track.

  /// Those corners of one vertex that have the same number share a normal, which a renderer finds anew for
  /// each pose. Without numbers all is smooth. Each face's own index makes it flat.
  std::vector<std::uint32_t> smoothing;
  std::vector<Rgba> colours;  ///< They multiply the base colour.
  std::array<std::vector<Uv>, uv_set_count> uvs;
  /// Unit normals at rest, as their author made them. Zero stands for one that is found from the faces.
  std::vector<Point> normals;

  bool operator==(const Appearance&) const = default;
};

/// Runs of vertex indices, laid end to end: polygons, or polylines.
struct IndexLists {
  std::vector<std::uint32_t> sizes;
  std::vector<std::uint32_t> indices;

  bool operator==(const IndexLists&) const = default;
};

/// Vertices with faces, lines, or neither. Vertex `i` is track `i`.
struct Mesh {
  std::vector<Vec3> vertices;
  IndexLists faces;
  IndexLists lines;
  Up up = Up::z;
  Appearance appearance;
};

/// A mesh as a GPU takes it: triangles, over vertices that are split wherever their corners differ.
struct Surface {
  // For each vertex. Colours and texture coordinates are empty where the mesh has none.
  std::vector<std::uint32_t> tracks;
  /// Vertices with the same number share a normal. The numbers are below the count of vertices.
  std::vector<std::uint32_t> smoothing;
  std::vector<Rgba> colours;
  std::array<std::vector<Uv>, uv_set_count> uvs;

  std::vector<std::uint32_t> triangles;  ///< Three vertices each. Polygons become fans.
  std::vector<std::uint32_t> edges;      ///< Two tracks each.
  /// Where each of the mesh's parts ends in those two. A mesh without parts counts as one.
  std::vector<std::uint32_t> triangle_ends, edge_ends;

  /// An authored normal, which turns with the faces around it.
  struct Normal {
    std::uint32_t smoothing = 0;
    /// The place in `triangles` of the largest one that has it.
    std::uint32_t triangle = 0;
    /// Its faces cancel out, so it follows that triangle alone.
    bool follows_one = false;
    Point direction;  ///< In the axes that those faces give.
  };
  std::vector<Normal> authored_normals;
};

/// `mesh` comes from a Decoder, or is one that `encode_mesh` accepts. Its indices are not checked again.
Surface surface_of(const Mesh& mesh);

/// A unit normal for each of the surface's vertices, where its tracks have this pose. `pose` has a point
/// for each vertex of the mesh. Authored normals turn with their faces, and the others are found from them.
std::vector<Point> normals_of(const Surface& surface, std::span<const Point> pose);

/// A closed, tapered tube around each branch of `posed`, within about `flatness` metres of its surface.
/// The faces depend only on `rest`, the same plant in any pose, so every frame has the same.
/// Nothing if it would have more than `most_vertices`.
std::optional<Mesh> tube_mesh(const Plant& rest, const Plant& posed, double flatness,
                              std::uint64_t most_vertices = 1 << 24);

}  // namespace aspen

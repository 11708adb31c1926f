#include <fmt/format.h>

#include <numbers>

#include "codec/container/header.h"
#include "formats/vrml/face_set.h"
#include "formats/vrml/geometry.h"
#include "formats/vrml/placement.h"

namespace aspen::vrml {
namespace {

using std::numbers::pi;

constexpr std::uint32_t round_sides = 24;
/// Smooth around a round shape, and sharp at its rim.
constexpr double round_crease = 0.6;

struct Corner {
  std::uint32_t point;
  double s, t;
};

/// Leaves out a corner that repeats the one before, as at a pole.
void add_face(Geometry& geometry, const std::vector<Corner>& corners) {
  std::vector<Corner> kept;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    if (corners[i].point != corners[(i + 1) % corners.size()].point) kept.push_back(corners[i]);
  }
  if (kept.size() < 3) return;
  geometry.faces.sizes.push_back(kept.size());
  for (const Corner corner : kept) {
    geometry.faces.indices.push_back(corner.point);
    geometry.texture_coordinates.push_back({corner.s, corner.t});
  }
}

/// Quads between `rows` by `columns` points, where `point(row, column)` gives an index.
template <typename Index>
void add_sheet(Geometry& geometry, std::uint32_t rows, std::uint32_t columns, Index point) {
  const auto at = [&](std::uint32_t row, std::uint32_t column) {
    return Corner{point(row, column), column / (columns - 1.0), row / (rows - 1.0)};
  };
  for (std::uint32_t row = 0; row + 1 < rows; ++row) {
    for (std::uint32_t column = 0; column + 1 < columns; ++column)
      add_face(geometry,
               {at(row, column), at(row, column + 1), at(row + 1, column + 1), at(row + 1, column)});
  }
}

Geometry box(Vec3 size) {
  Geometry geometry;
  for (int i = 0; i < 8; ++i)
    geometry.points.push_back(
        {size.x * ((i & 1) - 0.5), size.y * ((i >> 1 & 1) - 0.5), size.z * ((i >> 2) - 0.5)});
  constexpr std::uint32_t sides[6][4]{{4, 5, 7, 6}, {1, 0, 2, 3}, {5, 1, 3, 7},
                                      {0, 4, 6, 2}, {6, 7, 3, 2}, {0, 1, 5, 4}};
  for (const auto& side : sides)
    add_face(geometry, {{side[0], 0, 0}, {side[1], 1, 0}, {side[2], 1, 1}, {side[3], 0, 1}});
  return geometry;
}

struct Ring {
  double radius, height;
};

/// Turns rising rings about the y axis, starting at the back.
Geometry lathe(const std::vector<Ring>& rings, bool side, bool bottom, bool top) {
  Geometry geometry{.crease_angle = round_crease};
  const auto outward = [](std::uint32_t i) {
    return Vec3{-std::sin(2 * pi * i / round_sides), 0, -std::cos(2 * pi * i / round_sides)};
  };
  std::vector<std::uint32_t> firsts;
  for (const Ring ring : rings) {
    firsts.push_back(geometry.points.size());
    for (std::uint32_t i = 0; i < (ring.radius != 0 ? round_sides : 1); ++i)
      geometry.points.push_back(outward(i) * ring.radius + Vec3{0, ring.height, 0});
  }
  const auto point = [&](std::uint32_t ring, std::uint32_t i) {
    return firsts[ring] + (rings[ring].radius != 0 ? i % round_sides : 0);
  };
  if (side) add_sheet(geometry, rings.size(), round_sides + 1, point);
  std::vector<Corner> below, above;
  for (std::uint32_t i = 0; i < round_sides; ++i) {
    const Vec3 at = outward(i) / 2;
    below.push_back({point(0, round_sides - i), 0.5 - at.x, 0.5 + at.z});
    above.push_back({point(rings.size() - 1, i), 0.5 + at.x, 0.5 - at.z});
  }
  if (bottom) add_face(geometry, below);
  if (top) add_face(geometry, above);
  return geometry;
}

Geometry sphere(double radius) {
  std::vector<Ring> rings{{0, -radius}};
  for (std::uint32_t i = 1; i < round_sides / 2; ++i)
    rings.push_back(
        {radius * std::sin(2 * pi * i / round_sides), -radius * std::cos(2 * pi * i / round_sides)});
  rings.push_back({0, radius});
  return lathe(rings, true, false, false);
}

Geometry with_flags(const Scene& scene, const Node& node) {
  return {.crease_angle = scene.number(node, "creaseAngle", 0) * scene.radians,
          .solid = scene.flag(node, "solid", true),
          .counterclockwise = scene.flag(node, "ccw", true),
          .convex = scene.flag(node, "convex", true)};
}

Geometry elevation_grid(const Scene& scene, const Node& node) {
  const std::uint32_t columns = as_index(scene, node, "xDimension", scene.number(node, "xDimension", 0));
  const std::uint32_t rows = as_index(scene, node, "zDimension", scene.number(node, "zDimension", 0));
  const std::span<const double> heights = scene.numbers(node, "height");
  if (heights.size() < std::uint64_t{rows} * columns)
    scene.fail(node.span.begin,
               fmt::format("a grid of {} by {} has only {} heights", columns, rows, heights.size()));
  Geometry geometry = with_flags(scene, node);
  if (rows < 2 || columns < 2) return geometry;
  const double across = scene.number(node, "xSpacing", 1), along = scene.number(node, "zSpacing", 1);
  for (std::uint32_t row = 0; row < rows; ++row) {
    for (std::uint32_t column = 0; column < columns; ++column)
      geometry.points.push_back({across * column, heights[geometry.points.size()], along * row});
  }
  add_sheet(geometry, rows, columns,
            [&](std::uint32_t row, std::uint32_t column) { return row * columns + column; });
  geometry.counterclockwise = !geometry.counterclockwise;  // The sheet faces down.
  return geometry;
}

/// The planes of an Extrusion's cross-sections, by the rules of VRML97's section 6.18.
std::vector<Frame> spine_frames(const std::vector<Vec3>& spine) {
  const std::size_t last = spine.size() - 1;
  const bool closed = spine[0] == spine[last];
  std::vector<Frame> frames(spine.size());
  Vec3 along = normalized(spine[1] - spine[0], {0, 1, 0}), bend;
  for (std::size_t i = 0; i <= last; ++i) {
    const Vec3 before = spine[i > 0 ? i - 1 : closed ? last - 1 : 0];
    const Vec3 after = spine[i < last ? i + 1 : closed ? 1 : last];
    frames[i].y = along = normalized(after - before, along);
    frames[i].z = normalized(cross(after - spine[i], before - spine[i]), {});
    if (bend == Vec3{}) bend = frames[i].z;
  }
  if (bend == Vec3{}) bend = rotated({0, 0, 1}, turn_between({0, 1, 0}, frames[0].y));
  for (Frame& frame : frames) {
    if (frame.z != Vec3{}) bend = dot(frame.z, bend) < 0 ? -frame.z : frame.z;
    frame = {normalized(cross(frame.y, bend)), frame.y, bend};
  }
  return frames;
}

Geometry extrusion(const Scene& scene, const Node& node) {
  static constexpr double square[]{1, 1, 1, -1, -1, -1, -1, 1, 1, 1};
  const std::span<const double> section =
      node.find("crossSection") != nullptr ? scene.numbers(node, "crossSection", 2) : square;
  const std::vector<Vec3> spine =
      node.find("spine") != nullptr ? scene.vectors(node, "spine") : std::vector<Vec3>{{}, {0, 1, 0}};
  const std::span<const double> scales = scene.numbers(node, "scale", 2),
                                turns = scene.numbers(node, "orientation", 4);
  Geometry geometry = with_flags(scene, node);
  const std::size_t columns = section.size() / 2;
  if (spine.size() < 2 || columns < 2) return geometry;
  if (spine.size() * columns > most_tracks)
    scene.fail(node.span.begin, fmt::format("an Extrusion has over {} vertices", most_tracks));
  const bool closed = section[0] == section[section.size() - 2] && section[1] == section.back();
  const std::uint32_t ring = columns - (closed ? 1 : 0);
  const std::vector<Frame> frames = spine_frames(spine);
  for (std::size_t i = 0; i < spine.size(); ++i) {
    const auto own = [i](std::span<const double> values, std::size_t width) {
      return values.empty() ? values : values.subspan(std::min(i * width, values.size() - width));
    };
    const Affine shaping =
        Affine::of({}, rotation_of(own(turns, 4), scene.radians),
                   scales.empty() ? Vec3{1, 1, 1} : Vec3{own(scales, 2)[0], 1, own(scales, 2)[1]});
    for (std::size_t j = 0; j < ring; ++j)
      geometry.points.push_back(spine[i] +
                                frames[i].to_world(shaping.point({section[2 * j], 0, section[2 * j + 1]})));
  }
  const auto point = [ring](std::uint32_t row, std::uint32_t column) { return row * ring + column % ring; };
  add_sheet(geometry, spine.size(), columns, point);
  std::vector<Corner> begin, end;
  for (std::uint32_t j = 0; j < ring; ++j) {
    end.push_back({point(spine.size() - 1, j), section[2 * j], section[2 * j + 1]});
    begin.push_back({j, section[2 * j], section[2 * j + 1]});
  }
  if (scene.flag(node, "beginCap", true)) add_face(geometry, {begin.rbegin(), begin.rend()});
  if (scene.flag(node, "endCap", true)) add_face(geometry, end);
  return geometry;
}

}  // namespace

std::optional<Geometry> tessellate(const Scene& scene, const Node& node) {
  const auto has = [&](std::string_view part) { return scene.flag(node, part, true); };
  if (node.kind == Kind::box) return box(scene.vector(node, "size", {2, 2, 2}));
  if (node.kind == Kind::sphere) return sphere(scene.number(node, "radius", 1));
  if (node.kind == Kind::elevation_grid) return elevation_grid(scene, node);
  if (node.kind == Kind::extrusion) return extrusion(scene, node);
  if (node.kind != Kind::cone && node.kind != Kind::cylinder) return std::nullopt;
  const bool pointed = node.kind == Kind::cone;
  const double half = scene.number(node, "height", 2) / 2;
  const double radius = scene.number(node, pointed ? "bottomRadius" : "radius", 1);
  return lathe({{radius, -half}, {pointed ? 0 : radius, half}}, has("side"), has("bottom"), has("top"));
}

}  // namespace aspen::vrml

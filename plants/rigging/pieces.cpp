#include "plants/rigging/pieces.h"

#include <algorithm>
#include <tuple>

#include "codec/disjoint_sets.h"
#include "codec/hash.h"

namespace aspen::rigging {
namespace {

/// Faces that meet at under 25° are the two sides of one sheet.
constexpr double knife_edge = 0.9;

/// The mesh's faces as triangles of welded vertices.
struct Soup {
  std::vector<Triangle> triangles, corners;
  std::vector<std::uint32_t> parts;
};

Soup soup_of(const Mesh& mesh, std::span<const std::uint32_t> welds) {
  const std::vector<Part>& parts = mesh.appearance.parts;
  Soup soup;
  std::uint32_t first = 0, part = 0, in_part = 0;
  for (const std::uint32_t size : mesh.faces.sizes) {
    for (; part + 1 < parts.size() && in_part == parts[part].face_count; ++part) in_part = 0;
    for (std::uint32_t last = first + 2; last < first + size; ++last) {
      const auto at = [&](std::uint32_t corner) { return welds[mesh.faces.indices[corner]]; };
      const Triangle triangle{at(first), at(last - 1), at(last)};
      if (triangle[0] == triangle[1] || triangle[1] == triangle[2] || triangle[0] == triangle[2]) continue;
      soup.triangles.push_back(triangle);
      soup.corners.push_back({first, last - 1, last});
      soup.parts.push_back(part);
    }
    first += size;
    ++in_part;
  }
  return soup;
}

std::vector<std::vector<std::uint32_t>> connected_triangles(const Soup& soup, std::span<const Cue> cues) {
  const auto kind = [&](const Side& side) {
    const Cue& cue = cues[soup.parts[side.corner / 3]];
    return std::pair(cue.stated, cue.role() == Role::fixed);
  };
  DisjointSets sets(soup.triangles.size());
  const std::vector<Side> sides = sides_of(soup.triangles);
  for (std::size_t i = 1; i < sides.size(); ++i) {
    if (sides[i].is_on_edge_of(sides[i - 1]) && kind(sides[i]) == kind(sides[i - 1]))
      sets.join(sides[i].corner / 3, sides[i - 1].corner / 3);
  }
  std::vector<std::vector<std::uint32_t>> groups;
  std::vector<std::uint32_t> group_of(soup.triangles.size());
  for (std::uint32_t triangle = 0; triangle < group_of.size(); ++triangle) {
    if (sets.find(triangle) == triangle) {
      group_of[triangle] = groups.size();
      groups.emplace_back();
    }
    groups[group_of[sets.find(triangle)]].push_back(triangle);
  }
  return groups;
}

/// `places` is room for each of the mesh's vertices, and is all UINT32_MAX before and after.
Piece gather_piece(const Mesh& mesh, const Soup& soup, std::span<const Cue> cues,
                   std::span<const std::uint32_t> triangles, std::vector<std::uint32_t>& places) {
  const std::vector<Uv>& uvs = mesh.appearance.uvs[0];
  Piece piece{.cue = cues[soup.parts[triangles[0]]]};
  // A point's place in its image, its turn, and its vertex.
  std::vector<std::tuple<std::uint64_t, std::size_t, std::uint32_t>> found;
  for (const std::uint32_t triangle : triangles) {
    const Cue& cue = cues[soup.parts[triangle]];
    if (cue.named != piece.cue.named) piece.cue.named = Role::unknown;
    piece.cue.is_green = piece.cue.is_green || cue.is_green || cue.named == Role::foliage;
    for (int i = 0; i < 3; ++i) {
      const std::uint32_t vertex = soup.triangles[triangle][i];
      if (std::exchange(places[vertex], 0) == 0) continue;
      const Uv uv = uvs.empty() ? Uv{} : uvs[soup.corners[triangle][i]];
      found.emplace_back(mixed(mixed(1, std::llround(128.0 * uv[0])), std::llround(128.0 * uv[1])),
                         found.size(), vertex);
    }
  }
  std::sort(found.begin(), found.end());
  piece.is_textured = std::get<0>(found.front()) != std::get<0>(found.back());
  const std::vector<Part>& parts = mesh.appearance.parts;
  piece.pattern = parts.empty() ? 0 : parts[soup.parts[triangles[0]]].material;
  for (const auto& [texel, turn, vertex] : found) {
    places[vertex] = piece.points.size();
    piece.points.push_back(mesh.vertices[vertex]);
    piece.vertices.push_back(vertex);
    piece.pattern = mixed(piece.pattern, texel);
  }
  for (const std::uint32_t triangle : triangles) {
    const auto [a, b, c] = soup.triangles[triangle];
    Triangle& own = piece.triangles.emplace_back(Triangle{places[a], places[b], places[c]});
    std::sort(own.begin(), own.end());
  }
  std::sort(piece.triangles.begin(), piece.triangles.end());
  piece.triangles.erase(std::unique(piece.triangles.begin(), piece.triangles.end()), piece.triangles.end());
  for (const std::uint32_t vertex : piece.vertices) places[vertex] = UINT32_MAX;
  return piece;
}

/// The longest loop of open edges.
struct Rim {
  std::vector<std::uint32_t> points;
  double length = 0, next_longest = 0;
};

/// An edge counts as open if its faces' cosines are all above `sharpness`.
Rim rim_of(const Piece& piece, std::span<const Side> sides, double sharpness) {
  const auto inward = [&](const Side& side) {
    const Vec3 from = piece.points[side.low], along = piece.points[side.high] - from;
    const Vec3 apex = piece.points[piece.triangles[side.corner / 3][(side.corner + 2) % 3]];
    const Vec3 across = cross(along, apex - from);
    return across / (length(across) + 1e-300);
  };
  DisjointSets loops(piece.points.size());
  std::vector<double> lengths(piece.points.size());
  for (std::size_t first = 0, end = 0; first < sides.size(); first = end) {
    const Side& side = sides[first];
    bool is_open = true;
    for (++end; end < sides.size() && sides[end].is_on_edge_of(side); ++end)
      is_open = is_open && dot(inward(sides[end]), inward(side)) > sharpness;
    if (!is_open) continue;
    loops.join(side.low, side.high);
    lengths[side.low] += distance(piece.points[side.low], piece.points[side.high]);
  }
  for (std::uint32_t point = 0; point < lengths.size(); ++point) {
    if (loops.find(point) != point) lengths[loops.find(point)] += std::exchange(lengths[point], 0);
  }
  const auto longest = std::ranges::max_element(lengths);
  Rim rim;
  for (std::uint32_t point = 0; *longest > 0 && point < lengths.size(); ++point) {
    if (loops.find(point) == longest - lengths.begin()) rim.points.push_back(point);
  }
  rim.length = std::exchange(*longest, 0);
  rim.next_longest = std::ranges::max(lengths);
  return rim;
}

void measure_piece(Piece& piece) {
  for (const Vec3 point : piece.points) piece.box.add(point);
  Vec3 moment;
  for (const auto [a, b, c] : piece.triangles) {
    const double area =
        length(cross(piece.points[b] - piece.points[a], piece.points[c] - piece.points[a])) / 2;
    piece.area += area;
    moment += (piece.points[a] + piece.points[b] + piece.points[c]) * (area / 3);
  }
  piece.centre = piece.area > 0 ? moment / piece.area : piece.points[0];
  const Extent& extent = piece.extent = extent_of(piece.points);
  const std::vector<Side> sides = sides_of(piece.triangles);
  const Rim open = rim_of(piece, sides, INFINITY), outline = rim_of(piece, sides, knife_edge);
  piece.rim = open.points;
  piece.is_sleeve = open.next_longest > 0.2 * open.length && extent.thickness > 0.4 * extent.width;
  // A sheet's outline runs to its far end and back. So may that of an open cone or dome, but in one plane.
  if (outline.length < 1.7 * extent.length || piece.is_sleeve) return;
  std::vector<Vec3> loop;
  for (const std::uint32_t point : outline.points) loop.push_back(piece.points[point]);
  piece.is_sheet = extent.thickness < 0.2 * extent.length || loop.size() < 5 ||
                   extent_of(loop).thickness > 0.35 * extent.thickness;
}

}  // namespace

std::vector<Side> sides_of(std::span<const Triangle> triangles) {
  std::vector<Side> sides(3 * triangles.size());
  for (std::uint32_t corner = 0; corner < sides.size(); ++corner) {
    const auto [low, high] =
        std::minmax(triangles[corner / 3][corner % 3], triangles[corner / 3][(corner + 1) % 3]);
    sides[corner] = {low, high, corner};
  }
  std::sort(sides.begin(), sides.end(), [](const Side& a, const Side& b) {
    return std::tie(a.low, a.high, a.corner) < std::tie(b.low, b.high, b.corner);
  });
  return sides;
}

Extent extent_of(std::span<const Vec3> points) {
  // From a point, or with `along` from a line.
  const auto farthest = [&](Vec3 from, Vec3 along) {
    const auto apart = [&](Vec3 point) {
      return dot(point - from, point - from) - std::pow(dot(point - from, along), 2);
    };
    return static_cast<std::uint32_t>(std::ranges::max_element(points, {}, apart) - points.begin());
  };
  const auto spread = [&](Vec3 along) {
    const auto [least, most] = std::ranges::minmax(points, {}, [&](Vec3 point) { return dot(point, along); });
    return dot(most - least, along);
  };
  const std::uint32_t a = farthest(points[0], {}), b = farthest(points[a], {});
  const double apart = distance(points[a], points[b]);
  const Vec3 axis = normalized((points[b] - points[a]) / (apart + 1e-300));
  const Frame axes = frame_along(axis, (points[farthest(points[a], axis)] - points[a]) / (apart + 1e-300));
  return {{a, b}, axis, apart, spread(axes.x), spread(axes.y)};
}

std::vector<Piece> split_into_pieces(const Mesh& mesh, std::span<const std::uint32_t> welds,
                                     std::span<const Cue> cues) {
  const Soup soup = soup_of(mesh, welds);
  std::vector<std::uint32_t> places(mesh.vertices.size(), UINT32_MAX);
  std::vector<Piece> pieces;
  for (const std::vector<std::uint32_t>& triangles : connected_triangles(soup, cues))
    measure_piece(pieces.emplace_back(gather_piece(mesh, soup, cues, triangles, places)));
  return pieces;
}

}  // namespace aspen::rigging

#include "codec/mesh/corner_history.h"

#include "aspen/shape.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

template <typename Value>
bool agree(const std::vector<Value>& values, std::uint32_t a, std::uint32_t b) {
  return values.empty() || values[a] == values[b];
}

template <typename Value>
std::vector<Value> picked(const std::vector<Value>& values, const Numbers& corners) {
  std::vector<Value> result(values.empty() ? 0 : corners.size());
  for (std::size_t i = 0; i < result.size(); ++i) result[i] = values[corners[i]];
  return result;
}

/// Cuts faces into triangles, or lines into edges.
void cut(const Mesh& mesh, bool of_faces, const Numbers& corners, Numbers& pieces, Numbers& ends) {
  const Numbers& sizes = (of_faces ? mesh.faces : mesh.lines).sizes;
  const std::vector<Part>& parts = mesh.appearance.parts;
  const std::uint32_t *size = sizes.data(), *list = corners.data();
  do {
    const Part* part = parts.empty() ? nullptr : &parts[ends.size()];
    const std::size_t count = part == nullptr ? sizes.size() : of_faces ? part->face_count : part->line_count;
    for (const std::uint32_t* end = size + count; size != end; list += *size++) {
      for (std::uint32_t i = of_faces ? 2 : 1; i < *size; ++i) {
        if (of_faces) pieces.push_back(list[0]);
        pieces.push_back(list[i - 1]);
        pieces.push_back(list[i]);
      }
    }
    ends.push_back(pieces.size());
  } while (ends.size() < parts.size());
}

/// Even the faces of a very small mesh have a direction.
constexpr double magnified = 1e12;

/// A surface's triangles in a pose.
struct Posed {
  const Surface& surface;
  std::span<const Point> pose;

  [[nodiscard]] Vec3 edge(std::size_t first, std::size_t to) const {
    const auto at = [&](std::size_t corner) {
      return to_vec(pose[surface.tracks[surface.triangles[first + corner]]]);
    };
    return at(to) - at(0);
  }
  [[nodiscard]] Vec3 area(std::size_t first) const { return cross(edge(first, 1), edge(first, 2)); }

  /// By smoothing number.
  [[nodiscard]] std::vector<Vec3> sums() const {
    std::vector<Vec3> sums(surface.tracks.size());
    for (std::size_t first = 0; first < surface.triangles.size(); first += 3) {
      const Vec3 own = area(first);
      for (std::size_t i = first; i < first + 3; ++i) sums[surface.smoothing[surface.triangles[i]]] += own;
    }
    return sums;
  }

  [[nodiscard]] Frame frame(const Surface::Normal& normal, Vec3 sum) const {
    const Vec3 z = normalized((normal.follows_one ? area(normal.triangle) : sum) * magnified);
    return frame_along(z, normalized((edge(normal.triangle, 1) + edge(normal.triangle, 2)) * magnified));
  }
};

/// `corners` has the first corner of each of the surface's vertices.
void add_authored_normals(const Mesh& mesh, const Numbers& corners, Surface& surface) {
  const std::vector<Point> rest = points_of(mesh.vertices);
  const Posed posed{surface, rest};
  struct Around {
    std::uint32_t vertex = 0, triangle = 0;
    double largest = -1, total = 0;
  };
  std::vector<Around> arounds(corners.size());
  for (std::uint32_t i = 0; i < surface.triangles.size(); ++i) {
    Around& around = arounds[surface.smoothing[surface.triangles[i]]];
    const double area = length(posed.area(i - i % 3));
    around.total += area;
    if (area > around.largest) around = {surface.triangles[i], i - i % 3, area, around.total};
  }
  const std::vector<Vec3> sums = posed.sums();
  for (std::uint32_t number = 0; number < arounds.size(); ++number) {
    const Around& around = arounds[number];
    const Vec3 authored = to_vec(mesh.appearance.normals[corners[around.vertex]]);
    if (around.largest < 0 || authored == Vec3{}) continue;
    Surface::Normal normal{number, around.triangle, length(sums[number]) < around.total / 2, {}};
    normal.direction = to_point(posed.frame(normal, sums[number]).to_local(normalized(authored)));
    surface.authored_normals.push_back(normal);
  }
}

}  // namespace

Surface surface_of(const Mesh& mesh) {
  const Appearance& look = mesh.appearance;
  const Numbers& tracks = mesh.faces.indices;
  CornerHistory normals(mesh.vertices.size()), vertices(mesh.vertices.size());
  Numbers normal_at(tracks.size()), vertex_at(tracks.size());
  for (std::uint32_t corner = 0; corner < tracks.size(); ++corner) {
    normal_at[corner] = normals.number(tracks[corner], corner, [&](std::uint32_t other) {
      return agree(look.smoothing, corner, other) && agree(look.normals, corner, other);
    });
    vertex_at[corner] = vertices.number(tracks[corner], corner, [&](std::uint32_t other) {
      return agree(normal_at, corner, other) && agree(look.colours, corner, other) &&
             agree(look.uvs[0], corner, other) && agree(look.uvs[1], corner, other);
    });
  }
  const Numbers& corners = vertices.first_corners();
  Surface surface{picked(tracks, corners),
                  picked(normal_at, corners),
                  picked(look.colours, corners),
                  {picked(look.uvs[0], corners), picked(look.uvs[1], corners)}};
  cut(mesh, true, vertex_at, surface.triangles, surface.triangle_ends);
  cut(mesh, false, mesh.lines.indices, surface.edges, surface.edge_ends);
  if (!look.normals.empty()) add_authored_normals(mesh, corners, surface);
  return surface;
}

std::vector<Point> normals_of(const Surface& surface, std::span<const Point> pose) {
  const Posed posed{surface, pose};
  std::vector<Vec3> sums = posed.sums();
  for (const Surface::Normal& normal : surface.authored_normals)
    sums[normal.smoothing] = posed.frame(normal, sums[normal.smoothing]).to_world(to_vec(normal.direction));
  std::vector<Point> normals(sums.size());
  for (std::size_t i = 0; i < normals.size(); ++i)
    normals[i] = to_point(normalized(sums[surface.smoothing[i]] * magnified));
  return normals;
}

}  // namespace aspen

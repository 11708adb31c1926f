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

}  // namespace

Surface surface_of(const Mesh& mesh) {
  const Appearance& look = mesh.appearance;
  const Numbers& tracks = mesh.faces.indices;
  CornerHistory normals(mesh.vertices.size()), vertices(mesh.vertices.size());
  Numbers normal_at(tracks.size()), vertex_at(tracks.size());
  for (std::uint32_t corner = 0; corner < tracks.size(); ++corner) {
    normal_at[corner] = normals.number(
        tracks[corner], corner, [&](std::uint32_t other) { return agree(look.smoothing, corner, other); });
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
  return surface;
}

std::vector<Point> normals_of(const Surface& surface, std::span<const Point> pose) {
  std::vector<Vec3> sums(surface.tracks.size());
  for (std::size_t first = 0; first < surface.triangles.size(); first += 3) {
    const std::span corners = std::span(surface.triangles).subspan(first, 3);
    const auto at = [&](std::size_t corner) { return to_vec(pose[surface.tracks[corners[corner]]]); };
    const Vec3 area = cross(at(1) - at(0), at(2) - at(0));
    for (const std::uint32_t vertex : corners) sums[surface.smoothing[vertex]] += area;
  }
  // Even the faces of a very small mesh have a direction.
  constexpr double magnified = 1e12;
  std::vector<Point> normals(sums.size());
  for (std::size_t i = 0; i < normals.size(); ++i)
    normals[i] = to_point(normalized(sums[surface.smoothing[i]] * magnified));
  return normals;
}

}  // namespace aspen

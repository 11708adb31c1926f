#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "codec/mesh.h"

namespace aspen {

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
};

/// `mesh` comes from a Decoder, or has passed `validate`.
Surface surface_of(const Mesh& mesh);

/// A unit normal for each of the surface's vertices, where its tracks have this pose.
std::vector<Point> normals_of(const Surface& surface, std::span<const Point> pose);

}  // namespace aspen

#pragma once

#include <cstdint>
#include <vector>

#include "codec/appearance.h"
#include "codec/vec.h"

namespace aspen {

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

}  // namespace aspen

#pragma once

#include <filesystem>
#include <vector>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

struct Ply {
  Mesh mesh;                  ///< With a line for each edge.
  std::vector<double> radii;  ///< One for each vertex, and zero where it is unknown.
};

/// Reads the vertices, edges and faces of a text or binary PLY, in the file's order and in metres.
/// Throws Error.
Ply read_ply(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen

#pragma once

#include <filesystem>

#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

/// Reads the vertices, faces and lines of a Wavefront OBJ, in the file's order and in metres. Unless it is
/// `bare`, they come with their texture coordinates, normals, colours and materials. Throws Error.
Mesh read_obj(const std::filesystem::path& path, const ReadOptions& options, Notes& notes, bool bare = false);

}  // namespace aspen

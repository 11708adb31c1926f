#pragma once

#include <filesystem>

#include "codec/mesh.h"
#include "formats/read_options.h"

namespace aspen {

/// Reads the vertices, faces and lines of a Wavefront OBJ, in the file's order and in metres. Throws Error.
Mesh read_obj(const std::filesystem::path& path, const ReadOptions& options, Notes& notes);

}  // namespace aspen

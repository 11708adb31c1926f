#pragma once

#include <filesystem>

#include "aspen/shape.h"

namespace aspen {

/// Writes a mesh as Wavefront OBJ in its own order, with `origin` added, to a thousandth of `tolerance`
/// and never coarser than a micrometre. Its materials and their images go beside it. Its normals, if it has
/// any, are none of them zero. Throws Error.
void write_obj(const std::filesystem::path& path, const Mesh& mesh, Vec3 origin, double tolerance);

}  // namespace aspen

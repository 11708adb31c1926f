#pragma once

#include <optional>
#include <span>
#include <string>

#include "codec/mesh.h"
#include "codec/skeleton.h"
#include "formats/read_options.h"

namespace aspen {

/// The plant that the lines of `mesh` draw, or nothing if it has faces, no lines, or lines that form a cycle.
/// The mesh is in metres, and comes from the file `name`. `radii` has one for each vertex, or none.
std::optional<Skeleton> line_skeleton(const Mesh& mesh, const ReadOptions& options, const std::string& name,
                                      Notes& notes, std::span<const double> radii = {});

}  // namespace aspen

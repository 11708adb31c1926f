#pragma once

#include <optional>
#include <span>
#include <string>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"

namespace aspen {

/// The plant that the lines of `mesh` draw, or nothing if it has faces, no lines, or lines that form a cycle.
/// The mesh is in metres, and comes from the file `name`. `radii` has one for each vertex, or none.
std::optional<Skeleton> line_skeleton(const Mesh& mesh, const ReadOptions& options, const std::string& name,
                                      Notes& notes, std::span<const double> radii = {});

}  // namespace aspen

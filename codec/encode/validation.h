#pragma once

#include "aspen/authoring/encoder.h"
#include "aspen/shape.h"

namespace aspen {

/// Throws Error unless the skeleton is as its type describes. With `needs_vertices`, every axis has them.
void validate(const Skeleton& skeleton, bool needs_vertices);

/// Throws Error unless the mesh has finite vertices, lists that name only those, and fits a stream.
void validate(const Mesh& mesh);

void validate(const Rig& rig);

}  // namespace aspen

#pragma once

#include "aspen/shape.h"
#include "codec/entropy/bits.h"
#include "codec/mesh/corner_values.h"

// Smoothing, colours and texture coordinates, as version 1 codes them.

namespace aspen {

/// Empty where the mesh has no values of that kind. Colours are exact, and smoothing is renumbered.
Bytes write_corners(const Mesh& mesh, std::uint32_t kind);

/// Fills in one kind of value on a mesh that has its faces, unless the bytes are malformed.
bool read_corners(const Bytes& bytes, std::uint32_t kind, Mesh& mesh);

}  // namespace aspen

#pragma once

#include <optional>
#include <vector>

#include "aspen/shape.h"
#include "codec/container/header.h"
#include "codec/entropy/bits.h"

// Vertices, faces and lines, as version 1 codes them.

namespace aspen {

/// Faces and lines each hold at most this many indices.
inline constexpr std::uint32_t most_indices = 1 << 25;

/// Rounds each vertex, less the header's origin, to within `tolerance`. The order is kept.
Bytes write_vertices(const Mesh& mesh, const Header& header, double tolerance);

/// The vertices relative to the origin, or nothing where the bytes are malformed.
std::optional<std::vector<Vec3>> read_vertices(const Header& header, const Bytes& bytes);

/// The faces and lines, exactly.
Bytes write_connectivity(const Mesh& mesh);

/// Fills in the mesh's faces and lines, unless the bytes are malformed or hold more than `room` indices.
bool read_connectivity(const Header& header, const Bytes& bytes, Mesh& mesh, std::uint32_t room);

}  // namespace aspen

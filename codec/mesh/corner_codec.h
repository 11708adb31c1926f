#pragma once

#include "aspen/shape.h"
#include "codec/entropy/bits.h"

namespace aspen {

/// The index of a corners section. Each further set of texture coordinates has the next.
enum CornerKind : std::uint32_t { corner_smoothing, corner_colours, corner_uvs };
inline constexpr std::uint32_t corner_kind_count = corner_uvs + uv_set_count;

/// Texture coordinates are rounded to this share of an image: half a texel of one that is 4,096 wide.
inline constexpr float uv_step = 1.0F / 8192;

/// Empty where the mesh has no values of that kind. Colours are exact, and smoothing is renumbered.
Bytes write_corners(const Mesh& mesh, std::uint32_t kind);

/// Fills in one kind of value on a mesh that has its faces, unless the bytes are malformed.
bool read_corners(const Bytes& bytes, std::uint32_t kind, Mesh& mesh);

}  // namespace aspen

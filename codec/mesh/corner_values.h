#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "aspen/shape.h"

namespace aspen {

/// The index of a corners section. Each further set of texture coordinates has the next.
enum CornerKind : std::uint32_t {
  corner_smoothing,
  corner_colours,
  corner_uvs,
  corner_normals = corner_uvs + uv_set_count
};

/// Texture coordinates are rounded to this share of an image: half a texel of one that is 4,096 wide.
inline constexpr float uv_step = 1.0F / 8192;

/// Up to four channels, in whole steps.
using Steps = std::array<std::int32_t, 4>;

constexpr unsigned channels_of(std::uint32_t kind) {
  return kind == corner_smoothing ? 0 : kind == corner_colours ? 4 : 2;
}

/// Each corner's smoothing, colour or texture coordinates, or nothing. The last set `step`.
std::vector<Steps> corner_values(const Appearance& appearance, std::uint32_t kind, float& step);

/// Sets the colours or the texture coordinates.
void set_corner_values(std::span<const Steps> values, std::uint32_t kind, float step, Appearance& appearance);

}  // namespace aspen

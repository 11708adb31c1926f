#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/shape.h"

// Seeded inputs, a few metres across, that hold the awkward cases among ordinary ones.

namespace aspen {

/// Some axes have one point, some repeat a point, and some have kinks or jumps in radius.
Skeleton random_skeleton(unsigned seed, std::size_t axis_count, Vec3 base = {});

/// Some vertices coincide. It has polygons of several sizes, and polylines.
Mesh random_mesh(unsigned seed, std::size_t vertex_count, Vec3 corner = {});

/// Gives it two parts, a textured material, and values at its corners with seams among them.
Mesh painted(Mesh mesh, unsigned seed);

/// The points of a skeleton in the order of `Axis::vertices`.
std::vector<Vec3> vertices_of(const Skeleton& skeleton);

enum class Motion : std::uint8_t { smooth, noisy, jumping, still };
inline constexpr unsigned motion_count = 4;

/// Moves points by some decimetres, at 30 frames a second.
Recording random_motion(unsigned seed, std::span<const Vec3> rest, std::uint32_t frame_count, Motion motion);

}  // namespace aspen

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "aspen/types.h"

namespace aspen {

inline constexpr std::uint32_t most_neighbours = 24;

struct TakenPoint {
  std::uint32_t point = 0;
  /// Places in the order of the points taken before, nearest first. The first few points have fewer.
  std::array<std::uint32_t, most_neighbours> neighbours{};
};

/// Starts at the first point, and always takes the one that is farthest from all that are taken.
/// Ties go to the earlier point, so the result does not depend on the platform.
std::vector<TakenPoint> farthest_first(std::span<const Vec3> points);

}  // namespace aspen

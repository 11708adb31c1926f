#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "aspen/types.h"

namespace aspen {

/// A point in whole steps.
using LatticePoint = std::array<std::int32_t, 3>;

/// No coordinate lies more steps from zero, which leaves room for differences and predictions.
inline constexpr std::int32_t most_steps = 1 << 26;

/// The step of a cubic lattice that has a point within `tolerance` of everywhere, with room for rounding.
inline float lattice_step(double tolerance) {
  return static_cast<float>(0.99 * 2 * tolerance / std::sqrt(3.0));
}

inline std::int32_t clamp_steps(std::int64_t steps) {
  return static_cast<std::int32_t>(std::clamp<std::int64_t>(steps, -most_steps, most_steps));
}

inline std::int32_t nearest_step(double steps) {
  // Without SSE4, std::floor takes several times as long.
  const double raised = std::min<double>(std::max<double>(steps, -most_steps), most_steps) + 0.5;
  const auto whole = static_cast<std::int32_t>(raised);
  return whole - (whole > raised ? 1 : 0);
}

inline LatticePoint nearest_lattice_point(Vec3 steps) {
  return {nearest_step(steps.x), nearest_step(steps.y), nearest_step(steps.z)};
}

inline Vec3 to_vec(const LatticePoint& point) { return {1.0 * point[0], 1.0 * point[1], 1.0 * point[2]}; }

}  // namespace aspen

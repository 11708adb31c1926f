#pragma once

#include <span>
#include <vector>

#include "aspen/affine.h"
#include "aspen/shape.h"

namespace aspen::vrml {

/// A branch and all that it bears, which move as one piece about its start.
using Spray = std::vector<std::uint32_t>;

struct SprayPose {
  Vec3 start;
  Quaternion turn;
  double error = 0;  ///< The furthest that this leaves a control point from its place.
};

SprayPose fit_spray(const Spray& spray, const Plant& rest, const Plant& posed);

struct Division {
  std::vector<std::uint32_t> bending;
  std::vector<Spray> sprays;
};

/// Starts with the whole plant as one spray, and lets the first branch of the worst spray bend, until all are
/// within `tolerance` in the `poses` or `budget` numbers a frame are spent. `vertex_counts` is by branch.
Division divide(const Plant& rest, std::span<const Plant> poses, std::span<const std::size_t> vertex_counts,
                double tolerance, std::size_t budget);

}  // namespace aspen::vrml

#pragma once

#include <optional>
#include <vector>

#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// How far each node's values may move, so that no vertex ever moves further than `tolerance` in the world.
struct Precision {
  double tolerance = 0;  ///< In the scene's units.
  /// By node: a distance for a Coordinate and for interpolators of positions and coordinates, and an angle
  /// for one of orientations. It is zero where the effect of a change cannot be known.
  std::vector<double> allowed;
};

/// Whether nothing can replace an interpolator's keys while the scene plays.
bool has_fixed_keys(const Scene& scene, const Node& interpolator);

/// Shares `tolerance` out along every path from the root to a vertex. Without one, it scales with the scene.
/// Throws Error.
Precision plan_precision(const Scene& scene, std::optional<double> tolerance);

}  // namespace aspen::vrml

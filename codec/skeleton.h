#pragma once

#include <cstdint>
#include <vector>

#include "codec/species.h"
#include "codec/vec.h"

namespace aspen {

/// One shoot of a measured or grown plant: a polyline with a radius at each point.
struct Axis {
  /// The axis that bears this one, which comes earlier in the skeleton. The trunk has -1.
  std::int32_t parent = -1;
  /// Where the parent bears it, as an index into the parent's points. A fraction lies between two of them.
  double attachment = 0;
  /// The axis's own points, at least one, from base to tip. The place on the parent is not among them:
  /// the branch runs from there to the first point.
  std::vector<Vec3> points;
  /// One for each point, above zero.
  std::vector<double> radii;
  /// For each point, its index in the source file and so in a point cache. Over the skeleton these
  /// hold each index once. Empty where the source has no such order.
  std::vector<std::uint32_t> vertices;
};

/// A plant as it is read or grown, before Bézier curves are fitted. In metres, in the source's own axes.
struct Skeleton {
  /// The trunk comes first, and is the only axis without a parent.
  std::vector<Axis> axes;
  Species species;
  Up up = Up::z;
};

}  // namespace aspen

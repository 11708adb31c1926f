#pragma once

#include <cstddef>

#include "aspen/authoring/encoder.h"
#include "aspen/shape.h"

namespace aspen {

/// The number of axes that no branch renders. A branch renders an axis if its parent renders the axis's
/// parent, and it passes within `tolerance` of each of the axis's points with a radius within `radius_share`.
/// It uses nothing of the encoder, not even which branch was made from which axis.
std::size_t axes_out_of_bounds(const Skeleton& skeleton, const Plant& plant, Vec3 origin, double tolerance,
                               double radius_share = 0.05);

}  // namespace aspen

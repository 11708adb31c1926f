#pragma once

#include "aspen/rig.h"
#include "aspen/shape.h"

namespace aspen {

/// A normal for each of the surface's vertices as they are bound, for the joints to turn. The morph targets
/// have these weights.
std::vector<Point> bound_normals(const Surface& surface, const Rig& rig, std::span<const double> weights);

}  // namespace aspen

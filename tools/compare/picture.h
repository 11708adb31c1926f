#pragma once

#include <string>

#include "tools/compare/comparison.h"

namespace aspen::comparison {

/// An inline SVG of the subject in `pose`, tinted by each part's distance from the true last frame.
/// Every pose of one comparison is seen from the same place.
std::string draw_pose(const Comparison& comparison, std::span<const Point> pose);

/// HTML that says what those tints mean.
std::string tint_legend(double tolerance);

}  // namespace aspen::comparison

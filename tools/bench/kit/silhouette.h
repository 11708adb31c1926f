#pragma once

#include <vector>

#include "aspen/figure.h"

namespace aspen::bench {

/// The pixels that a figure at rest covers at least half of, from four sides that are 45 degrees apart. The
/// header's box is 64 pixels high, and materials cut their shapes out.
std::vector<bool> silhouette_of(const Figure& figure, const Header& header);

/// Intersection over union.
double overlap(const std::vector<bool>& a, const std::vector<bool>& b);

/// How far the figure's joints move its vertices within the clip's first seconds: the RMS, in metres.
double sway_of(const Figure& figure, const Decoder& decoder);

}  // namespace aspen::bench

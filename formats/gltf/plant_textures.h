#pragma once

#include "aspen/shape.h"

// PNG files in shades of grey, for a material to colour.

namespace aspen {

/// Furrows that run down it. It tiles both ways.
Image bark_image();

/// A leaf, or a spray of needles, with its stalk at the foot and its tip at the top. The image is
/// `half_width` times its height to each side.
Image leaf_image(LeafShape shape, double half_width);

}  // namespace aspen

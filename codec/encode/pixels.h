#pragma once

#include <optional>
#include <vector>

#include "aspen/shape.h"

namespace aspen {

struct Pixels {
  std::uint32_t width = 0, height = 0;
  std::vector<Rgba> rows;  ///< From the top.
};

/// Nothing unless it is a sound PNG or JPEG file of up to 8,192 pixels a side.
std::optional<Pixels> pixels_of(const Image& image);

/// Linear red, green and blue, in which each pixel counts by its opacity.
Vec3 mean_colour(const Pixels& pixels);

/// Halves it until no side is over `most`. Clear pixels take the mean colour, so that filtering leaves no
/// dark fringe.
Pixels shrunk(Pixels pixels, std::uint32_t most);

/// It loses its opacity. Throws Error.
Image jpeg_of(const Pixels& pixels);

}  // namespace aspen

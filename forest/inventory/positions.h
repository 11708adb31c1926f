#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "forest/inventory/inventory.h"

namespace aspen::forest {

/// From `POINT (x y)`, `POINT Z (x y z)`, a GeoJSON point, or two numbers with a comma between. Of two that
/// can be degrees, the latitude is written first, and is given as y. A z that is absent is NaN.
std::optional<Vec3> parse_point(std::string_view text);

/// From degrees, minutes, seconds and a hemisphere, as in 49°00'36"N.
std::optional<double> parse_degrees(std::string_view text);

/// They are within the range of longitudes, close together, far from zero, and finer than any tape measures.
bool look_like_degrees(std::span<const double> values);

/// Gives each stem its position in metres, from whichever of x and y, degrees, and azimuth and distance it
/// has. Azimuths are in degrees, and x, y, z and distances in metres unless they are degrees.
void place_stems(Inventory& inventory, Notes& notes);

/// Sets plots side by side if each has its own coordinates. All stems are placed.
void part_plots(Inventory& inventory, Notes& notes);

}  // namespace aspen::forest

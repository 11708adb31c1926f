#pragma once

#include <optional>

#include "forest/inventory/inventory.h"

namespace aspen::forest {

/// What the user or the header says of a list's sizes.
struct SizeUnits {
  std::optional<double> height, thickness;
  double diameters = 1;  ///< In one of its thicknesses: 2 for a radius, and 1/π for a circumference.
};

/// Makes each stem's sizes a height and a diameter in metres, or zero where one was not measured. Throws
/// Error if they are not those of plants.
void convert_sizes(Inventory& inventory, const SizeUnits& units, Notes& notes);

/// Throws Error if the stems could not stand so close, and notes a spacing that is only odd.
void check_spacing(const Inventory& inventory, Notes& notes);

}  // namespace aspen::forest

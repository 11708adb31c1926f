#pragma once

#include <span>
#include <vector>

#include "sway/beams.h"

namespace aspen {

/// Scanners barely see the top of a crown, and fit it with wood too thin to carry what grows from it, which
/// any wind would fold over. This gives the factor, from 1 up, by which each beam must be stiffer than its
/// radius makes it. `radii` has one for each beam, in metres.
std::vector<double> stiffening_of(std::span<const Beam> beams, std::span<const double> radii, Up up);

}  // namespace aspen

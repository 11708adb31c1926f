#pragma once

#include <span>
#include <vector>

#include "plants/sway/beams.h"

namespace aspen {

/// What makes a plant fit for its load.
struct Propping {
  std::vector<double> stiffening;  ///< For each beam, from 1 up.
  double leaf_share = 1;           ///< Of its foliage, that the plant is taken to bear.
};

/// Scanners barely see the top of a crown, and fit it with wood too thin to carry what grows from it, which
/// any wind would fold over. Such wood is stiffened. A stem that is slender from its foot is believed
/// instead, and taken to have a sparse crown. `radii` has one for each beam, in metres.
Propping propping_of(std::span<const Beam> beams, std::span<const double> radii, Up up);

}  // namespace aspen

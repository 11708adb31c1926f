#pragma once

#include <vector>

#include "forest/tile.h"

namespace aspen::forest {

/// Gives each plant the phase that lies farthest from those of its neighbours.
void stagger(std::vector<Instance>& plants);

/// Cuts a stand into a quadtree of tiles, and gives their files by index. `manifest` has its models and
/// representatives, and gets its root and its starting point. Throws Error if too many plants share a spot.
std::vector<Bytes> cut_into_tiles(std::vector<Instance> plants, Manifest& manifest);

}  // namespace aspen::forest

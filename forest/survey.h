#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "forest/sight.h"

namespace aspen::forest {

/// Gives a tile, or null if it has not arrived. It stays valid while the survey is in use.
using TileFinder = std::function<const Tile*(std::uint32_t index)>;

/// Finds what is in view, and what is near enough to come into view at a turn of the head. The work depends
/// on the view, and not on the size of the stand.
Survey survey(const Manifest& manifest, const Sight& sight, const TileFinder& find_tile);

/// Calls `visit(index, distance)` for each plant of a tile that is near enough to be drawn from its model.
template <typename Visit>
void for_near_plants(const TileNeed& need, const Sight& sight, Visit visit) {
  if (need.tile == nullptr) return;
  const std::vector<Bounds>& plants = need.tile->bounds;
  for (std::uint32_t i = 0; i < plants.size() && need.distance < sight.reach_of(plants[i].height); ++i) {
    const double distance = sight.distance_to(plants[i]);
    if (distance < sight.reach_of(plants[i].height)) visit(i, distance);
  }
}

}  // namespace aspen::forest

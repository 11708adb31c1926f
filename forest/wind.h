#pragma once

#include <array>

#include "forest/tile.h"

// One wind for a whole stand. viewer/src/forest/shaders/plant.glsl does the same sums on the GPU.

namespace aspen::forest {

/// Adds `strength * sin(along_x * x + along_y * y - pace * seconds)` to the gust at a place.
struct Wave {
  double along_x = 0, along_y = 0;  ///< In radians a metre.
  double pace = 0;                  ///< In radians a second.
  double strength = 0;
};

/// Fronts that cross the stand with the wind.
using Gusts = std::array<Wave, 4>;

Gusts gusts_of(const Manifest& manifest);

/// The factor on a plant's displacement. It is above zero, and 1 on average.
double gust_at(const Gusts& gusts, Vec3 place, double seconds);

/// How fast a plant plays its loop. Smaller copies swing faster, and hardly any two alike.
double tempo_of(const Instance& plant);

/// Where a plant is in its model's loop, in seconds that may be past its end.
double loop_time(const Manifest& manifest, const Instance& plant, double seconds);

/// Where a point of a model is in the stand. `rest` is turned with the plant. `displacement` is not, so that
/// every plant leans the same way.
Vec3 swayed(const Instance& plant, Vec3 rest, Vec3 displacement, double gust);

}  // namespace aspen::forest

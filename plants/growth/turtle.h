#pragma once

#include <vector>

#include "aspen/authoring/encoder.h"
#include "plants/growth/lsystem.h"

namespace aspen::growth {

/// Draws a word, from the origin and up the z axis. Each pair of square brackets that draws anything
/// becomes an axis. The axes have no radii yet.
std::vector<Axis> draw(const Word& word, const Recipe& recipe, Dice& dice);

}  // namespace aspen::growth

#pragma once

#include <string>

#include "codec/skeleton.h"
#include "plants/growth/recipe.h"

namespace aspen::growth {

bool is_sample_recipe(const std::string& name);

/// The plant stands on the origin, with z up. The same recipe and seed give the same plant. Throws Error.
Skeleton grow(const Recipe& recipe);

}  // namespace aspen::growth

#pragma once

#include <string>

#include "codec/skeleton.h"
#include "growth/recipe.h"

namespace aspen::growth {

/// Reads a recipe file, or takes the sample of that name, such as "spruce". Throws Error.
Recipe load_recipe(const std::string& name_or_path, const Constants& given = {});

bool is_sample_recipe(const std::string& name);

/// The plant stands on the origin, with z up. The same recipe and seed give the same plant. Throws Error.
Skeleton grow(const Recipe& recipe);

}  // namespace aspen::growth

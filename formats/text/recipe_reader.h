#pragma once

#include <string>

#include "plants/growth/recipe.h"

namespace aspen::growth {

/// Reads a recipe file, or takes the sample of that name, such as "spruce". Throws Error.
Recipe load_recipe(const std::string& name_or_path, const Constants& given = {});

}  // namespace aspen::growth

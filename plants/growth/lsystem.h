#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "aspen/authoring/plants.h"
#include "plants/growth/dice.h"

namespace aspen::growth {

/// A symbol of a derived word.
struct Module {
  const ModulePattern* pattern = nullptr;
  std::size_t first_value = 0;
};

/// A string of modules. It points into the recipe that it was derived from.
struct Word {
  std::vector<Module> modules;
  std::vector<double> values;

  [[nodiscard]] std::span<const double> parameters(const Module& of) const {
    return std::span(values).subspan(of.first_value, of.pattern->arguments.size());
  }
};

/// Rewrites the axiom `recipe.steps` times, each module by the first of its rules whose condition holds.
/// Throws Error when a parameter is not a number, or when the word grows beyond reason.
Word derive(const Recipe& recipe, Dice& dice);

}  // namespace aspen::growth

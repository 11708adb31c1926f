#include "plants/growth/lsystem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "plants/growth/tokens.h"

namespace aspen::growth {
namespace {

/// Modules and parameters together. The sample trees need under a twentieth of this.
constexpr std::size_t longest_word = 10'000'000;

void append(Word& word, const std::vector<ModulePattern>& patterns, std::span<const double> parameters,
            const Recipe& recipe, Dice& dice) {
  for (const ModulePattern& pattern : patterns) {
    word.modules.push_back({&pattern, word.values.size()});
    for (const Expression& argument : pattern.arguments) {
      word.values.push_back(argument(parameters, dice));
      if (std::isfinite(word.values.back())) continue;
      fail_in_recipe(recipe.name, pattern.line,
                     fmt::format("a value of '{}' is not a finite number; look for a division by zero or the "
                                 "root of a negative number",
                                 pattern.symbol));
    }
  }
}

const Rule* matching_rule(const Recipe& recipe, const ModulePattern& pattern,
                          std::span<const double> parameters, Dice& dice) {
  for (const std::uint32_t index : pattern.rules) {
    const Rule& rule = recipe.rules[index];
    if (!rule.condition || rule.condition(parameters, dice) != 0) return &rule;
  }
  return nullptr;
}

}  // namespace

Word derive(const Recipe& recipe, Dice& dice) {
  Word word, next;
  append(word, recipe.axiom, {}, recipe, dice);
  const auto has_rules = [](const Module& each) { return !each.pattern->rules.empty(); };
  for (int step = 1; step <= recipe.steps; ++step) {
    if (std::none_of(word.modules.begin(), word.modules.end(), has_rules)) break;
    next.modules.clear();
    next.values.clear();
    for (const Module& each : word.modules) {
      const std::span<const double> parameters = word.parameters(each);
      const Rule* rule = matching_rule(recipe, *each.pattern, parameters, dice);
      if (!rule) {
        next.modules.push_back({each.pattern, next.values.size()});
        next.values.insert(next.values.end(), parameters.begin(), parameters.end());
        continue;
      }
      append(next, rule->successor, parameters, recipe, dice);
      if (next.modules.size() + next.values.size() > longest_word) {
        fail_in_recipe(recipe.name, rule->line,
                       fmt::format("the plant outgrows {} symbols and values in step {}; lower 'steps', or "
                                   "give the rule a condition that ends it",
                                   longest_word, step));
      }
    }
    std::swap(word, next);
  }
  return word;
}

}  // namespace aspen::growth

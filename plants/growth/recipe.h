#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "codec/species.h"
#include "plants/growth/expression.h"

namespace aspen::growth {

/// What the turtle does on reading a module. A bud is any symbol that the recipe names itself.
enum class Action : std::uint8_t { bud, forward, turn, pitch, roll, level, wander, tropism, branch, resume };

/// A module as a rule writes it, with formulas for its parameters.
struct ModulePattern {
  std::string symbol;
  Action action = Action::bud;
  double sense = 1;  ///< -1 for the second of two opposite rotations.
  std::vector<Expression> arguments;
  /// The rules for this symbol and this many parameters, in the recipe's order.
  std::vector<std::uint32_t> rules;
  int line = 0;
};

struct Rule {
  std::string symbol;
  std::size_t arity = 0;
  Expression condition;  ///< Empty where the rule always applies.
  std::vector<ModulePattern> successor;
  int line = 0;
};

/// Values by name, for a recipe's `let` lines.
using Constants = std::map<std::string, double>;

/// A parametric, stochastic L-system, and the wood and leaves of what it grows. Lengths are in metres.
struct Recipe {
  std::string name;  ///< For messages.
  Species species;
  std::vector<ModulePattern> axiom;
  std::vector<Rule> rules;
  Constants constants;
  std::uint64_t seed = 1;
  int steps = 100;

  double tip_radius = 0.002;
  double pipe_exponent = 2.3;
  /// At breast height. If above zero, it sets the pipe exponent.
  double trunk_diameter = 0;
  /// Pipes that a shoot gains along its length, on top of the one from its tip.
  double pipes_per_metre = 4;
  /// How much wider the trunk is at the ground, as a share of its radius.
  double root_flare = 0.4;
  /// A shoot that grows downward stops about this far above the ground.
  double clearance = 0;
};

/// Throws Error, naming the line and the cause, on a recipe that is not sound. `text` is UTF-8.
/// A constant that is `given` takes that value in place of its own.
Recipe parse_recipe(std::string_view text, std::string name, const Constants& given = {});

}  // namespace aspen::growth

#pragma once

#include <functional>
#include <map>
#include <span>
#include <string_view>
#include <vector>

#include "aspen/authoring/plants.h"
#include "plants/growth/dice.h"
#include "plants/growth/tokens.h"

namespace aspen::growth {

/// The names that a formula may use.
struct Scope {
  std::map<std::string_view, double> constants;
  std::vector<std::string_view> parameters;
  bool allows_chance = false;
};

/// Takes the longest formula that comes next in `statement`.
Expression parse_expression(Statement& statement, const Scope& scope);

/// Takes formulas in round brackets, between commas. Gives none where no bracket comes next.
std::vector<Expression> parse_arguments(Statement& statement, const Scope& scope);

}  // namespace aspen::growth

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "plants/growth/expression.h"

namespace aspen::growth {
namespace {

struct Command {
  std::string_view name;
  Action action;
  std::size_t arity;
  double sense = 1;
};

/// The symbols of Prusinkiewicz and Lindenmayer's turtle, with `~` and `T` added.
constexpr std::array<Command, 12> commands{{
    {"F", Action::forward, 1},
    {"+", Action::turn, 1},
    {"-", Action::turn, 1, -1},
    {"&", Action::pitch, 1},
    {"^", Action::pitch, 1, -1},
    {"/", Action::roll, 1},
    {"\\", Action::roll, 1, -1},
    {"$", Action::level, 0},
    {"~", Action::wander, 1},
    {"T", Action::tropism, 1},
    {"[", Action::branch, 0},
    {"]", Action::resume, 0},
}};

struct Range {
  double least, most;
  bool whole = false;
};

struct NumberSetting {
  std::string_view name;
  Range range;
  void (*set)(Recipe&, double);
};

constexpr std::array<NumberSetting, 13> number_settings{{
    {"seed", {0, UINT32_MAX, true}, [](Recipe& r, double v) { r.seed = static_cast<std::uint64_t>(v); }},
    {"steps", {0, 1000, true}, [](Recipe& r, double v) { r.steps = static_cast<int>(v); }},
    {"tip_radius", {1e-4, 1}, [](Recipe& r, double v) { r.tip_radius = v; }},
    {"pipe_exponent", {1, 4}, [](Recipe& r, double v) { r.pipe_exponent = v; }},
    {"trunk_diameter", {0, 100}, [](Recipe& r, double v) { r.trunk_diameter = v; }},
    {"pipes_per_metre", {0, 1000}, [](Recipe& r, double v) { r.pipes_per_metre = v; }},
    {"root_flare", {0, 3}, [](Recipe& r, double v) { r.root_flare = v; }},
    {"clearance", {0, 100}, [](Recipe& r, double v) { r.clearance = v; }},
    {"leaf_length", {0.001, 2}, [](Recipe& r, double v) { r.species.leaf_length = v; }},
    {"leaves_per_metre", {0, 5000}, [](Recipe& r, double v) { r.species.leaves_per_metre = v; }},
    {"twig_radius", {0, 1}, [](Recipe& r, double v) { r.species.twig_radius = v; }},
    {"stiffness", {1e6, 1e11}, [](Recipe& r, double v) { r.species.stiffness = v; }},
    {"density", {50, 2000}, [](Recipe& r, double v) { r.species.density = v; }},
}};

class RecipeParser {
 public:
  RecipeParser(Recipe& recipe, const Constants& given) : recipe_(recipe), given_(given) {}

  void read(Statement& statement) {
    if (statement.accept("let")) {
      read_constant(statement);
    } else if (statement.peek(1).text == "=") {
      read_setting(statement);
    } else {
      read_rule(statement);
    }
    if (statement.peek().text == "," && statement.peek(1).kind == Token::Kind::number) {
      statement.fail(statement.peek(), "there is a comma too many; write numbers with a decimal point");
    }
    statement.expect(Token::Kind::end, "the end of the line");
  }

 private:
  void read_constant(Statement& statement) {
    const Token& name = statement.expect(Token::Kind::name, "a name after 'let'");
    statement.expect("=");
    double value = number(statement, name, {-1e100, 1e100});
    if (const auto given = given_.find(std::string(name.text)); given != given_.end()) value = given->second;
    recipe_.constants.emplace(name.text, value);
    if (!scope_.constants.emplace(name.text, value).second) {
      statement.fail(name, fmt::format("'{}' is already defined", name.text));
    }
  }

  void read_setting(Statement& statement) {
    const Token& name = statement.expect(Token::Kind::name, "the name of a setting");
    statement.expect("=");
    if (const auto [earlier, is_new] = setting_lines_.emplace(name.text, name.line); !is_new) {
      statement.fail(name, fmt::format("'{}' is already set on line {}", name.text, earlier->second));
    }
    if (const NumberSetting* setting = named(number_settings, name.text)) {
      setting->set(recipe_, number(statement, name, setting->range));
    } else if (name.text == "axiom") {
      recipe_.axiom = modules(statement, {scope_.constants, {}, true});
    } else if (name.text == "leaf_shape") {
      recipe_.species.leaf_shape = leaf_shape(statement);
    } else if (name.text == "leaf_colour") {
      recipe_.species.leaf_colour = colour(statement, name);
    } else if (name.text == "bark_colour") {
      recipe_.species.bark_colour = colour(statement, name);
    } else {
      std::string known = "axiom, leaf_shape, leaf_colour, bark_colour";
      for (const NumberSetting& other : number_settings) known += fmt::format(", {}", other.name);
      statement.fail(
          name, fmt::format("there is no setting '{0}'; use 'let {0} = ...' for a constant, or one of {1}",
                            name.text, known));
    }
  }

  void read_rule(Statement& statement) {
    const Token& symbol = statement.expect(Token::Kind::name, "the name of the bud that the rule rewrites");
    Scope scope{scope_.constants, {}, true};
    if (statement.accept("(")) {
      do {
        const Token& name = statement.expect(Token::Kind::name, "the name of a parameter");
        if (std::count(scope.parameters.begin(), scope.parameters.end(), name.text) != 0) {
          statement.fail(name, fmt::format("two parameters are called '{}'", name.text));
        }
        scope.parameters.push_back(name.text);
      } while (statement.accept(","));
      statement.expect(")");
    }
    check_arity(statement, symbol, scope.parameters.size());
    Rule rule{.symbol = std::string(symbol.text), .arity = scope.parameters.size(), .line = symbol.line};
    if (statement.accept(":")) rule.condition = parse_expression(statement, scope);
    statement.expect("->");
    rule.successor = modules(statement, scope);
    recipe_.rules.push_back(std::move(rule));
  }

  double number(Statement& statement, const Token& name, Range range) const {
    Dice unused(0);
    const double value = parse_expression(statement, scope_)({}, unused);
    if (!std::isfinite(value)) statement.fail(name, fmt::format("{} is not a finite number", name.text));
    if (value < range.least || value > range.most || (range.whole && value != std::floor(value))) {
      statement.fail(name, fmt::format("{} takes {}numbers from {} to {}, not {}", name.text,
                                       range.whole ? "whole " : "", range.least, range.most, value));
    }
    return value;
  }

  Colour colour(Statement& statement, const Token& name) const {
    Colour channels{};
    for (std::size_t i = 0; i < channels.size(); ++i) {
      if (i > 0 && !statement.accept(",")) statement.fail_expecting("red, green and blue between commas");
      channels[i] = static_cast<std::uint8_t>(number(statement, name, {0, 255, true}));
    }
    return channels;
  }

  static LeafShape leaf_shape(Statement& statement) {
    if (statement.accept("broad")) return LeafShape::broad;
    if (statement.accept("narrow")) return LeafShape::narrow;
    if (statement.accept("needle")) return LeafShape::needle;
    if (statement.accept("none")) return LeafShape::none;
    statement.fail_expecting("broad, narrow, needle or none");
  }

  static void check_arity(const Statement& statement, const Token& symbol, std::size_t arity) {
    const Command* command = named(commands, symbol.text);
    if (!command || command->arity == arity) return;
    statement.fail(symbol, fmt::format("'{}' takes {}", symbol.text,
                                       command->arity == 0 ? "no value" : "one value, in round brackets"));
  }

  static std::vector<ModulePattern> modules(Statement& statement, const Scope& scope) {
    std::vector<ModulePattern> word;
    std::vector<Token> open_brackets;
    while (statement.peek().kind != Token::Kind::end) {
      const Command* command = named(commands, statement.peek().text);
      const Token& symbol =
          command ? statement.take() : statement.expect(Token::Kind::name, "a bud or a turtle command");
      ModulePattern& pattern = word.emplace_back(ModulePattern{.symbol = std::string(symbol.text),
                                                               .arguments = parse_arguments(statement, scope),
                                                               .line = symbol.line});
      check_arity(statement, symbol, pattern.arguments.size());
      if (!command) continue;
      pattern.action = command->action;
      pattern.sense = command->sense;
      if (command->action == Action::branch) open_brackets.push_back(symbol);
      if (command->action == Action::resume) {
        if (open_brackets.empty()) statement.fail(symbol, "this ']' closes no '['");
        open_brackets.pop_back();
      }
    }
    if (!open_brackets.empty()) statement.fail(open_brackets.back(), "this '[' is never closed");
    return word;
  }

  Recipe& recipe_;
  const Constants& given_;
  Scope scope_;
  std::map<std::string_view, int> setting_lines_;
};

/// Finds each module's rules. A bud that has none is a slip of the pen, as it could never grow.
void link_rules(Recipe& recipe) {
  std::map<std::pair<std::string_view, std::size_t>, std::vector<std::uint32_t>> rules;
  for (std::uint32_t i = 0; i < recipe.rules.size(); ++i) {
    rules[{recipe.rules[i].symbol, recipe.rules[i].arity}].push_back(i);
  }
  const auto link = [&](std::vector<ModulePattern>& word) {
    for (ModulePattern& pattern : word) {
      const std::size_t arity = pattern.arguments.size();
      pattern.rules = rules[{pattern.symbol, arity}];
      if (pattern.action != Action::bud || !pattern.rules.empty()) continue;
      fail_in_recipe(recipe.name, pattern.line,
                     fmt::format("no rule rewrites '{}' with {} parameter{}", pattern.symbol, arity,
                                 arity == 1 ? "" : "s"));
    }
  };
  link(recipe.axiom);
  for (Rule& rule : recipe.rules) link(rule.successor);
}

}  // namespace

Recipe parse_recipe(std::string_view text, std::string name, const Constants& given) {
  Recipe recipe{.name = std::move(name)};
  RecipeParser parser(recipe, given);
  for (Statement& statement : split_statements(recipe.name, text)) parser.read(statement);
  if (recipe.axiom.empty()) {
    throw Error(
        fmt::format("{}: there is no axiom to grow from; add a line such as 'axiom = F(1)'", recipe.name));
  }
  link_rules(recipe);
  return recipe;
}

}  // namespace aspen::growth

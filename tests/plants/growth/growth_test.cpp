#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "aspen/authoring/error.h"
#include "aspen/authoring/files.h"
#include "aspen/authoring/plants.h"
#include "plants/growth/sample_recipes.h"

namespace aspen::growth {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

Skeleton grown(std::string_view text) { return grow(parse_recipe(text, "oak")); }

std::string complaint(std::string_view text) {
  try {
    grown(text);
  } catch (const Error& error) {
    return error.what();
  }
  return "no complaint";
}

Vec3 tip(std::string_view text) { return grown(text).axes[0].points.back(); }

double value_of(std::string_view formula) { return tip(fmt::format("axiom = F({})", formula)).z; }

/// What aspen/authoring/encoder.h asks of a skeleton.
void expect_sound(const Skeleton& plant) {
  for (std::size_t i = 0; i < plant.axes.size(); ++i) {
    const Axis& axis = plant.axes[i];
    ASSERT_EQ(axis.parent < 0, i == 0);
    ASSERT_LT(axis.parent, static_cast<int>(i));
    ASSERT_FALSE(axis.points.empty());
    ASSERT_EQ(axis.radii.size(), axis.points.size());
    ASSERT_TRUE(std::all_of(axis.points.begin(), axis.points.end(), is_finite));
    ASSERT_TRUE(std::is_sorted(axis.radii.rbegin(), axis.radii.rend()));
    ASSERT_GT(axis.radii.back(), 0);
    if (i > 0) {
      ASSERT_LE(axis.attachment, plant.axes[axis.parent].points.size() - 1);
    }
  }
}

TEST(Formula, FollowsTheUsualPrecedence) {
  EXPECT_DOUBLE_EQ(value_of("1 + 2 * 3"), 7);
  EXPECT_DOUBLE_EQ(value_of("8 - 3 - 2"), 3);
  EXPECT_DOUBLE_EQ(value_of("12 / 3 / 2"), 2);
  EXPECT_DOUBLE_EQ(value_of("2 ^ 3 ^ 2"), 512);
  EXPECT_DOUBLE_EQ(value_of("5 + -2 ^ 2"), 1);
  EXPECT_DOUBLE_EQ(value_of("1 + (1 > 2 and 1 > 2 or 2 >= 2)"), 2);
  EXPECT_DOUBLE_EQ(value_of("max(sin(30), 0.1) + floor(2.9) + sqrt(abs(-9))"), 5.5);
}

TEST(Turtle, TurnsPitchesAndRollsByDegrees) {
  EXPECT_LT(distance(tip("axiom = F(1) +(90) F(2)"), {2, 0, 1}), 1e-12);
  EXPECT_LT(distance(tip("axiom = F(1) -(90) F(2)"), {-2, 0, 1}), 1e-12);
  EXPECT_LT(distance(tip("axiom = F(1) &(90) F(2)"), {0, -2, 1}), 1e-12);
  EXPECT_LT(distance(tip("axiom = F(1) /(90) +(90) F(2)"), {0, 2, 1}), 1e-12);
}

TEST(Turtle, StartsAnAxisAtEachBracketThatDraws) {
  const Skeleton plant = grown("axiom = F(1) [ +(90) F(1) [ F(1) ] ] [ /(30) ] F(1)");
  ASSERT_EQ(plant.axes.size(), 3U);
  EXPECT_EQ(plant.axes[0].points.back(), (Vec3{0, 0, 2}));
  EXPECT_EQ(plant.axes[1].parent, 0);
  EXPECT_EQ(plant.axes[1].attachment, 1);
  EXPECT_EQ(plant.axes[2].parent, 1);
}

TEST(Turtle, BendsAlongTheCurveThatTropismDefines) {
  // From the horizontal, dθ/ds = -sin θ gives x = gd(s) and z = ln cosh s.
  const Vec3 end = tip("axiom = +(90) T(1) A(80)\nA(n) : n > 0 -> F(0.025) A(n - 1)");
  EXPECT_LT(distance(end, {std::atan(std::sinh(2.0)), 0, std::log(std::cosh(2.0))}), 1e-4);
}

TEST(Turtle, StopsAFallingShootAtTheClearance) {
  const Skeleton plant = grown("clearance = 1.2\naxiom = F(3) [ +(180) A ]\nA -> F(0.5) A");
  EXPECT_NEAR(plant.axes[1].points.back().z, 1.5, 1e-12);
}

TEST(LSystem, RewritesEveryBudInEachStep) {
  // Lindenmayer's algae: the word's length runs through the Fibonacci numbers, and each A draws once.
  const Vec3 end = tip("steps = 6\naxiom = A\nA -> F(1) A B\nB -> A");
  EXPECT_DOUBLE_EQ(end.z, 1 + 1 + 2 + 3 + 5 + 8);
}

TEST(LSystem, TakesTheFirstRuleWhoseConditionHolds) {
  EXPECT_DOUBLE_EQ(tip("axiom = A(5) A(1)\nA(x) : x > 2 -> F(10)\nA(x) -> F(x)\nA(x) -> F(100)").z, 11);
}

TEST(LSystem, ChanceComesAsOftenAsAsked) {
  const Vec3 end =
      tip("steps = 20\naxiom = A(12)\nA(n) : n > 0 -> A(n - 1) A(n - 1)\nA(n) -> F(chance(0.25))");
  EXPECT_NEAR(end.z, 1024, 4 * std::sqrt(4096 * 0.25 * 0.75));
}

TEST(PipeModel, KeepsTheCrossSectionAtAFork) {
  const Skeleton plant = grown(
      "pipe_exponent = 2\npipes_per_metre = 0\nroot_flare = 0\ntip_radius = 0.01\n"
      "axiom = F(1) [ +(30) F(1) ] [ -(30) F(1) ] [ &(30) F(1) ] F(1)");
  EXPECT_DOUBLE_EQ(plant.axes[0].radii.back(), 0.01);
  EXPECT_DOUBLE_EQ(plant.axes[0].radii.front(), 0.02);
}

TEST(Recipe, SetsTheSpecies) {
  const Species species =
      grown("let g = 100\nleaf_shape = needle\nleaf_colour = 1, g + 1, 3\ndensity = 600\naxiom = F(1)")
          .species;
  EXPECT_EQ(species, (Species{.leaf_shape = LeafShape::needle, .leaf_colour = {1, 101, 3}, .density = 600}));
}

TEST(Recipe, NamesTheLineAndTheCauseOfAMistake) {
  const std::pair<std::string_view, std::string_view> mistakes[] = {
      {"sead = 1", "there is no setting 'sead'"},
      {"seed = 1.5", "whole numbers"},
      {"leaf_length = 0,5", "leaf_length takes numbers from 0.001 to 2"},
      {"root_flare = 0,5", "decimal point"},
      {"leaf_colour = 1, 2", "red, green and blue"},
      {"leaf_shape = round", "broad, narrow, needle or none"},
      {"axiom = F(2)", "already set on line 1"},
      {"let x = random(0, 1)", "only in a rule"},
      {"A -> F(size)", "'size' is not defined"},
      {"A -> F(tan(1))", "no function 'tan'"},
      {"A -> F", "'F' takes one value"},
      {"A -> [ F(1)", "never closed"},
      {"A -> F(1) ]", "closes no '['"},
      {"A -> B(1)", "no rule rewrites 'B' with 1 parameter"},
      {"A -> F(1) ; A", "';' has no meaning"},
      {"A -> F(1 / 0)", "not a finite number"},
      {"A -> F(-1)", "a length from 0"},
      {"A -> F(1e999)", "out of range"},
  };
  for (const auto& [line, cause] : mistakes) {
    const std::string message = complaint(fmt::format("axiom = F(1) A\n# A comment\n{}\nA ->\n", line));
    EXPECT_THAT(message, StartsWith("oak, line 3: ")) << line;
    EXPECT_THAT(message, HasSubstr(std::string(cause)));
  }
}

TEST(Recipe, NamesTheLineWithinARuleThatSpansSeveral) {
  EXPECT_THAT(complaint("axiom = A\nA ->\n  F(1)\n  F(x)"), StartsWith("oak, line 4: "));
}

TEST(Recipe, SaysWhyNothingGrows) {
  EXPECT_THAT(complaint(""), HasSubstr("no axiom"));
  EXPECT_THAT(complaint("axiom = [ F(1) ]"), HasSubstr("no trunk"));
}

TEST(Recipe, StopsGrowthThatNeverEnds) {
  EXPECT_THAT(complaint("axiom = A\nA -> F(1) A A"), StartsWith("oak, line 2: the plant outgrows"));
}

TEST(Recipe, RefusesFormulasNestedBeyondReason) {
  EXPECT_THAT(complaint("axiom = F" + std::string(100'000, '(')), HasSubstr("at most 200 terms"));
}

TEST(Recipe, GrowsASoundPlantOrNamesTheFileAfterAnyEdit) {
  const std::string sample = "steps = 7\n" + std::string(sample_recipes().at("broadleaf.recipe"));
  std::mt19937 random(1);
  int refused = 0;
  constexpr int edits = 600;
  for (int edit = 0; edit < edits; ++edit) {
    std::string text = sample;
    const std::size_t at = 10 + random() % (text.size() - 10), cut = random() % 4;
    text.replace(at, cut, sample, random() % sample.size(), 1);
    try {
      expect_sound(grown(text));
    } catch (const Error& error) {
      EXPECT_THAT(error.what(), StartsWith("oak"));
      ++refused;
    }
  }
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, edits);
}

TEST(Samples, GrowSoundTreesAboveTheGroundFromAnySeed) {
  for (const char* name : {"broadleaf", "spruce", "willow"}) {
    Recipe recipe = load_recipe(name);
    for (recipe.seed = 1; recipe.seed <= 3; ++recipe.seed) {
      SCOPED_TRACE(fmt::format("{}, seed {}", name, recipe.seed));
      const Skeleton tree = grow(recipe);
      expect_sound(tree);
      double top = 0;
      for (const Axis& axis : tree.axes) {
        for (const Vec3 point : axis.points) {
          ASSERT_GE(point.z, 0);
          top = std::max(top, point.z);
        }
      }
      EXPECT_THAT(top, testing::AllOf(testing::Gt(6), testing::Lt(16)));
    }
  }
}

TEST(Samples, TheSpruceHasAbout4300Branches) {
  EXPECT_NEAR(grow(load_recipe("spruce")).axes.size(), 4300, 215);
}

TEST(Samples, TheSeedAlonePicksThePlant) {
  Recipe recipe = load_recipe("willow");
  const std::vector<Vec3> last_shoot = grow(recipe).axes.back().points;
  EXPECT_EQ(grow(load_recipe(ASPEN_SOURCE_DIR "/samples/willow.recipe")).axes.back().points, last_shoot);
  ++recipe.seed;
  EXPECT_NE(grow(recipe).axes.back().points, last_shoot);
}

TEST(Samples, AreListedWhenANameIsUnknown) {
  EXPECT_THAT([] { load_recipe("larch"); },
              testing::ThrowsMessage<Error>(HasSubstr("spruce, understorey, willow")));
}

}  // namespace
}  // namespace aspen::growth

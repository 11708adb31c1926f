#include <fmt/format.h>

#include <cmath>

#include "aspen/authoring/error.h"
#include "aspen/authoring/plants.h"
#include "plants/growth/lsystem.h"
#include "plants/growth/sample_recipes.h"
#include "plants/growth/turtle.h"

namespace aspen::growth {
namespace {

/// The pipe model: wood is as thick as the pipes that run through it to the foliage above.
void add_radii(std::vector<Axis>& axes, const Recipe& recipe) {
  std::vector<std::vector<double>> joining(axes.size());
  for (std::size_t i = 0; i < axes.size(); ++i) joining[i].resize(axes[i].points.size());
  for (std::size_t i = axes.size(); i-- > 0;) {
    Axis& axis = axes[i];
    const auto place = static_cast<std::size_t>(axis.attachment);
    const Vec3 start = axis.parent < 0 ? axis.points[0] : axes[axis.parent].points[place];
    axis.radii.resize(axis.points.size());
    double pipes = 1;
    for (std::size_t point = axis.points.size(); point-- > 0;) {
      pipes += joining[i][point];
      axis.radii[point] = recipe.tip_radius * std::pow(pipes, 1 / recipe.pipe_exponent);
      pipes +=
          recipe.pipes_per_metre * distance(axis.points[point], point > 0 ? axis.points[point - 1] : start);
    }
    if (axis.parent >= 0) joining[axis.parent][place] += pipes;
  }
}

/// Changes the pipe exponent so that the trunk has the recipe's diameter at breast height. Tips stay as they
/// are.
void fit_girth(std::vector<Axis>& axes, const Recipe& recipe) {
  const Axis& trunk = axes[0];
  const double breast = std::min(1.3, trunk.points.back().z / 3);
  std::size_t point = 0;
  while (point + 1 < trunk.points.size() && trunk.points[point].z < breast) ++point;
  const double grown = std::log(trunk.radii[point] / recipe.tip_radius);
  if (!(grown > 0)) return;
  // Wood that hardly thickens could not stand.
  const double power = std::max(std::log(recipe.trunk_diameter / 2 / recipe.tip_radius) / grown, 0.5);
  const double stoutest = recipe.trunk_diameter;
  for (Axis& axis : axes) {
    for (double& radius : axis.radii) {
      radius = recipe.tip_radius * std::pow(radius / recipe.tip_radius, power);
      radius = std::min(radius, std::max(stoutest, 4 * recipe.tip_radius));
    }
  }
}

/// The flare fades over about one diameter of the trunk.
void add_root_flare(Axis& trunk, double flare) {
  const double reach = 2 * trunk.radii[0];
  for (std::size_t i = 0; i < trunk.points.size(); ++i) {
    trunk.radii[i] *= 1 + flare * std::exp(-length(trunk.points[i]) / reach);
  }
}

}  // namespace

bool is_sample_recipe(const std::string& name) { return sample_recipes().contains(name + ".recipe"); }

Skeleton grow(const Recipe& recipe) {
  Dice dice(recipe.seed);
  Skeleton skeleton{draw(derive(recipe, dice), recipe, dice), recipe.species, Up::z};
  if (skeleton.axes[0].points.size() < 2) {
    throw Error(fmt::format("{}: no trunk grows in {} steps; it needs an 'F' outside square brackets",
                            recipe.name, recipe.steps));
  }
  add_radii(skeleton.axes, recipe);
  if (recipe.trunk_diameter > 0) fit_girth(skeleton.axes, recipe);
  add_root_flare(skeleton.axes[0], recipe.root_flare);
  return skeleton;
}

}  // namespace aspen::growth

#include "formats/weak_wood.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "formats/measures.h"

namespace aspen {
namespace {

/// Under an even load, wood turns by an angle that goes with moment × reach / radius⁴. In digitized trees,
/// most limbs have a radius of 0.006 to 0.015 times the fourth root of moment × reach, in metres.
constexpr double least_stoutness = 0.006;
/// Twice the modulus is that of the stiffest green wood, and half the leaves are those of a shaded crown.
constexpr double most_adaptation = 2;
/// In metres. A shorter twig may be as limp as it likes.
constexpr double least_reach = 0.3;

/// What grows beyond a point.
struct Burden {
  double length = 0;
  double moment = 0;  ///< Each length of wood times its way from the point.
  double rise = 0;    ///< Each length of wood times its height above the point.
  double reach = 0;   ///< The longest way to a tip.

  [[nodiscard]] double least_radius() const { return least_stoutness * std::pow(moment * reach, 0.25); }
  /// Weeping shoots hang from their wood and do not bend it.
  [[nodiscard]] bool hangs() const { return rise < -moment / 2; }
};

std::vector<std::vector<Burden>> burdens_of(const Skeleton& skeleton) {
  std::vector<std::vector<Burden>> burdens(skeleton.axes.size());
  for (std::size_t a = 0; a < burdens.size(); ++a) burdens[a].resize(skeleton.axes[a].points.size());
  for (std::size_t a = burdens.size(); a-- > 0;) {
    const Axis& axis = skeleton.axes[a];
    for (std::size_t i = axis.points.size(); i-- > (a == 0 ? 1 : 0);) {
      const std::size_t bearer = i > 0 ? a : static_cast<std::size_t>(axis.parent);
      const std::size_t place = i > 0 ? i - 1 : static_cast<std::size_t>(axis.attachment);
      const double step = length_before(skeleton, axis, i);
      const double lift = dot(axis.points[i] - skeleton.axes[bearer].points[place], direction(skeleton.up));
      const Burden& above = burdens[a][i];
      Burden& below = burdens[bearer][place];
      below.length += above.length + step;
      below.moment += above.moment + (above.length + step / 2) * step;
      below.rise += above.rise + (above.length + step / 2) * lift;
      below.reach = std::max(below.reach, above.reach + step);
    }
  }
  return burdens;
}

}  // namespace

std::size_t strengthen_weak_wood(Skeleton& skeleton) {
  const std::vector<std::vector<Burden>> burdens = burdens_of(skeleton);
  const double shortfall = burdens[0][0].least_radius() / skeleton.axes[0].radii[0];
  const double adaptation = std::clamp(shortfall * shortfall, 1.0, most_adaptation);
  skeleton.species.stiffness *= static_cast<float>(adaptation);
  skeleton.species.leaves_per_metre /= static_cast<float>(adaptation);
  std::size_t thickened = 0;
  for (std::size_t a = 0; a < burdens.size(); ++a) {
    for (std::size_t i = 0; i < burdens[a].size(); ++i) {
      const Burden& burden = burdens[a][i];
      const double least = burden.least_radius() / std::sqrt(adaptation);
      double& radius = skeleton.axes[a].radii[i];
      // The codec itself may move a radius by 5%.
      if (burden.reach < least_reach || burden.hangs() || radius > 0.95 * least) continue;
      radius = least;
      ++thickened;
    }
  }
  return thickened;
}

}  // namespace aspen

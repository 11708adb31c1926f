#include "plants/sway/weak_wood.h"

#include <algorithm>
#include <cmath>

namespace aspen {
namespace {

/// Under an even load, wood turns by an angle that goes with moment × reach / radius⁴. In digitized trees,
/// most limbs have a radius of 0.006 to 0.015 times the fourth root of moment × reach, in metres.
constexpr double least_stoutness = 0.006;
/// That of a crown in deep shade.
constexpr double least_leaf_share = 0.2;
/// In metres. A shorter twig may be as limp as it likes.
constexpr double least_reach = 0.3;

/// What grows beyond a point.
struct Burden {
  double length = 0;
  double moment = 0;  ///< Each length of wood times its way from the point.
  double rise = 0;    ///< Each length of wood times its height above the point.
  double reach = 0;   ///< The longest way to a tip.

  /// As seen from `way` further down, and `lift` lower.
  [[nodiscard]] Burden from_below(double way, double lift) const {
    return {length, moment + length * way, rise + length * lift, reach + way};
  }

  void add(const Burden& other) {
    *this = {length + other.length, moment + other.moment, rise + other.rise, std::max(reach, other.reach)};
  }

  /// Weeping shoots hang from their wood and do not bend it.
  [[nodiscard]] bool hangs() const { return rise < -moment / 2; }
};

}  // namespace

Propping propping_of(std::span<const Beam> beams, std::span<const double> radii, Up up) {
  std::vector<double> factors(beams.size(), 1);
  if (beams.size() < 2) return {factors};
  std::vector<Burden> burdens(beams.size());  // At each beam's middle.
  for (std::size_t i = beams.size(); i-- > 1;) {
    const Beam &beam = beams[i], &parent = beams[beam.parent];
    const double half = length(beam.span) / 2, lift = dot(beam.span, direction(up)) / 2;
    const Burden own_half{half, half * half / 2, half * lift / 2, half};
    burdens[i].add(own_half);
    Burden at_base = burdens[i].from_below(half, lift);
    at_base.add(own_half);
    const Vec3 step = beam.base - parent.centre();
    burdens[beam.parent].add(at_base.from_below(length(step), dot(step, direction(up))));
  }
  const auto shortfall = [&](std::size_t i) {
    return std::pow(least_stoutness / radii[i], 4) * burdens[i].moment * burdens[i].reach;
  };
  // A slender foot sets the standard for the rest.
  const double believed = std::max(1.0, shortfall(1));
  for (std::size_t i = 1; i < beams.size(); ++i) {
    if (burdens[i].reach >= least_reach && !burdens[i].hangs())
      factors[i] = std::max(1.0, shortfall(i) / believed);
  }
  return {std::move(factors), std::max(1 / believed, least_leaf_share)};
}

}  // namespace aspen

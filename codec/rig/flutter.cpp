#include <algorithm>
#include <cmath>

#include "aspen/rig.h"
#include "codec/rig/flutter.h"

namespace aspen {
namespace {

/// A gale turns leaves at most so many times as far as a breeze.
constexpr double strongest_gust = 2;

/// A leaf's rotation vector, for an amplitude of 1.
Vec3 rocking(std::uint32_t seed, double rate, double seconds, double period) {
  const auto wave = [&](std::uint32_t item, double middle) {
    return seeded_wave(seed, item, middle, seconds, period);
  };
  const auto axis = [&](std::uint32_t item) {
    return normalized(
        {scatter(seed, item) - 0.5, scatter(seed, item + 1) - 0.5, scatter(seed, item + 2) - 0.5});
  };
  return (axis(6) * wave(0, rate) + axis(9) * (0.6 * wave(2, 0.55 * rate))) * (0.65 + 0.35 * wave(4, 0.5));
}

}  // namespace

void flutter(const Rig& rig, std::span<const Affine> matrices, double seconds, double period, double strength,
             std::vector<Vec3>& vertices) {
  const Anatomy& anatomy = rig.anatomy;
  if (!(strength > 0 && anatomy.usual_lean > 0) || matrices.empty()) return;
  for (const auto& [first, count, stalk] : anatomy.leaves) {
    // The stalk is found anew, since another run may have moved its vertices.
    const Affine twig = blended_matrix(rig, matrices, first);
    const Vec3 pivot = twig.point(lerp(rig.vertices[stalk[0]], rig.vertices[stalk[1]], 0.5));
    const double lean = length({twig.y.z - twig.z.y, twig.z.x - twig.x.z, twig.x.y - twig.y.x}) / 2;
    const double gust = std::min(std::sqrt(lean / anatomy.usual_lean), strongest_gust);
    const Vec3 turn =
        rocking(stalk[0], anatomy.flutter_rate, seconds, period) * (strength * anatomy.flutter_angle * gust);
    for (Vec3& vertex : std::span(vertices).subspan(first, count)) {
      const Vec3 arm = vertex - pivot;
      vertex = pivot + rotated(arm, unit({turn / (2 + 2 * length(arm) / halving_reach), 1}));
    }
  }
}

}  // namespace aspen

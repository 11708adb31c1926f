#include "tests/animation/kit/shape_bound.h"

namespace aspen {
namespace {

/// Chords stand in for the curve, and stray from it by this share of the tolerance.
constexpr double chord_share = 1e-4;

struct Ring {
  Vec3 centre;
  double radius = 0;
};

bool chord_renders(const Ring& from, const Ring& to, const Ring& wanted, double reach, double radius_share) {
  const Vec3 along = to.centre - from.centre;
  const Vec3 offset = wanted.centre - from.centre;
  const double squared = dot(along, along);
  // The stretch of the chord that lies within reach.
  double first = 0;
  double last = 1;
  if (squared > 1e-24) {
    const double nearest = dot(offset, along) / squared;
    const Vec3 miss = offset - along * nearest;
    if (dot(miss, miss) > reach * reach) return false;
    const double half = std::sqrt((reach * reach - dot(miss, miss)) / squared);
    first = std::max(first, nearest - half);
    last = std::min(last, nearest + half);
  } else if (length(offset) > reach) {
    return false;
  }
  const double one = std::lerp(from.radius, to.radius, first) / wanted.radius;
  const double other = std::lerp(from.radius, to.radius, last) / wanted.radius;
  return first <= last && std::min(one, other) <= 1 + radius_share &&
         std::max(one, other) >= 1 - radius_share;
}

bool renders(const std::vector<Ring>& rings, const Axis& axis, double reach, double radius_share) {
  for (std::size_t i = axis.points.size(); i-- > 0;) {
    bool found = false;
    for (std::size_t k = 0; k < rings.size() && !found; ++k) {
      found = chord_renders(rings[k], rings[std::min(k + 1, rings.size() - 1)],
                            {axis.points[i], axis.radii[i]}, reach, radius_share);
    }
    if (!found) return false;
  }
  return true;
}

}  // namespace

std::size_t axes_out_of_bounds(const Skeleton& skeleton, const Plant& plant, Vec3 origin, double tolerance,
                               double radius_share) {
  std::vector<std::vector<Ring>> rings(plant.branches.size());
  // By the parent's index plus one, so that the ground comes first.
  std::vector<std::vector<std::size_t>> children(plant.branches.size() + 1);
  for (std::size_t i = 0; i < rings.size(); ++i) {
    const Branch& branch = plant.branches[i];
    for (const double parameter : flatten(branch, chord_share * tolerance))
      rings[i].push_back({origin + point_at(branch, parameter), radius_at(branch, parameter)});
    children[branch.parent + 1].push_back(i);
  }
  std::vector<std::vector<std::size_t>> matches{{0}};
  std::size_t missed = 0;
  for (const Axis& axis : skeleton.axes) {
    std::vector<std::size_t> found;
    for (const std::size_t parent : matches[axis.parent + 1]) {
      for (const std::size_t branch : children[parent]) {
        if (renders(rings[branch], axis, tolerance * (1 + chord_share), radius_share))
          found.push_back(branch + 1);
      }
    }
    missed += found.empty() ? 1 : 0;
    matches.push_back(std::move(found));
  }
  return missed;
}

}  // namespace aspen

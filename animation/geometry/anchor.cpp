#include "animation/geometry/anchor.h"

#include <algorithm>
#include <cmath>

namespace aspen {
namespace {

/// Weights over four control points that give a direction.
using Slopes = std::array<double, 4>;

double inverse(double size) { return size > 1e-9 ? 1 / size : 0; }

/// Where two pieces meet, the tangent halves their angle, so that a tube bends and is not pinched.
Slopes slopes_at_joint(std::span<const Vec3> points) {
  const double before = inverse(distance(points[0], points[1]));
  const double after = inverse(distance(points[1], points[2]));
  return {-before, before - after, after, 0};
}

/// A short chord, because the derivative vanishes at an end whose control point is doubled.
Slopes slopes_in_piece(int degree, double t) {
  constexpr double reach = 0.02;
  const Slopes from = bernstein(degree, std::max(t - reach, 0.0));
  const Slopes to = bernstein(degree, std::min(t + reach, 1.0));
  return {to[0] - from[0], to[1] - from[1], to[2] - from[2], to[3] - from[3]};
}

/// A piece that is straight at rest still bends in the wind, so it gets a step for each degree.
std::vector<double> parameters_of(const Branch& branch) {
  constexpr double finest = 0.004, share_of_radius = 0.08;
  const std::vector<double> corners =
      flatten(branch, std::max(finest, share_of_radius * radius_at(branch, 0)));
  std::vector<double> parameters{0};
  for (const double corner : corners) {
    const double from = parameters.back(), span = corner - from;
    if (!(span > 0) || corner > static_cast<double>(branch.degrees.size())) continue;
    const int steps = static_cast<int>(std::lround(span * branch.degrees[static_cast<std::size_t>(from)]));
    for (int step = 1; step < steps; ++step) parameters.push_back(from + span * step / steps);
    parameters.push_back(corner);
  }
  return parameters;
}

}  // namespace

Course trace(const Branch& branch, std::uint32_t index, std::uint32_t first_point) {
  Course course{branch, index, first_point};
  // The first normal comes from the index alone, so that refining a branch does not spin what it carries.
  Vec3 across = normalized({scatter(index, 0) - 0.5, scatter(index, 1) - 0.5, scatter(index, 2) - 0.5});
  Vec3 last = branch.points[0];
  double travelled = 0;
  for (const double parameter : parameters_of(branch)) {
    const Vec3 here = point_at(branch, parameter);
    travelled += distance(last, here);
    last = here;
    across = to_vec(anchor_at(course, parameter, across).across);
    course.stations.push_back({parameter, travelled, radius_at(branch, parameter), across});
  }
  return course;
}

Anchor anchor_at(const Course& course, double parameter, Vec3 across) {
  const Branch& branch = course.branch;
  Blend blend = blend_at(branch.degrees, parameter);
  const double piece = std::min(std::floor(parameter), static_cast<double>(branch.degrees.size() - 1));
  const bool at_joint = piece > 0 && parameter == piece;
  if (at_joint) blend = {blend.first - 1, 3, {0, 1, 0, 0}};
  const std::span<const Vec3> points = std::span(branch.points).subspan(blend.first, blend.count);
  const Slopes slopes = at_joint ? slopes_at_joint(points)
                                 : slopes_in_piece(static_cast<int>(blend.count) - 1, parameter - piece);
  Vec3 tangent;
  for (std::size_t i = 0; i < points.size(); ++i) tangent += points[i] * slopes[i];

  const Frame frame = frame_along(normalized(tangent), normalized(across));
  Anchor anchor{.branch = course.index,
                .parameter = static_cast<float>(parameter),
                .first = course.first_point + blend.first,
                .along = to_point(frame.z),
                .across = to_point(frame.x)};
  const double to_unit = inverse(length(tangent));
  for (std::size_t i = 0; i < anchor.weights.size(); ++i) {
    anchor.weights[i] = static_cast<float>(blend.weights[i]);
    anchor.slopes[i] = static_cast<float>(slopes[i] * to_unit);
  }
  return anchor;
}

}  // namespace aspen

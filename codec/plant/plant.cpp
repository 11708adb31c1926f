#include <algorithm>

#include "aspen/shape.h"
#include "codec/plant/crown_layout.h"
#include "codec/plant/curve_cursor.h"

namespace aspen {
namespace {

Vec3 blended(const Blend& blend, std::span<const Vec3> points) {
  Vec3 sum;
  for (std::uint32_t i = 0; i < blend.count; ++i) sum += points[blend.first + i] * blend.weights[i];
  return sum;
}

}  // namespace

std::array<double, 4> bernstein(int degree, double t) {
  const double s = 1 - t;
  if (degree == 1) return {s, t, 0, 0};
  if (degree == 2) return {s * s, 2 * s * t, t * t, 0};
  return {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
}

Blend blend_at(std::span<const std::uint8_t> degrees, double parameter) {
  if (degrees.empty()) return {0, 1, {1, 0, 0, 0}};
  parameter = std::clamp(parameter, 0.0, static_cast<double>(degrees.size()));
  const std::size_t piece = std::min(static_cast<std::size_t>(parameter), degrees.size() - 1);
  std::uint32_t first = 0;
  for (const std::uint8_t degree : degrees.first(piece)) first += degree;
  return {first, degrees[piece] + 1U, bernstein(degrees[piece], parameter - static_cast<double>(piece))};
}

Vec3 point_at(std::span<const std::uint8_t> degrees, std::span<const Vec3> points, double parameter) {
  return blended(blend_at(degrees, parameter), points);
}

Blend CurveCursor::start_of(const Plant& plant, std::int32_t parent, double attachment) {
  const std::span degrees(plant.branches[parent].degrees);
  if (parent != branch_ || attachment < static_cast<double>(piece_)) *this = {};
  branch_ = parent;
  while (piece_ + 1 < degrees.size() && static_cast<double>(piece_ + 1) <= attachment)
    first_point_ += degrees[piece_++];
  Blend blend = blend_at(degrees.subspan(piece_), attachment - static_cast<double>(piece_));
  blend.first += first_point_;
  return blend;
}

Vec3 CurveCursor::point_of(const Plant& plant, std::int32_t parent, double attachment) {
  return blended(start_of(plant, parent, attachment), plant.branches[parent].points);
}

double radius_at(const Branch& branch, double parameter) {
  const auto after = std::upper_bound(branch.radii.begin(), branch.radii.end(), parameter,
                                      [](double at, const RadiusKnot& knot) { return at < knot.parameter; });
  if (after == branch.radii.begin()) return after->radius;
  const RadiusKnot& before = *(after - 1);
  if (after == branch.radii.end()) return before.radius;
  const double share = (parameter - before.parameter) / (after->parameter - before.parameter);
  return before.radius + (after->radius - before.radius) * share;
}

std::vector<double> flatten(const Branch& branch, double flatness) {
  // A malformed branch could otherwise ask for gigabytes.
  const double most_samples = std::clamp(0x1p20 / static_cast<double>(branch.degrees.size()), 1.0, 4096.0);
  std::vector<double> parameters{0};
  std::size_t first = 0;
  for (std::size_t piece = 0; piece < branch.degrees.size(); ++piece) {
    const int degree = branch.degrees[piece];
    double bend = 0;
    for (std::size_t i = first; i + 2 <= first + degree; ++i) {
      bend = std::max(bend, length(branch.points[i] - 2 * branch.points[i + 1] + branch.points[i + 2]));
    }
    // A chord strays from its arc by at most an eighth of the second derivative times the step squared.
    const double needed = std::ceil(std::sqrt(degree * (degree - 1) * bend / (8 * flatness)));
    const int steps = needed > 1 ? static_cast<int>(std::min(needed, most_samples)) : 1;
    for (int step = 1; step <= steps; ++step) {
      parameters.push_back(static_cast<double>(piece) + static_cast<double>(step) / steps);
    }
    first += degree;
  }
  for (const RadiusKnot& knot : branch.radii) parameters.push_back(knot.parameter);
  std::sort(parameters.begin(), parameters.end());
  const auto same = [](double a, double b) { return b - a < 1e-9; };
  parameters.erase(std::unique(parameters.begin(), parameters.end(), same), parameters.end());
  return parameters;
}

std::vector<Point> rest_pose(const Plant& plant) {
  std::vector<Point> pose(plant.track_count);
  if (plant.branches.empty()) return pose;
  for (const Branch& branch : plant.branches) {
    for (std::size_t i = 0; i < branch.points.size(); ++i) {
      if (branch.tracks[i] != no_track) pose[branch.tracks[i]] = to_point(branch.points[i]);
    }
  }
  const std::vector<std::uint32_t> bearers = bearers_of(plant);
  for (std::size_t track = 0; track < pose.size(); ++track) pose[track] = pose[bearers[track]];
  return pose;
}

void apply_pose(Plant& plant, std::span<const Point> pose) {
  CurveCursor cursor;
  for (Branch& branch : plant.branches) {
    for (std::size_t i = 0; i < branch.points.size(); ++i) {
      branch.points[i] = branch.tracks[i] == no_track
                             ? cursor.point_of(plant, branch.parent, branch.attachment)
                             : to_vec(pose[branch.tracks[i]]);
    }
  }
}

}  // namespace aspen

#include "plants/sway/posing.h"

#include <array>
#include <utility>

namespace aspen {
namespace {

/// The steps from each control point of a piece to the next.
using Legs = std::array<Vec3, 3>;

/// By Gauss's rule of five points.
double arc_length(const Legs& legs, int degree) {
  if (degree == 1) return length(legs[0]);
  constexpr std::array<std::pair<double, double>, 5> rule{{{0.04691007703, 0.11846344253},
                                                           {0.23076534495, 0.23931433525},
                                                           {0.5, 0.28444444444},
                                                           {0.76923465505, 0.23931433525},
                                                           {0.95308992297, 0.11846344253}}};
  double sum = 0;
  for (const auto& [t, weight] : rule) {
    const Vec3 early = lerp(legs[0], legs[1], t);
    sum += weight * length(degree == 2 ? early : lerp(early, lerp(legs[1], legs[2], t), t));
  }
  return degree * sum;
}

Legs legs_from(const Branch& branch, std::size_t first, int degree) {
  Legs legs;
  for (int i = 0; i < degree; ++i) legs[i] = branch.points[first + i + 1] - branch.points[first + i];
  return legs;
}

Vec3 turned(Vec3 leg, std::span<const Frame> turns) {
  Vec3 sum;
  for (const Frame& turn : turns) sum += turn.to_world(leg);
  return normalized(sum) * length(leg);
}

}  // namespace

Posing::Posing(Plant plant, std::vector<BeamRange> legs) : rest_(std::move(plant)), legs_(std::move(legs)) {
  for (const Branch& branch : rest_.branches) {
    starts_.push_back(branch.parent < 0 ? Blend{}
                                        : blend_at(rest_.branches[branch.parent].degrees, branch.attachment));
    points_.push_back(branch.points);
    std::size_t first = 0;
    for (const int degree : branch.degrees) {
      piece_lengths_.push_back(arc_length(legs_from(branch, first, degree), degree));
      first += degree;
    }
  }
}

void Posing::pose(std::span<const Frame> turns, std::span<Point> positions) {
  auto range = legs_.begin();
  auto rest_length = piece_lengths_.begin();
  for (std::size_t index = 0; index < points_.size(); ++index) {
    const Branch& branch = rest_.branches[index];
    std::vector<Vec3>& points = points_[index];
    if (branch.parent >= 0) {
      const Blend& start = starts_[index];
      points[0] = {};
      for (std::uint32_t i = 0; i < start.count; ++i) {
        points[0] += points_[branch.parent][start.first + i] * start.weights[i];
      }
    }
    std::size_t first = 0;
    for (const int degree : branch.degrees) {
      Legs legs = legs_from(branch, first, degree);
      for (int i = 0; i < degree; ++i, ++range) {
        legs[i] = turned(legs[i], turns.subspan(range->first, range->count));
      }
      // A curve cuts its polygon's corners, so bending alone would change its length.
      const double bent_length = arc_length(legs, degree);
      const double scale = bent_length > 0 ? *rest_length / bent_length : 1;
      ++rest_length;
      for (int i = 0; i < degree; ++i, ++first) points[first + 1] = points[first] + legs[i] * scale;
    }
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (branch.tracks[i] != no_track) positions[branch.tracks[i]] = to_point(points[i]);
    }
  }
}

}  // namespace aspen

#include "animation/geometry/control_points.h"

#include <algorithm>

#include "codec/plant/curve_cursor.h"

namespace aspen {

void ControlPoints::rebuild(const Plant& plant) {
  limbs_.resize(plant.branches.size());
  tracks_.clear();
  points_.clear();
  CurveCursor cursor;
  for (std::size_t i = 0; i < limbs_.size(); ++i) {
    const Branch& branch = plant.branches[i];
    Limb& limb = limbs_[i];
    limb.first_point = static_cast<std::uint32_t>(points_.size());
    limb.point_count = static_cast<std::uint32_t>(branch.points.size());
    limb.start = {limb.first_point, 1, {1, 0, 0, 0}};
    if (branch.parent >= 0) {
      limb.start = cursor.start_of(plant, branch.parent, branch.attachment);
      limb.start.first += limbs_[branch.parent].first_point;
    }
    tracks_.insert(tracks_.end(), branch.tracks.begin(), branch.tracks.end());
    for (const Vec3 point : branch.points) points_.push_back({to_point(point), 1});
  }
  // An anchor reads four points even where its piece has only two.
  points_.resize((points_.size() + 3) / row_length * row_length + row_length);
}

void ControlPoints::pose(std::span<const Point> tracks, double elapsed) {
  for (Limb& limb : limbs_) {
    limb.age += elapsed;
    for (std::uint32_t i = limb.first_point; i < limb.first_point + limb.point_count; ++i) {
      points_[i] = {tracks_[i] == no_track ? to_point(blended(limb.start)) : tracks[tracks_[i]], 1};
    }
  }
  if (growing()) shrink_young_limbs();
}

/// No limb is older than its parent, so each young one can follow its parent's shrunken curve.
void ControlPoints::shrink_young_limbs() {
  for (const Limb& limb : limbs_) {
    const double remaining = 1 - limb.age / growing_seconds;
    if (remaining <= 0) continue;
    const double grown = 1 - remaining * remaining;
    const Vec3 full_start = to_vec(points_[limb.first_point].position), start = blended(limb.start);
    for (ControlPoint& point : std::span(points_).subspan(limb.first_point, limb.point_count)) {
      point = {to_point(start + (to_vec(point.position) - full_start) * grown), static_cast<float>(grown)};
    }
  }
}

Vec3 ControlPoints::position(const Anchor& anchor) const {
  const auto [a, b, c] = anchor.weights;
  return blended({static_cast<std::uint32_t>(anchor.first), 4, {a, b, c, 1.0 - a - b - c}});
}

Vec3 ControlPoints::blended(const Blend& blend) const {
  Vec3 sum;
  for (std::uint32_t i = 0; i < blend.count; ++i)
    sum += to_vec(points_[blend.first + i].position) * blend.weights[i];
  return sum;
}

}  // namespace aspen

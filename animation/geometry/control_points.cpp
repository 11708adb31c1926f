#include "animation/geometry/control_points.h"

#include <algorithm>

#include "codec/plant/curve_cursor.h"

namespace aspen {

ControlPoints::ControlPoints(const Plant& plant) {
  CurveCursor cursor;
  for (const Branch& branch : plant.branches) {
    Limb limb{static_cast<std::uint32_t>(rest_.size()), static_cast<std::uint32_t>(branch.points.size()), {}};
    if (branch.parent >= 0) {
      limb.start = cursor.start_of(plant, branch.parent, branch.attachment);
      limb.start.first += limbs_[branch.parent].first_point;
    }
    limbs_.push_back(limb);
    tracks_.insert(tracks_.end(), branch.tracks.begin(), branch.tracks.end());
    for (const Vec3 point : branch.points) rest_.push_back(to_point(point));
  }
  // A blend reads four points and a little more, even where its piece has only one.
  rest_.resize(rest_.size() + 4);
}

void ControlPoints::pose(std::span<const Point> tracks, std::vector<Point>& points,
                         std::size_t branches) const {
  points.resize(rest_.size());
  for (const Limb& limb : std::span(limbs_).first(std::min(branches, limbs_.size()))) {
    for (std::uint32_t i = limb.first_point; i < limb.first_point + limb.point_count; ++i)
      points[i] = tracks_[i] == no_track ? to_point(blended(points, limb.start)) : tracks[tracks_[i]];
  }
}

}  // namespace aspen

#include "formats/gltf/plant_skin.h"

#include <algorithm>

#include "codec/colour.h"

namespace aspen {
namespace {

/// An index among the control points, with a fraction. It rises along a branch.
double place_of(const Anchor& anchor) {
  const auto [a, b, c] = anchor.weights;
  return anchor.first + 3.0 - 3.0 * a - 2.0 * b - c;
}

std::uint8_t share_between(const Anchor& anchor, const Anchor& from, const Anchor& to) {
  return to_byte((place_of(anchor) - place_of(from)) / std::max(place_of(to) - place_of(from), 1e-9));
}

}  // namespace

PlantSkin::PlantSkin(const ControlPoints& controls, const Recording& motion)
    : controls_(controls), joint_ranges_(controls.branch_count()) {
  for (std::uint32_t frame = 0; frame < motion.info.frame_count; ++frame)
    controls.pose(motion.frame(frame), frames_.emplace_back());
}

PlantSkin::Pose PlantSkin::pose(const Anchor& anchor, std::size_t frame) const {
  const Point* points = &frames_[frame][anchor.first];
  const Vec3 last = to_vec(points[3]), along = to_vec(anchor.along);
  Vec3 position = last, tangent = along * 1e-3;
  for (int i = 0; i < 3; ++i) {
    position += (to_vec(points[i]) - last) * anchor.weights[i];
    tangent += (to_vec(points[i]) - last) * anchor.slopes[i];
  }
  return {position, turn_between(along, normalized(tangent, along))};
}

void PlantSkin::add_branch(std::span<const Anchor> rings, double tolerance) {
  const std::size_t frames = frames_.size();
  std::vector<Vec3> centres;
  std::vector<Pose> poses;
  for (const Anchor& ring : rings) {
    centres.push_back(controls_.position(ring));
    for (std::size_t frame = 0; frame < frames; ++frame) poses.push_back(pose(ring, frame));
  }
  // The farthest that a ring strays when two others carry it.
  const auto error = [&](std::size_t ring, std::size_t from, std::size_t to) {
    const double share = from == to ? 0 : share_between(rings[ring], rings[from], rings[to]) / 255.0;
    const Vec3 across = to_vec(rings[ring].across) * rings[ring].size,
               side = cross(to_vec(rings[ring].along), across);
    double worst = 0;
    for (std::size_t frame = 0; frame < frames; ++frame) {
      const auto miss = [&](Vec3 offset) {
        const auto carried = [&](std::size_t by) {
          const Pose& joint = poses[by * frames + frame];
          return joint.position + rotated(centres[ring] + offset - centres[by], joint.turn);
        };
        return lerp(carried(from), carried(to), share) - carried(ring);
      };
      const Vec3 middle = miss({}), x = miss(across) - middle, y = miss(side) - middle;
      worst = std::max(worst, length(middle) + std::sqrt(dot(x, x) + dot(y, y)));
    }
    return worst;
  };
  const auto carries = [&](std::size_t from, std::size_t to, std::size_t end) {
    for (std::size_t ring = from + 1; ring < end; ++ring) {
      if (error(ring, from, to) > tolerance) return false;
    }
    return true;
  };
  // Each joint lies as far on as it can, and the last carries the tip alone.
  constexpr std::size_t longest_stride = 32;
  const auto first = static_cast<std::uint32_t>(joints_.size());
  for (std::size_t from = 0;;) {
    joints_.push_back(rings[from]);
    if (carries(from, from, rings.size())) break;
    std::size_t to = from + 1;
    while (to + 1 < std::min(rings.size(), from + longest_stride) && carries(from, to + 1, to + 1)) ++to;
    from = to;
  }
  joint_ranges_[rings[0].branch] = {first, static_cast<std::uint32_t>(joints_.size())};
}

PlantSkin::Binding PlantSkin::bind(const Anchor& anchor) const {
  const auto [first, end] = joint_ranges_[anchor.branch];
  if (first == end) return {};
  const auto next = std::ranges::upper_bound(joints_.begin() + first + 1, joints_.begin() + end,
                                             place_of(anchor), {}, place_of);
  const auto joint = static_cast<std::uint32_t>(next - joints_.begin() - 1);
  return {joint, joint + 1 == end ? std::uint8_t{0} : share_between(anchor, joints_[joint], *next)};
}

}  // namespace aspen

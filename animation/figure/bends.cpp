// The arithmetic of armature.h that runs for each joint in each frame.

#include <algorithm>

#include "animation/figure/armature.h"
#include "animation/point_arithmetic.h"

namespace aspen {
namespace {

/// Beyond this share, a change of length is the player's own growing of a branch, and no stretch.
constexpr float most_stretch = 0.25F;

float inner(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Point outer(Point a, Point b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

}  // namespace

Point posed_pivot(const Armature::Link& link, std::span<const Bend> bends, const JointMatrix* matrices) {
  if (link.parent < 0) return link.pivot + bends[~link.parent].turn;
  const JointMatrix& m = matrices[link.parent];
  const auto [x, y, z] = link.pivot;
  return {m[0] * x + m[4] * y + m[8] * z + m[12], m[1] * x + m[5] * y + m[9] * z + m[13],
          m[2] * x + m[6] * y + m[10] * z + m[14]};
}

Bend aimed(const Armature::Link& link, Point pivot, Point target, std::span<const Bend> bends,
           float least_length) {
  // Keeps a turn short of a half turn, where its vector would be infinite.
  constexpr float least_divisor = 0.02F;
  const Point before = link.parent < 0 ? Point{} : bends[link.parent].turn, swing = outer(before, link.axis);
  const Point carried = link.axis + (swing + outer(before, swing)) * (2 / (1 + inner(before, before)));
  const Point leg = target - pivot;
  const float size = std::sqrt(inner(leg, leg)) + 1e-12F, trust = std::min(link.length / least_length, 1.0F);
  const Point own =
      outer(carried, leg) * (trust / std::max(size + inner(carried, leg), least_divisor * size));
  return {(own + before + outer(own, before)) * (1 / std::max(1 - inner(own, before), least_divisor)),
          trust * std::clamp(size / (link.length + 1e-12F) - 1, -most_stretch, most_stretch)};
}

JointMatrix matrix_of(const Armature::Link& link, Point pivot, Bend bend, float scale) {
  const auto [x, y, z] = bend.turn;
  const float twice = 2 * scale / (1 + inner(bend.turn, bend.turn)), rest = twice - scale;
  Point a{twice * x * x + rest, twice * (x * y + z), twice * (x * z - y)};
  Point b{twice * (x * y - z), twice * y * y + rest, twice * (y * z + x)};
  Point c{twice * (x * z + y), twice * (y * z - x), twice * z * z + rest};
  const Point along = (a * link.axis.x + b * link.axis.y + c * link.axis.z) * bend.stretch;
  a = a + along * link.axis.x;
  b = b + along * link.axis.y;
  c = c + along * link.axis.z;
  const Point shift = pivot - (a * link.pivot.x + b * link.pivot.y + c * link.pivot.z);
  return {a.x, a.y, a.z, 0, b.x, b.y, b.z, 0, c.x, c.y, c.z, 0, shift.x, shift.y, shift.z, 1};
}

void pose_links(const Armature& armature, std::span<const Bend> bends, std::span<const float> scales,
                JointMatrix* matrices) {
  for (std::size_t i = 0; i < armature.links.size(); ++i) {
    const Armature::Link& link = armature.links[i];
    matrices[i] =
        matrix_of(link, posed_pivot(link, bends, matrices), bends[i], scales.empty() ? 1 : scales[i]);
  }
}

void note_yaw(const Armature& armature, Vec3 heading, Up up, std::span<Bend> bends) {
  const Point axis = to_point(direction(up)), flank = to_point(cross(heading, direction(up)));
  float product = 0, square = 1e-12F;
  for (std::size_t i = 0; i < armature.links.size(); ++i) {
    const float out = inner(armature.links[i].offset, flank);
    product += out * inner(bends[i].turn, axis);
    square += out * out;
  }
  if (!bends.empty()) bends.back().stretch = product / square;
}

void add_bends(const Armature& armature, const Bend* from, const Bend* to, float share, BendWeight weight,
               Vec3 heading, Up up, std::span<Bend> sum) {
  if (sum.empty()) return;
  const Point axis = to_point(direction(up));
  const auto weighed = [&](Point v) {
    const Point upright = axis * inner(axis, v);
    return (v - upright) * weight.along + outer(axis, v) * weight.across + upright * weight.whole;
  };
  const Point x = weighed({1, 0, 0}), y = weighed({0, 1, 0}), z = weighed({0, 0, 1});
  // Stretch only makes up for the stored clip's rounding, and a stronger wind must not add to it.
  const float stretching = std::min(weight.whole, 1.0F);
  for (std::size_t i = 0; i < sum.size(); ++i) {
    const Point turn = from[i].turn + (to[i].turn - from[i].turn) * share;
    sum[i].turn = sum[i].turn + x * turn.x + y * turn.y + z * turn.z;
    sum[i].stretch += stretching * (from[i].stretch + (to[i].stretch - from[i].stretch) * share);
  }
  if (weight.along == weight.whole && weight.across == 0) return;
  const std::size_t last = sum.size() - 1;
  const Point own = to_point(heading), change = weighed(own) - own * weight.whole;
  const Point yaw =
      outer(change, axis) * (from[last].stretch + (to[last].stretch - from[last].stretch) * share);
  for (std::size_t i = 0; i < armature.links.size(); ++i)
    sum[i].turn = sum[i].turn + axis * inner(armature.links[i].offset, yaw);
}

}  // namespace aspen

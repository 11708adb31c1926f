// The arithmetic of armature.h that runs for each joint in each frame.

#include <algorithm>

#include "animation/figure/armature.h"
#include "animation/figure/float4.h"
#include "animation/point_arithmetic.h"

// Built for size, a compiler would make these calls, and they are most of a frame's work.
#ifdef __GNUC__
#define ASPEN_INLINE inline __attribute__((always_inline))
#else
#define ASPEN_INLINE inline
#endif

namespace aspen {
namespace {

/// Beyond this share, a change of length is the player's own growing of a branch, and no stretch.
constexpr float most_stretch = 0.25F;
/// Keeps a turn short of a half turn, where its vector would be infinite.
constexpr float least_divisor = 0.02F;

ASPEN_INLINE float inner(Point a, Point b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
ASPEN_INLINE Point outer(Point a, Point b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

ASPEN_INLINE Float4 mapped(const JointMatrix& m, Point point) {
  return load4(m.data()) * point.x + load4(&m[4]) * point.y + load4(&m[8]) * point.z + load4(&m[12]);
}

/// Its last lane is 1.
ASPEN_INLINE Float4 posed_pivot(const Armature::Link& link, const Bend* bends, const JointMatrix* matrices) {
  if (link.parent >= 0) return mapped(matrices[link.parent], link.pivot);
  return widened(link.pivot + bends[~link.parent].turn) + Float4{0, 0, 0, 1};
}

/// The bend that takes a link's tip along `leg`, and twists it no more than its parent does.
ASPEN_INLINE Bend aimed(const Armature::Link& link, Point leg, Point before) {
  const Point swing = outer(before, link.axis);
  const Point carried = link.axis + (swing + outer(before, swing)) * (2 / (1 + inner(before, before)));
  const float size = std::sqrt(inner(leg, leg)) + 1e-12F;
  // This turn and the one before are joined before either is divided out.
  const Point own = outer(carried, leg) * link.trust;
  const float divisor = std::max(size + inner(carried, leg), least_divisor * size);
  return {(own + before * divisor + outer(own, before)) *
              (1 / std::max(divisor - inner(own, before), least_divisor * divisor)),
          link.trust * std::min(std::max(size * link.inverse_length - 1, -most_stretch), most_stretch)};
}

ASPEN_INLINE void write_matrix(const Armature::Link& link, Float4 pivot, Bend bend, float scale,
                               JointMatrix& matrix) {
  const float twice = 2 * scale / (1 + inner(bend.turn, bend.turn)), rest = twice - scale;
  const Float4 turn = widened(bend.turn) * twice;
  Float4 a = turn * bend.turn.x + Float4{rest, turn[2], -turn[1], 0};
  Float4 b = turn * bend.turn.y + Float4{-turn[2], rest, turn[0], 0};
  Float4 c = turn * bend.turn.z + Float4{turn[1], -turn[0], rest, 0};
  const Float4 along = (a * link.axis.x + b * link.axis.y + c * link.axis.z) * bend.stretch;
  a = a + along * link.axis.x;
  b = b + along * link.axis.y;
  c = c + along * link.axis.z;
  store4(a, matrix.data());
  store4(b, &matrix[4]);
  store4(c, &matrix[8]);
  store4(pivot - (a * link.pivot.x + b * link.pivot.y + c * link.pivot.z), &matrix[12]);
}

}  // namespace

void aim_links(const Armature& armature, std::span<const Point> tips, std::span<Bend> bends,
               JointMatrix* matrices) {
  const Armature::Link* const links = armature.links.data();
  for (std::size_t i = 0, count = armature.links.size(); i < count; ++i) {
    const Armature::Link& link = links[i];
    const Float4 pivot = posed_pivot(link, bends.data(), matrices);
    if (link.trust >= 0)
      bends[i] = aimed(link, tips[i] - narrowed(pivot), link.parent < 0 ? Point{} : bends[link.parent].turn);
    write_matrix(link, pivot, bends[i], 1, matrices[i]);
  }
}

void pose_links(const Armature& armature, std::span<const Bend> bends, std::span<const float> scales,
                JointMatrix* matrices) {
  const Armature::Link* const links = armature.links.data();
  for (std::size_t i = 0, count = armature.links.size(); i < count; ++i) {
    write_matrix(links[i], posed_pivot(links[i], bends.data(), matrices), bends[i],
                 scales.empty() ? 1 : scales[i], matrices[i]);
  }
}

void note_yaw(const Armature& armature, Vec3 heading, Up up, std::span<Bend> bends) {
  const Point axis = to_point(direction(up)), flank = to_point(cross(heading, direction(up)));
  float product = 0, square = 1e-12F;
  for (std::size_t i = 0; i < armature.links.size(); ++i) {
    const float out = inner(armature.offsets[i], flank);
    product += out * inner(bends[i].turn, axis);
    square += out * out;
  }
  if (!bends.empty()) bends.back().stretch = product / square;
}

void add_bends(const Armature& armature, const Bend* from, const Bend* to, float share, BendWeight weight,
               Vec3 heading, Up up, std::span<Bend> sum) {
  if (sum.empty()) return;
  const Point axis = to_point(direction(up)), own = to_point(heading);
  const auto weighed = [&](Point v) {
    const Point upright = axis * inner(axis, v);
    return (v - upright) * weight.along + outer(axis, v) * weight.across + upright * weight.whole;
  };
  const Float4 x = widened(weighed({1, 0, 0})), y = widened(weighed({0, 1, 0})),
               z = widened(weighed({0, 0, 1}));
  // Stretch only makes up for the stored clip's rounding, and a stronger wind must not add to it.
  const Float4 stretching{0, 0, 0, std::min(weight.whole, 1.0F)}, upright = widened(axis);
  const std::size_t last = sum.size() - 1;
  const Point yaw = outer(weighed(own) - own * weight.whole, axis) *
                    (from[last].stretch + (to[last].stretch - from[last].stretch) * share);
  const Point* const offsets = armature.offsets.data();
  for (std::size_t i = 0; i <= last; ++i) {
    const Float4 first = load4(from + i), bend = first + (load4(to + i) - first) * share;
    store4(load4(&sum[i]) + x * bend[0] + y * bend[1] + z * bend[2] + stretching * bend[3] +
               upright * inner(offsets[i], yaw),
           &sum[i]);
  }
}

std::array<Point, 2> box_around(std::span<const Extent> extents, std::span<const JointMatrix> matrices) {
  Point low{INFINITY, INFINITY, INFINITY}, high = low * -1;
  for (std::size_t i = 0; i < std::min(extents.size(), matrices.size()); ++i) {
    const auto& [middle, half] = extents[i];
    if (!(half.x >= 0)) continue;
    const JointMatrix& m = matrices[i];
    const auto reach = [&, half = half](int row) {
      return std::abs(m[row]) * half.x + std::abs(m[4 + row]) * half.y + std::abs(m[8 + row]) * half.z;
    };
    const Point centre = narrowed(mapped(m, middle)), sides{reach(0), reach(1), reach(2)};
    const Point least = centre - sides, most = centre + sides;
    low = {std::min(low.x, least.x), std::min(low.y, least.y), std::min(low.z, least.z)};
    high = {std::max(high.x, most.x), std::max(high.y, most.y), std::max(high.z, most.z)};
  }
  return low.x <= high.x ? std::array{low, high} : std::array<Point, 2>{};
}

}  // namespace aspen

#undef ASPEN_INLINE

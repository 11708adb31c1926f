#include "animation/figure/figure_source.h"
#include "codec/rig/flutter.h"

namespace aspen {
namespace {

/// A vertex's weight for each metre that it flutters. It is so small that it takes under a millimetre from
/// the sway.
constexpr double weight_per_metre = 1.0 / 512;

/// The axes and the cube's diagonals, and one more that leans near the vertical of either kind of file.
constexpr double diagonal = 0.57735;
constexpr std::array<Vec3, flutter_joints / 2> flutter_ways{{{1, 0, 0},
                                                             {0, 1, 0},
                                                             {0, 0, 1},
                                                             {diagonal, diagonal, diagonal},
                                                             {-diagonal, diagonal, diagonal},
                                                             {diagonal, -diagonal, diagonal},
                                                             {diagonal, diagonal, -diagonal},
                                                             {0, 0.70711, 0.70711}}};

}  // namespace

void bind_flutter(const JointSet& joints, std::uint32_t leaf, Vec3 way, double reach, FigureLevel& level,
                  std::size_t vertex) {
  std::array<float, 4>& weights = level.weights[vertex];
  if (!joints.flutters || !(reach > 0) || weights[3] != 0) return;
  std::uint32_t best = 0;
  for (std::uint32_t i = 1; i < flutter_ways.size(); ++i)
    best = std::abs(dot(flutter_ways[i], way)) > std::abs(dot(flutter_ways[best], way)) ? i : best;
  const auto share = static_cast<float>(std::min(reach, 1.0) * weight_per_metre);
  for (float& weight : weights) weight *= 1 - share;
  weights[3] = share;
  level.joints[vertex][3] = joints.first_flutter() + 2 * best + (scatter(leaf, 0) < 0.5 ? 0 : 1);
}

void bind_handover(const JointSet& joints, std::uint32_t handover, Vec3 offset, FigureLevel& level,
                   std::size_t vertex) {
  for (int axis = 0; axis < 3; ++axis) {
    const auto share = static_cast<float>(std::min(std::abs(offset[axis]), 10.0) * weight_per_metre);
    level.weights[vertex][0] -= level.weights[vertex][1 + axis] = share;
    level.joints[vertex][1 + axis] =
        joints.first_of_handover(handover) + 2 * axis + (offset[axis] < 0 ? 1 : 0);
  }
}

void pose_handover(const JointSet& joints, std::uint32_t handover, double share, JointMatrix* matrices) {
  for (std::uint32_t joint = 0; joint < joints_per_handover; ++joint) {
    matrices[joints.first_of_handover(handover) + joint] = columns_of(
        {.translation = flutter_ways[joint / 2] * ((joint % 2 == 0 ? share : -share) / weight_per_metre)});
  }
}

void pose_extra_joints(const JointSet& joints, double rate, double seconds, double period, double strength,
                       JointMatrix* matrices) {
  if (joints.has_still_joint) matrices[joints.armature.links.size()] = columns_of({});
  for (std::uint32_t i = 0; i < joints.handovers; ++i) pose_handover(joints, i, 0, matrices);
  for (std::uint32_t joint = 0; joints.flutters && joint < flutter_joints; ++joint) {
    const auto wave = [&](std::uint32_t item, double middle) {
      return seeded_wave(joint, item, middle, seconds, period);
    };
    const double shift = (wave(0, rate) + 0.6 * wave(2, 0.55 * rate)) * (0.5 + 0.27 * wave(4, 0.5));
    matrices[joints.first_flutter() + joint] =
        columns_of({.translation = flutter_ways[joint / 2] * (strength * shift / weight_per_metre)});
  }
}

}  // namespace aspen

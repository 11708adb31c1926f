#pragma once

#include <map>

#include "aspen/authoring/encoder.h"
#include "codec/rig/channel.h"

namespace aspen {

/// A box, as the map that takes the cube from -1 to 1 onto it.
using OrientedBox = Affine;

/// The farthest that `map` takes any point of the box from zero.
double farthest_in(const OrientedBox& box, const Affine& map);

/// What a rig does over all its clips. Finding it takes time in proportion to the vertices, plus the joints
/// times the frames. Lengths are in metres.
struct RigSurvey {
  struct Bone {
    /// Around all that the joint moves, morphed in any way. Without such vertices it has none.
    std::optional<OrientedBox> box;
    /// How far a vertex may lie from the joint, among all that it and those under it move.
    double reach = 0;
    double parent_stretch = 0;
    /// The most channels that move one vertex together with this joint's.
    double chain = 1;
  };

  std::vector<Bone> bones;
  /// For a vertex's heaviest joint and another, how far apart the two ever take it.
  std::map<std::pair<std::uint32_t, std::uint32_t>, double> bends;
  /// The most that a skinning matrix stretches, and that the weights of the morph targets sum to.
  double stretch = 0, weight_sum = 0;
  /// From the origin, of any vertex.
  double farthest = 0;
  /// For each morph target, its longest offset.
  std::vector<double> offsets;
  /// Those that move anything noticeably, and at least one.
  std::vector<Channel> channels;
};

/// Throws Error if a pose is malformed.
RigSurvey survey_rig(const Rig& rig, std::span<RigClip* const> clips, double tolerance);

/// A vertex's influence with the largest weight.
Influence heaviest(std::span<const Influence> influences);

}  // namespace aspen

#pragma once

#include <span>
#include <vector>

#include "aspen/figure.h"

// A tree's motion as a turn for each of a few joints. Turns can be scaled, mixed and given another heading,
// and the wood still keeps its length and stays joined.

namespace aspen {

inline Affine affine_of(const JointMatrix& m) {
  return {{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

/// A stretch of wood at rest: a leg of a plant's curve, or a joint of a rig. Parents come first.
struct Bone {
  std::int32_t parent = -1;
  Point pivot, tip;
  /// It goes on from its parent, along the same branch.
  bool continues = false;
};

/// How a joint has moved from rest, in the file's axes.
struct Bend {
  /// A Gibbs vector: the axis, times the tangent of half the angle. However it is scaled, it turns by less
  /// than a half turn. In a root's further bend, it is the shift of that root's pivot.
  Point turn;
  /// Along the joint's axis, as a share of its length. In the last further bend, it is what `note_yaw` found.
  float stretch = 0;
};

/// The joints of one level of detail. Each carries some connected bones as one rigid piece.
struct Armature {
  struct Link {
    /// An earlier link. For a root, it is the complement of the index of its further bend.
    std::int32_t parent = 0;
    Point pivot, axis;
    float inverse_length = 0;
    /// How much of the way it turns toward its tip, whose error would spin a short one. Below 0, it is not
    /// aimed at all.
    float trust = 1;
    /// It goes from the pivot of the one to the tip of the other.
    std::uint32_t first_bone = 0, last_bone = 0;
  };

  std::vector<Link> links;
  /// For each bend, of its link's tip from the mean of all tips.
  std::vector<Point> offsets;
  std::vector<std::uint32_t> link_of_bone;
  /// One for each link, and then one more for each root.
  std::uint32_t bend_count = 0;
};

/// Only the first `usable` bones start or end a link.
/// At most `most_links` of like reach, and none that reaches less than `least_reach`. Roots are links in any
/// case. A rig's keep the order of its joints, and those on its ground are links too. Others come generation
/// by generation, so that a processor can work on several at once.
Armature armature_of(std::span<const Bone> bones, std::size_t usable, std::size_t most_links,
                     double least_reach, bool is_rig);

/// Finds the bends that take the links' tips to these places, and writes their matrices. `bends` already has
/// the roots' further ones, and those of the links that are not aimed.
void aim_links(const Armature& armature, std::span<const Point> tips, std::span<Bend> bends,
               JointMatrix* matrices);

/// Writes a matrix for each link. `scales` is empty, or has one for each.
void pose_links(const Armature& armature, std::span<const Bend> bends, std::span<const float> scales,
                JointMatrix* matrices);

/// The box around what one joint moves. Where that is nothing, `half` is below 0.
struct Extent {
  Point middle, half;
};

/// The low and the high corner of a box around those, each under its matrix.
std::array<Point, 2> box_around(std::span<const Extent> extents, std::span<const JointMatrix> matrices);

/// A weight on a clip's bends, which may also turn them about the up axis.
struct BendWeight {
  float along = 0, across = 0, whole = 0;

  bool operator==(const BendWeight&) const = default;
};

/// Limbs on both sides of a wind swing round toward where it blows, and the more so the further out they are.
/// This fits that law to a pose, so that `add_bends` can give it to the limbs that flank another wind.
void note_yaw(const Armature& armature, Vec3 heading, Up up, std::span<Bend> bends);

/// Adds the bends that lie `share` of the way from `from` to `to`, under that weight, to `sum`. `heading` is
/// where their own wind blew to.
void add_bends(const Armature& armature, const Bend* from, const Bend* to, float share, BendWeight weight,
               Vec3 heading, Up up, std::span<Bend> sum);

}  // namespace aspen

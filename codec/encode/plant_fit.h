#pragma once

#include <vector>

#include "aspen/authoring/encoder.h"
#include "codec/container/header.h"
#include "codec/plant/branch_code.h"

namespace aspen {

/// One axis as the decoder will see it.
struct FittedBranch {
  BranchCode code;  ///< Its parent is an axis, and it has no tracks yet.
  Frame frame;
  Branch branch;
  /// Each point of the axis: its radius, and the parameter at which the branch passes closest.
  std::vector<RadiusKnot> samples;
  /// Those parameters before they were moved apart to give each radius a place of its own.
  std::vector<double> passes;
};

/// Sets the scale and the rotation that put an instance's tip within `reach` of `chord`. Both are in steps,
/// and `reach` is the tolerance.
void aim_instance(Instance& instance, Vec3 chord, const Frame& parent, double reach);

/// Fits and quantises every axis against its decoded parent, so that error never adds up toward the tips.
/// The trunk starts at `base`, which like the result is relative to the header's origin.
std::vector<FittedBranch> fit_plant(const Skeleton& skeleton, const Header& header, Point base,
                                    double tolerance, unsigned threads);

}  // namespace aspen

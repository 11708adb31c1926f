#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "animation/encode/sweep_plan.h"
#include "animation/segment_basis.h"
#include "animation/tier_residuals.h"

// A sweep does the sums of a player's windows, but node by node through the whole segment. That reads each
// term and coefficient once, and so takes half the time where every frame is wanted.

namespace aspen {

/// One tier's residuals, sorted by signal.
struct SortedResiduals {
  /// So many frames of a signal are summed at once. Their vectors just fit in the registers.
  static constexpr std::uint32_t frames_at_once = 80;

  /// Words as in TierResiduals, but the lower half is the number of the coefficient.
  std::vector<std::uint32_t> coefficients;
  /// After a zero, where each signal's coefficients end, and where those do that move any of the first
  /// `frames_at_once`.
  std::vector<std::uint32_t> ends, early_ends;
  std::vector<float> steps;  ///< For each node.

  void sort(const TierResiduals& residuals, const SegmentBasis& basis);
};

/// Writes every track's position in each frame of a segment, one frame after another. `rows` is scratch
/// memory.
void sweep(const TrackGraph& graph, const SweepPlan& plan, const SegmentBasis& basis,
           std::span<const SortedResiduals> tiers, AlignedFloats& rows, Point* frames);

}  // namespace aspen

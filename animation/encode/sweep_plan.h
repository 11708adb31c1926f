#pragma once

#include <cstdint>
#include <vector>

#include "animation/segment_group_terms.h"

namespace aspen {

/// An order of the nodes in which tracks are finished in their own order, a block at a time. A node's row
/// serves another once nothing needs it, so few are alive at once and they stay in the processor's cache.
struct SweepPlan {
  /// Three cache lines of each pose.
  static constexpr std::uint32_t tracks_per_block = 16;

  struct Step {
    const TierTerms::Node* own = nullptr;
    const MatrixTerm* matrices = nullptr;
    const ScalarTerm* scalars = nullptr;
    std::uint32_t node = 0;
    std::uint32_t tier = 0;
  };

  std::vector<Step> steps;
  /// For each block of tracks, the number of steps after which it can be written.
  std::vector<std::uint32_t> block_ends;
  /// For each node. The ground has row 0.
  std::vector<std::uint32_t> rows;
  std::uint32_t row_count = 1;
};

/// The plan points into `terms`, of which every tier is made.
SweepPlan plan_sweep(const TrackGraph& graph, const SegmentGroupTerms& terms);

}  // namespace aspen

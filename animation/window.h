#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/prediction.h"
#include "animation/segment_basis.h"
#include "animation/segment_group_terms.h"
#include "animation/tier_residuals.h"

// Synthesis and prediction are both linear, so either may go first. Residuals are sparse, and so they are
// synthesised first, for just a window of frames. Prediction then runs with one frame in each vector lane. No
// state passes from one window to the next, so every time in a segment costs the same.

namespace aspen {

/// Longer windows take less time for each frame, but more memory for each playhead.
inline constexpr std::uint32_t window_frames = 8;

/// Each node's own coefficients over a segment.
struct PredictedSegment {
  CoefficientRows rows;
  /// For each node, where its coefficients turn to zeros.
  std::vector<std::uint16_t> ends;
};

/// What a window is made from. The first `tiers.size()` tiers have their terms.
struct WindowSource {
  const TrackGraph& graph;
  const SegmentBasis& basis;
  const SegmentGroupTerms& terms;
  std::span<const TierResiduals> tiers;
  /// If not null, it takes the place of the terms and the residuals.
  const PredictedSegment* predicted = nullptr;
};

/// Writes the window that starts at `first_frame` of the segment, as one pose after another. A pose holds the
/// tracks of the source's tiers, in the graph's order. `rows` gets each node's displacement: its frames
/// for x, for y and for z. Without `poses` that is all.
void write_window(const WindowSource& source, std::uint32_t first_frame, AlignedFloats& rows, Point* poses);

/// Sets `pose[tracks[i]]` to the point that lies `share` of the way from `from[i]` to `to[i]`.
void interpolate(const Point* from, const Point* to, float share, std::span<const std::uint32_t> tracks,
                 Point* pose);

}  // namespace aspen

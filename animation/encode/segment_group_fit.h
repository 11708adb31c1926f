#pragma once

#include <functional>
#include <span>
#include <vector>

#include "animation/encode/layer_writer.h"
#include "animation/predictor.h"
#include "aspen/authoring/encoder.h"

namespace aspen {

/// One segment group's motion as integers.
struct FittedSegmentGroup {
  struct Segment {
    GroupPlan plan;
    std::vector<Residual> residuals;  ///< For each node.
  };

  std::array<std::int8_t, 3> lean{};
  std::vector<Predictor> predictors;  ///< For each node.
  /// For each node, how far its predictor is from the graph's guess, in squared tolerances.
  std::vector<float> guess_errors;
  std::vector<Segment> segments;
};

/// Predicts and quantises each track against the decoded ones before it, so that error never adds up.
/// `frames` holds the frames of segment group `index`, one after another. Each ends within `bound`
/// tolerances. `on_progress` is told the share of the segment group that is done.
FittedSegmentGroup fit_segment_group(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                     std::span<const Point> frames, float bound, const EncodeOptions& options,
                                     const std::function<void(double)>& on_progress);

}  // namespace aspen

#pragma once

#include <cstdint>

#include "animation/predictor.h"

namespace aspen {

struct FitSettings {
  Vec3 lean;
  float tolerance = 0;
  std::uint32_t frame_count = 0;  ///< Of the reel.
  int passes = 0;
  std::size_t stride = 0;  ///< Between the runs of a row.
};

/// Chooses the cues, weights and axes that make a track cheapest to code. In `rows`, the node has its
/// true coefficients, and those that it may draw on have their decoded ones.
Predictor fit_predictor(const TrackGraph& graph, std::uint32_t node, std::span<float* const> rows,
                        const FitSettings& settings);

}  // namespace aspen

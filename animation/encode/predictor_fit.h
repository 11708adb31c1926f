#pragma once

#include <cstdint>

#include "animation/encode/effort.h"
#include "animation/predictor.h"

namespace aspen {

struct FitSettings {
  Vec3 lean;
  float tolerance = 0;
  std::uint32_t frame_count = 0;  ///< Of the segment group.
  Effort effort;
  std::size_t stride = 0;  ///< Between the runs of a row.
  float thrift = 1;        ///< What a bit of a predictor counts, beside one of a residual.
};

/// Chooses the taps, weights and axes that make a track cheapest to code, with as many rivals as the effort
/// allows. In `rows`, the node has its true coefficients, and those that it may draw on have their decoded
/// ones.
std::vector<Predictor> fit_predictors(const TrackGraph& graph, std::uint32_t node,
                                      std::span<float* const> rows, const FitSettings& settings);

/// An estimate of what a predictor costs.
float predictor_bits(const Predictor& predictor);

}  // namespace aspen

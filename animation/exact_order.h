#pragma once

#include "animation/window.h"

// The format predicts coefficients and then synthesises them, and the encoder allows for just the rounding of
// that order. A window's order rounds differently. Nearly always that is far within the room that the encoder
// leaves. But a chain of hundreds of nodes, each extrapolated from the last, magnifies it, and then the
// format's order is used.

namespace aspen {

/// Whether windows might stray beyond the bound. It costs one window, with `rows` as its scratch memory.
bool needs_exact_order(const WindowSource& source, AlignedFloats& rows);

/// Works in the format's order, and keeps its buffers from one segment to the next.
class ExactPredictor {
 public:
  /// Gives each node of the source's tiers its coefficients.
  void run(const WindowSource& source, PredictedSegment& predicted);

 private:
  void spread(const TierResiduals& residuals, const GroupPlan& plan, std::size_t stride, std::uint16_t* ends);

  std::vector<float*> rows_;
  std::vector<std::int32_t> values_;
};

}  // namespace aspen

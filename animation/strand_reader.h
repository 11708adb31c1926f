#pragma once

#include <span>
#include <vector>

#include "animation/prediction.h"
#include "animation/reel_layout.h"

namespace aspen {

/// Turns strands into residuals. It keeps its buffers from one to the next.
class StrandReader {
 public:
  /// Reads as much of a strand as `bytes` holds, into the rows of the tier's tracks. Safe on any input.
  void read(const TrackGraph& graph, std::uint32_t tier, const ReelStart& reel, const CellPlan& plan,
            float tolerance, std::span<const std::byte> bytes, const CoefficientRows& rows);

  /// Whether the tier's track of this rank got a residual. If not, its row is as it was.
  [[nodiscard]] bool has_residual(std::size_t rank) const {
    return rank < outlines_.size() && outlines_[rank].top() > 0;
  }

 private:
  struct Target {
    float* row = nullptr;
    float step = 0;
  };

  void read_cells(SymbolReader reader, const ReelStart& reel, const CellPlan& plan, std::size_t stride);

  std::vector<Outline> outlines_;
  std::vector<Target> targets_;
  CellWalk walk_;
};

}  // namespace aspen

#pragma once

#include <span>
#include <vector>

#include "animation/prediction.h"
#include "animation/reel_layout.h"

namespace aspen {

/// Turns a draft and a strand into residuals. It keeps its buffers from one tier to the next.
class StrandReader {
 public:
  /// Starts a tier, whose tracks' rows will take their residuals in steps.
  void start(const TrackGraph& graph, std::uint32_t tier, const CoefficientRows& rows);

  // Each reads as much as `bytes` holds, and is safe on any input. A strand needs its whole draft first.
  void read_draft(const ReelStart& reel, const CellPlan& plan, std::span<const std::byte> bytes);
  void read_strand(const ReelStart& reel, const CellPlan& plan, std::span<const std::byte> bytes);

  /// The step of the tier's track of this rank, in tolerances. It is 0 where the row is as it was.
  [[nodiscard]] float step(std::size_t rank) const { return tracks_[rank].step; }

 private:
  struct Track {
    float* row = nullptr;
    unsigned role = 0;
    float step = 0;
  };

  void read_cells(SymbolReader reader, std::span<const Outline> outlines, const CellClasses& classes,
                  const CellPlan& plan);

  std::vector<Track> tracks_;
  std::vector<Outline> drafts_, outlines_;
  std::size_t stride_ = 0;
  CellWalk walk_;
};

}  // namespace aspen

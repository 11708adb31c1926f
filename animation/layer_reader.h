#pragma once

#include <span>
#include <vector>

#include "animation/prediction.h"
#include "animation/segment_group_layout.h"

namespace aspen {

/// Turns a segment's drafts and strands into residuals. It keeps its buffers from one segment to the next.
class StrandReader {
 public:
  /// Starts a segment, in which no node has a residual yet.
  void start(const TrackGraph& graph, float tolerance);

  /// Reads as much of a tier as the bytes hold. Safe on any input. A null `draft` means that the stream
  /// has none, and a null `strand` that it cannot be used yet.
  void read(std::uint32_t tier, const ReelStart& reel, const CellPlan& plan, const Bytes* draft,
            const Bytes* strand);

  [[nodiscard]] Correction correction(std::uint32_t node, const Matrix& axes) const {
    const Runs& runs = runs_[node];
    return {runs.values, runs.sizes, runs.step, &axes};
  }

  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Runs {
    std::int32_t* values = nullptr;
    std::array<std::uint16_t, 3> sizes{};
    float step = 0;
  };

  struct Signal {
    std::int32_t* values = nullptr;
    unsigned shift = 0;
  };

  bool read_outlines(SymbolReader& reader, std::uint32_t level_count);
  void make_room(std::vector<std::int32_t>& values, const CellPlan& plan);
  void read_cells(SymbolReader reader, std::span<const Outline> outlines, const CellClasses& classes,
                  const CellPlan& plan);

  const TrackGraph* graph_ = nullptr;
  float tolerance_ = 0;
  std::vector<Runs> runs_;                        ///< For each node.
  std::vector<std::vector<std::int32_t>> tiers_;  ///< The values that the runs point into.

  // For each track of the tier being read.
  std::vector<std::uint32_t> nodes_;
  std::vector<Outline> drafts_, outlines_;
  std::vector<Signal> signals_;
  std::vector<std::uint32_t> by_class_;
  CellWalk walk_;
};

}  // namespace aspen

#pragma once

#include <span>
#include <vector>

#include "animation/prediction.h"
#include "animation/segment_group_layout.h"

namespace aspen {

/// Turns a segment's base and enhancement layers into residuals. It keeps its buffers from one segment to the
/// next.
class LayerReader {
 public:
  /// Starts a segment, in which no node has a residual yet.
  void start(const TrackGraph& graph, float tolerance);

  /// Reads as much of a tier as the bytes hold. Safe on any input. A null `base_layer` means that the stream
  /// has none, and a null `enhancement_layer` that it cannot be used yet.
  void read(std::uint32_t tier, const SegmentGroupStart& segment_group, const GroupPlan& plan,
            const Bytes* base_layer, const Bytes* enhancement_layer);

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

  bool read_track_headers(SymbolReader& reader, std::uint32_t level_count);
  void make_room(std::vector<std::int32_t>& values, const GroupPlan& plan);
  void read_groups(SymbolReader reader, std::span<const TrackHeader> track_headers,
                   const GroupClasses& classes, const GroupPlan& plan);

  const TrackGraph* graph_ = nullptr;
  float tolerance_ = 0;
  std::vector<Runs> runs_;                        ///< For each node.
  std::vector<std::vector<std::int32_t>> tiers_;  ///< The values that the runs point into.

  // For each track of the tier being read.
  std::vector<std::uint32_t> nodes_;
  std::vector<TrackHeader> base_headers_, headers_;
  std::vector<Signal> signals_;
  std::vector<std::uint32_t> by_class_;
  GroupWalk walk_;
};

}  // namespace aspen

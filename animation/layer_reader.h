#pragma once

#include <span>
#include <vector>

#include "animation/received.h"
#include "animation/segment_group_layout.h"
#include "animation/tier_residuals.h"

namespace aspen {

/// Turns base and enhancement layers into residuals. It keeps its buffers from one tier to the next.
class LayerReader {
 public:
  /// Reads as much of a tier as has arrived, which is nothing without `start`. Safe on any input.
  /// With `is_reused` it leaves room in `residuals` for this tier of the clip's other segments.
  void read(const Received& received, std::uint32_t segment, std::uint32_t tier,
            const SegmentGroupStart* start, const GroupPlan& plan, bool is_reused, TierResiduals& residuals);

 private:
  void read_layers(const Received& received, std::uint32_t segment, std::uint32_t tier,
                   const SegmentGroupStart& start, const GroupPlan& plan, std::span<float> steps);
  bool read_track_headers(SymbolReader& reader, std::span<const TrackGraph::Node> nodes,
                          std::uint32_t level_count);
  void read_groups(const Codebook& codebook, const Bytes& layer, std::uint64_t position,
                   std::span<TrackHeader> track_headers, const GroupClasses& classes, const GroupPlan& plan);
  void end_run(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* end);
  std::span<const TrackHeader> name_signals(std::span<TrackHeader> track_headers);

  // For each track of the tier being read.
  std::vector<std::uint32_t> nodes_;  ///< Counted from the tier's first.
  std::vector<TrackHeader> base_headers_, headers_;

  // For the layer being read.
  Bytes padded_;
  std::vector<std::uint32_t> stems_;  ///< For each signal, what makes a value its word.
  /// For each stretch of signals that a run can name, the first of the layer's that lies beyond it.
  std::vector<std::uint32_t> run_ends_;
  std::vector<std::uint32_t> by_class_;
  GroupWalk walk_;

  std::vector<std::uint32_t> words_;
  std::uint32_t word_count_ = 0;
  std::vector<TierResiduals::Run> runs_;
};

}  // namespace aspen

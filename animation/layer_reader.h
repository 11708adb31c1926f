#pragma once

#include <span>
#include <vector>

#include "animation/open_groups.h"
#include "animation/received.h"
#include "animation/segment_group_layout.h"
#include "animation/tier_residuals.h"

namespace aspen {

struct GroupReader;

/// Turns layers into residuals. It keeps its buffers from one tier to the next.
class LayerReader {
 public:
  /// Reads as much of a tier as has arrived, which is nothing without `start`. Safe on any input.
  /// With `is_reused` it leaves room in `residuals` for this tier of the clip's other segments.
  void read(const Received& received, std::uint32_t segment, std::uint32_t tier,
            const SegmentGroupStart* start, const GroupPlan& plan, bool is_reused, TierResiduals& residuals);

 private:
  void read_layers(const Received& received, std::uint32_t segment, std::uint32_t tier);
  void begin_section(const Bytes& bytes);
  bool read_base_layer();
  bool read_early_plane();
  void read_last_layer(std::span<const TrackHeader> base_headers);
  bool refine();
  bool read_groups();
  void read_class(GroupReader& groups, std::uint32_t place, unsigned group_class, const std::uint32_t* end);
  void open(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* first, const std::uint32_t* end);
  void add_open_groups();
  void end_run(std::uint32_t place, std::uint32_t stretch, const std::uint32_t* end);

  // For the tier being read.
  const SegmentGroupStart* start_ = nullptr;
  const GroupPlan* plan_ = nullptr;
  std::span<const TrackGraph::Node> nodes_;
  std::span<float> steps_;
  /// For each node. One that is in no further layer has no extents.
  std::vector<TrackHeader> headers_, base_headers_;
  std::vector<std::uint32_t> stems_;  ///< For each signal, what makes a value its word.
  std::vector<std::uint32_t> by_class_;

  // For the section being read.
  Bytes padded_;
  std::span<const std::byte> bytes_;
  std::uint64_t position_ = 0;          ///< In bits.
  unsigned planes_left_ = 0;            ///< After the one being read.
  std::vector<std::uint32_t> waiting_;  ///< The nodes whose tracks have not entered.
  /// For each class, the zeros to come.
  std::array<std::uint64_t, motion_table::all_classes> zeros_{};
  GroupWalk walk_;
  std::vector<OpenGroup> open_;

  std::vector<std::uint32_t> words_;
  std::uint32_t word_count_ = 0;
  std::vector<TierResiduals::Run> runs_;
};

}  // namespace aspen

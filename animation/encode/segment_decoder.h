#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "animation/encode/sweep.h"
#include "animation/layer_reader.h"

namespace aspen {

/// Turns what has arrived of segments into frames, for those who want every one of them once.
class SegmentDecoder {
 public:
  /// `received` must outlive this, and have its header. Chunks may be added between any two calls.
  explicit SegmentDecoder(const Received& received, unsigned threads = 1);

  /// Writes every track's position in each frame, one frame after another, from the start of `segment`.
  /// `frames` holds one whole segment or several.
  void decode(std::uint32_t segment, std::span<Point> frames);

 private:
  struct Group {
    SegmentGroupTerms terms;
    SweepPlan plan;
  };

  struct Segment {
    std::uint32_t index = 0;
    Point* frames = nullptr;
    const Group* group = nullptr;
    const SegmentBasis* basis = nullptr;
    std::vector<TierResiduals> tiers;
    std::vector<SortedResiduals> sorted;
    bool is_exact = false;
  };

  /// Each has cache lines of its own.
  struct alignas(64) Worker {
    SegmentGroupTerms::Scratch terms;
    LayerReader layers;
    AlignedFloats rows;
  };

  template <typename Work>
  void share_out(std::size_t count, Work work);
  void decode_batch(std::span<Segment> batch);

  const Received& received_;
  std::uint64_t arrivals_ = 0;
  std::vector<Worker> workers_;
  std::vector<Segment> segments_;
  std::map<std::uint32_t, Group> groups_;
  std::map<std::uint32_t, SegmentBasis> bases_;  ///< By their number of frames.
};

}  // namespace aspen

#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "animation/received.h"
#include "animation/row_pool.h"

namespace aspen {

/// Turns what has arrived of a segment into frames, in small steps so that a player can spread the work.
/// Several may share one `Received`, each on its own thread, while nothing is added to it.
class SegmentDecoder {
 public:
  /// `received` must outlive this, and have its header. Chunks may be added between any two calls.
  explicit SegmentDecoder(const Received& received) : received_(received) {}

  /// `frames` takes every track's position in each of the segment's frames, one frame after another.
  void start(std::uint32_t segment, std::span<Point> frames);

  [[nodiscard]] std::size_t steps_left() const { return step_count_ - next_step_; }
  void step();

  void decode(std::uint32_t segment, std::span<Point> frames) {
    for (start(segment, frames); steps_left() > 0;) step();
  }

  /// The memory that coefficients take.
  [[nodiscard]] std::size_t bytes() const { return layers_.bytes() + rows_.bytes(); }

 private:
  void read_tier(std::uint32_t tier);
  void synthesise_block(std::size_t block);

  const Received& received_;
  SegmentGroupTerms terms_;
  std::unique_ptr<Transform> transform_;
  GroupPlan plan_;
  LayerReader layers_;
  RowPool rows_;
  std::vector<std::uint32_t> track_nodes_;
  std::vector<const float*> signals_;

  std::uint32_t segment_ = 0;
  std::span<Point> frames_;
  std::size_t next_step_ = 0, step_count_ = 0;
};

}  // namespace aspen

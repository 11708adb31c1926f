#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "animation/segment_decoder.h"
#include "aspen/decoder.h"

namespace aspen {

/// Keeps two segments decoded, the one at the playhead and the next, and has a third slot to decode into.
class SegmentCache {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Slot {
    std::uint32_t segment = none;
    std::uint64_t revision = 0;
    /// When decoding began.
    SegmentProgress progress;
    /// Floats, because points would be zeroed all at once, and stall a frame.
    std::unique_ptr<float[]> storage;

    [[nodiscard]] Point* frames() const { return reinterpret_cast<Point*>(storage.get()); }
  };

  explicit SegmentCache(const Decoder& decoder) : decoder_(decoder), segments_(decoder.received()) {}

  /// Forgets every segment if the shape has changed.
  void check_shape();

  /// Null unless the segment is decoded, perhaps from less than has now arrived.
  [[nodiscard]] const Slot* find(std::uint32_t segment) const;
  [[nodiscard]] bool is_fresh(std::uint32_t segment) const;

  /// Decodes `segment` now, without dropping `kept`.
  void require(std::uint32_t segment, std::uint32_t kept);

  /// Does a small part of the work toward having both segments fresh. Returns whether `current` changed.
  bool work_on(std::uint32_t current, std::uint32_t next);

  [[nodiscard]] std::size_t bytes() const;

 private:
  void start(std::uint32_t segment);
  void adopt(std::uint32_t kept);

  const Decoder& decoder_;
  SegmentDecoder segments_;
  std::array<Slot, 2> slots_;
  Slot spare_;
  std::uint32_t shape_revision_ = 0;
  std::uint32_t last_started_ = none;
  std::size_t steps_per_call_ = 0;
  std::size_t slot_points_ = 0;
};

}  // namespace aspen

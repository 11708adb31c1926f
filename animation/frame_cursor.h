#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "animation/clip_time.h"
#include "animation/motion_cache.h"

namespace aspen {

/// One playhead's hold on the cache: the windows that it shows, and the segments that it is in and comes to.
class FrameCursor {
 public:
  /// How new the data of a move must be.
  enum class Need : std::uint8_t {
    at_hand,  ///< Whatever is decoded, with a little more of what has arrived.
    final,    ///< The same, but a frame that has become final is shown as such.
    latest,   ///< All that has arrived.
  };

  explicit FrameCursor(const Received& received) : received_(received), cache_(*received.cache) {}

  /// Moving there would change nothing.
  [[nodiscard]] bool is_settled_at(Moment moment, std::uint32_t tiers) const;

  /// Takes hold of a moment's frames, with the first `tiers`. Those have arrived, and are at least one.
  void move_to(Moment moment, std::uint32_t tiers, Need need);

  /// Does a little of the decoding that the next segment will need, so that no one call has to do it all.
  void look_ahead(bool is_backward);

  [[nodiscard]] bool holds(std::uint32_t frame) const { return window_of(frame) != nullptr; }
  /// Writes the tracks of the tiers that it holds. It holds both frames.
  void write(Moment moment, Point* pose) const;

  // Of the first frame of the last move.
  [[nodiscard]] std::uint64_t version() const { return windows_[0]->version; }
  /// The frame is in a segment that is held, and is shown from final data.
  [[nodiscard]] bool is_final(std::uint32_t frame) const;

 private:
  struct Held {
    MotionCache::Segment segment;
    /// So many of its frames were final when it was last fresh.
    std::uint32_t final_frames = 0;
    /// It was fresh after that arrival, at these tiers.
    std::uint64_t checked = 0;
  };

  [[nodiscard]] const MotionCache::Window* window_of(std::uint32_t frame) const;
  [[nodiscard]] std::uint32_t segment_of(std::uint32_t frame) const {
    return frame / received_.header.segment_frames;
  }
  [[nodiscard]] bool is_fresh(const Held& held) const { return held.checked == received_.arrivals; }
  void drop_group_ahead_unless(std::uint32_t group);
  void hold(std::size_t place, std::uint32_t segment);
  void refresh(Held& held, MotionCache::Allowance& allowance);

  const Received& received_;
  MotionCache& cache_;
  std::uint32_t tiers_ = 0;
  /// The first frame's segment, and then the second frame's or the one ahead.
  std::array<Held, 2> held_;
  std::array<SlotPool::Pin<MotionCache::Window>, 2> windows_;
  /// After that arrival, the windows came from fresh segments.
  std::uint64_t settled_ = 0;

  /// Terms take longer to make than residuals, and are needed less often, so they are made a whole group
  /// ahead.
  SlotPool::Pin<MotionCache::Group> group_ahead_;
  std::uint32_t group_index_ = Slot::no_key;
  std::uint64_t group_checked_ = 0;
  /// What the last move left of a call's steps.
  std::size_t spare_steps_ = 0;
};

}  // namespace aspen

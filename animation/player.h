#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "animation/decoder.h"

namespace aspen {

/// What playback does on reaching frames whose coefficients have not all arrived.
enum class Policy : std::uint8_t {
  play_on,  ///< Keep time, with the coefficients at hand.
  wait,     ///< Hold the playhead until the next frame is final.
};

/// Poses what a Decoder has received. It holds a few decoded segments, however long the clip is.
class Player {
 public:
  /// The decoder must outlive the player, and may be fed between any two calls.
  explicit Player(const Decoder& decoder);
  ~Player();

  /// Writes every track's position at `seconds`, from all that has arrived and with no blending.
  /// A loop wraps the time; any other clip clamps it. `positions` has the header's track count.
  void sample(double seconds, std::span<Point> positions);

  /// Moves the playhead on by `elapsed` seconds as the policy allows, and updates `pose()`.
  /// Call it once for each frame drawn, paused or not: it also blends refinements in and decodes ahead.
  /// At the end a loop wraps, and any other clip stays on its last frame.
  void advance(double elapsed);

  /// Moves the playhead at once. The next `advance` shows it.
  void seek(double seconds);

  void set_policy(Policy policy);
  void set_paused(bool paused);

  /// Every track's position at the playhead, as of the last `advance`. Empty before the header.
  [[nodiscard]] std::span<const Point> pose() const;
  [[nodiscard]] double time() const;
  /// The waiting policy held the playhead in the last `advance`.
  [[nodiscard]] bool stalled() const;
  /// The memory that decoded motion takes.
  [[nodiscard]] std::size_t decoded_bytes() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen

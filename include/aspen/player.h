#pragma once

// Plays a stream while it arrives. Link aspen::runtime.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "aspen/decoder.h"

namespace aspen {

/// What playback does on reaching frames whose coefficients have not all arrived.
enum class Policy : std::uint8_t {
  play_on,  ///< Keep time, with the coefficients at hand.
  wait,     ///< Hold the playhead until the next frame is final.
};

/// Poses what a Decoder has received. Once all of a frame has arrived, each of its points is within the
/// header's motion tolerance. Between frames it interpolates in straight lines.
///
/// It holds three decoded segments however long the clip is, which is 36 bytes for each track and frame of a
/// segment. Playing forward spreads the decoding over the calls. A jump to a segment that is not held decodes
/// that segment at once, and so does each refinement of the shape. To play backward, `seek` or `sample`
/// earlier times: each segment is then decoded in one call.
///
/// Players of one decoder may run on different threads, while nothing feeds it.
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
  /// At the end a loop wraps, and any other clip stays on its last frame. A negative `elapsed` counts as 0.
  void advance(double elapsed);

  /// Moves the playhead at once. The next `advance` shows it.
  void seek(double seconds);

  void set_policy(Policy policy);
  void set_paused(bool paused);

  /// Every track's position at the playhead, as of the last `advance`. Empty before the header.
  /// The player owns it, and the next `advance` overwrites it.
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

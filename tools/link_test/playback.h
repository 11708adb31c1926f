#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "aspen/decoder.h"
#include "aspen/player.h"

namespace aspen::links {

/// How a clip played while it arrived. Times are seconds from the first request.
struct Viewing {
  /// Under play-on, when something on show first moved. Under waiting, when the playhead first did.
  std::optional<double> start;
  /// After that: how often, and for how long in all, the picture stood still for want of data.
  unsigned stalls = 0;
  double stalled_seconds = 0;
};

/// Moves a playhead as a Player does, but poses nothing, so that hundreds of runs take seconds.
class Playback {
 public:
  /// `whole` has all of the stream that `decoder` is being fed. Both must outlive this.
  Playback(const Decoder& decoder, const Decoder& whole, Policy policy)
      : decoder_(decoder), whole_(whole), policy_(policy) {}

  /// Call it once for each frame drawn.
  void advance_to(double now);

  [[nodiscard]] double playhead() const { return playhead_; }
  [[nodiscard]] const Viewing& viewing() const { return viewing_; }

 private:
  /// The playhead may go so far, in seconds. In a loop that may be past the end.
  [[nodiscard]] double last_final_time(double wanted) const;
  bool shows_motion(std::uint32_t segment);

  const Decoder& decoder_;
  const Decoder& whole_;
  Policy policy_;
  double now_ = 0, playhead_ = 0;
  bool is_stalled_ = false;
  Viewing viewing_;
  /// The last segment that was looked at for motion, and what was found.
  std::uint32_t seen_segment_ = UINT32_MAX;
  std::uint64_t seen_revision_ = 0;
  bool seen_motion_ = false;
};

}  // namespace aspen::links

#pragma once

#include <cstdint>

#include "animation/received.h"

namespace aspen {

/// A time, as the frames on either side.
struct Moment {
  std::uint32_t frame = 0, next = 0;
  float share = 0;  ///< Of the next.
};

/// Wraps a time for a loop, and clamps it for any other clip.
double on_clip(const Header& header, double seconds);

/// `seconds` is on the clip, which has frames.
Moment moment_at(const Header& header, double seconds);

/// The frame is final.
bool has_arrived(const Received& received, std::uint32_t frame);

/// How far a playhead may go from `from` toward `to`, either way, through final frames alone. In a loop `to`
/// and the result may lie off the clip.
double last_final_time(const Received& received, double from, double to);

}  // namespace aspen

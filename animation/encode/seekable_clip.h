#pragma once

#include <span>
#include <vector>

#include "aspen/authoring/encoder.h"

namespace aspen {

/// A clip that can be looked at before it is read. Going forward is cheap, and going back may not be.
class SeekableClip : public Clip {
 public:
  /// Sets the frame that is read next.
  virtual void seek(std::uint32_t frame) = 0;
};

/// Those frames of a SeekableClip or a RigClip, which is then at its start again. Of any other clip, none.
std::vector<std::vector<Point>> look_at_frames(Clip& clip, std::span<const std::uint32_t> frames);

/// The longest side of a frame's box.
double extent_of(std::span<const Point> frame);

/// The largest extent among a few frames of each clip that can be looked at and is not simulated, or else
/// zero.
double extent_in_motion(std::span<Clip* const> clips);

}  // namespace aspen

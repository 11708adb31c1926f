#pragma once

#include <memory>

#include "animation/clip.h"
#include "animation/decoder.h"

namespace aspen {

/// The motion that `decoder` has received, frame by frame and relative to the header's origin.
/// The decoder must have its header, and must outlive the clip.
std::unique_ptr<Clip> decoded_clip(const Decoder& decoder);

/// Writes all of that motion at once, frame after frame. `threads` is 0 for one on each core.
void decode_frames(const Decoder& decoder, std::span<Point> frames, unsigned threads);

}  // namespace aspen

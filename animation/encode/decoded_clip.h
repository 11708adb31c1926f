#pragma once

#include "animation/encode/segment_decoder.h"
#include "aspen/authoring/encoder.h"

namespace aspen {

/// The coded tracks of any frame, decoded a segment at a time.
class CodedFrames {
 public:
  explicit CodedFrames(const Received& received) : received_(received), segments_(received) {}

  /// They last until the next call. Throws Error if the clip has no such frame.
  std::span<const Point> at(std::uint32_t frame);

 private:
  const Received& received_;
  SegmentDecoder segments_;
  std::vector<Point> points_;
  std::uint32_t held_ = UINT32_MAX;
};

/// The decoder's header, as it speaks of one of its clips.
inline const Header& header_of(const Decoder& decoder, std::uint32_t clip) {
  return decoder.clips().empty() ? *decoder.header() : decoder.clips()[clip].header;
}

/// As `decoded_clip`, but the first frame to be read is `first_frame`.
std::unique_ptr<Clip> decoded_from(const Decoder& decoder, std::uint32_t clip, std::uint32_t first_frame);

/// A clip of a decoder that has its rig. It keeps the decoder alive.
std::unique_ptr<Clip> decoded_rig_clip(const std::shared_ptr<const Decoder>& decoder, std::uint32_t clip);

}  // namespace aspen

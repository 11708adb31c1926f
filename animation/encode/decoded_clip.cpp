#include <algorithm>
#include <vector>

#include "animation/encode/segment_decoder.h"
#include "aspen/authoring/encoder.h"
#include "aspen/authoring/error.h"

namespace aspen {
namespace {

class DecodedClip final : public Clip {
 public:
  explicit DecodedClip(const Decoder& decoder) : header_(*decoder.header()), segments_(decoder.received()) {}

  [[nodiscard]] ClipInfo info() const override {
    return {header_.track_count, header_.frame_count, header_.fps, header_.loop};
  }

  void read_frame(std::span<Point> positions) override {
    if (next_frame_ >= header_.frame_count) throw Error("the clip has no more frames");
    const std::uint32_t segment = next_frame_ / header_.segment_frames;
    const std::size_t index = next_frame_++ % header_.segment_frames;
    if (index == 0) {
      frames_.resize(std::size_t{header_.track_count} * frames_in_segment(header_, segment));
      segments_.decode(segment, frames_);
    }
    std::copy_n(&frames_[index * header_.track_count],
                std::min<std::size_t>(header_.track_count, positions.size()), positions.begin());
  }

 private:
  const Header& header_;
  SegmentDecoder segments_;
  std::vector<Point> frames_;
  std::uint32_t next_frame_ = 0;
};

}  // namespace

std::unique_ptr<Clip> decoded_clip(const Decoder& decoder) { return std::make_unique<DecodedClip>(decoder); }

void decode_frames(const Decoder& decoder, std::span<Point> frames, unsigned threads) {
  const Header& header = *decoder.header();
  const std::size_t tracks = header.track_count;
  if (frames.size() != tracks * header.frame_count)
    throw Error("the buffer does not hold exactly the clip's frames");
  SegmentDecoder(decoder.received(), threads).decode(0, frames);
}

}  // namespace aspen

#include "animation/encode/decoded_clip.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "animation/rig_graph.h"

namespace aspen {
namespace {

ClipInfo info_of(const Decoder& decoder, std::uint32_t clip) {
  if (decoder.clips().empty()) return {decoder.header()->track_count, 0, 0};
  const auto& [name, header] = decoder.clips()[clip];
  return {header.track_count, header.frame_count,   header.fps, header.loop, name,
          header.wind_speed,  header.wind_direction};
}

class DecodedClip final : public Clip {
 public:
  DecodedClip(const Decoder& decoder, std::uint32_t clip, std::uint32_t first_frame)
      : info_(info_of(decoder, clip)),
        is_waiting_(decoder.header()->channel_count > 0),
        frames_(decoder.received(clip)),
        next_(first_frame) {}

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void read_frame(std::span<Point> positions) override {
    const std::span frame = frames_.at(next_++);
    if (is_waiting_) return void(std::ranges::fill(positions, Point{}));
    std::copy_n(frame.begin(), std::min(frame.size(), positions.size()), positions.begin());
  }

 private:
  ClipInfo info_;
  bool is_waiting_;  ///< For a rig.
  CodedFrames frames_;
  std::uint32_t next_;
};

class DecodedRigClip final : public RigClip {
 public:
  DecodedRigClip(const std::shared_ptr<const Decoder>& owner, const Decoder& decoder, std::uint32_t clip,
                 std::uint32_t first_frame)
      : RigClip({owner, &decoder.rig()}),
        info_(info_of(decoder, clip)),
        received_(decoder.received(clip)),
        frames_(received_) {
    seek(first_frame);
  }

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void pose_at(std::uint32_t frame, RigPose& pose) override {
    if (!received_.graph) return void(pose = pose_at_rest(*rig()));
    apply_channels(*rig(), static_cast<const RigGraph&>(*received_.graph).channels, frames_.at(frame), pose);
  }

 private:
  ClipInfo info_;
  const Received& received_;
  CodedFrames frames_;
};

}  // namespace

std::span<const Point> CodedFrames::at(std::uint32_t frame) {
  const Header& header = received_.header;
  if (frame >= header.frame_count) throw Error("the clip has no more frames");
  const std::size_t tracks = header.track_count;
  if (const std::uint32_t segment = frame / header.segment_frames; std::exchange(held_, segment) != segment) {
    points_.resize(tracks * frames_in_segment(header, segment));
    segments_.decode(segment, points_);
  }
  return std::span(points_).subspan(frame % header.segment_frames * tracks, tracks);
}

std::unique_ptr<Clip> decoded_from(const Decoder& decoder, std::uint32_t clip, std::uint32_t first_frame) {
  if (clip > 0 && clip >= decoder.clips().size())
    throw Error(
        fmt::format("there is no clip {} among the {} that have arrived", clip, decoder.clips().size()));
  if (decoder.rig().vertices.empty()) return std::make_unique<DecodedClip>(decoder, clip, first_frame);
  return std::make_unique<DecodedRigClip>(nullptr, decoder, clip, first_frame);
}

std::unique_ptr<Clip> decoded_rig_clip(const std::shared_ptr<const Decoder>& decoder, std::uint32_t clip) {
  return std::make_unique<DecodedRigClip>(decoder, *decoder, clip, 0);
}

std::unique_ptr<Clip> decoded_clip(const Decoder& decoder, std::uint32_t clip) {
  return decoded_from(decoder, clip, 0);
}

void decode_frames(const Decoder& decoder, std::span<Point> frames, unsigned threads) {
  const Header& header = *decoder.header();
  const std::size_t tracks = header.track_count;
  if (frames.size() != tracks * header.frame_count)
    throw Error("the buffer does not hold exactly the clip's frames");
  if (header.channel_count == 0) return SegmentDecoder(decoder.received(), threads).decode(0, frames);
  const std::unique_ptr<Clip> clip = decoded_clip(decoder);
  for (std::size_t first = 0; first < frames.size(); first += tracks)
    clip->read_frame(frames.subspan(first, tracks));
}

}  // namespace aspen

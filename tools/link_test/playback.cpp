#include "tools/link_test/playback.h"

#include <utility>

#include "animation/encode/decoded_clip.h"
#include "animation/segment_group_layout.h"

namespace aspen::links {
namespace {

/// Some track gets further than the tolerance from where it starts the segment.
bool moves(const Decoder& decoder, std::uint32_t segment) {
  const Header& header = *decoder.header();
  const std::unique_ptr<Clip> clip = decoded_from(decoder, 0, segment * header.segment_frames);
  std::vector<Point> first(header.track_count), later(header.track_count);
  clip->read_frame(first);
  const auto is_near = [&](Point a, Point b) {
    return distance(to_vec(a), to_vec(b)) <= header.motion_tolerance;
  };
  for (std::uint32_t frame = 1; frame < frames_in_segment(header, segment); ++frame) {
    clip->read_frame(later);
    if (!std::ranges::equal(first, later, is_near)) return true;
  }
  return false;
}

/// Saves decoding what cannot move yet.
bool has_coefficients(const Received& received, std::uint32_t segment) {
  const Header& header = received.header;
  return received.graph &&
         received.sections->whole(segment_group_id(header, segment / header.reel_segments)) != nullptr &&
         received.sections->prefix(predictors_id(header, segment / header.reel_segments, 0)).parts > 0;
}

}  // namespace

void Playback::advance_to(double now) {
  const double elapsed = now - std::exchange(now_, now);
  const Header* header = decoder_.header();
  if (header == nullptr || header->frame_count < 2) return;
  const double length = duration(*header);
  if (!header->loop && playhead_ >= length && viewing_.start) return;

  const double wanted = header->loop ? playhead_ + elapsed : std::min(playhead_ + elapsed, length);
  const double reached = policy_ == Policy::wait ? std::max(playhead_, last_final_time(wanted)) : wanted;
  playhead_ = header->loop ? std::fmod(reached, length) : reached;
  const auto frame = std::min(static_cast<std::uint32_t>(playhead_ * header->fps), header->frame_count - 1);
  const bool is_stalled =
      policy_ == Policy::wait ? reached < wanted : !shows_motion(frame / header->segment_frames);
  if (!viewing_.start) {
    if (!is_stalled) viewing_.start = now;
    return;
  }
  if (is_stalled) viewing_.stalled_seconds += policy_ == Policy::wait ? wanted - reached : elapsed;
  if (!std::exchange(is_stalled_, is_stalled) && is_stalled) ++viewing_.stalls;
}

double Playback::last_final_time(double wanted) const {
  const Header& header = *decoder_.header();
  const std::uint32_t count = segment_count(header);
  for (auto segment = static_cast<std::uint32_t>(playhead_ * header.fps) / header.segment_frames;;
       ++segment) {
    const SegmentProgress progress = decoder_.segment_progress(segment % count);
    const std::uint32_t laps = segment / count;
    const double last =
        (1.0 * laps * header.frame_count + progress.first_frame + progress.final_frames - 1) / header.fps;
    if (last >= wanted || progress.final_frames < progress.frame_count) return std::min(last, wanted);
  }
}

bool Playback::shows_motion(std::uint32_t segment) {
  const Received& received = decoder_.received();
  if (std::exchange(seen_segment_, segment) != segment) {
    seen_motion_ = false;
    seen_revision_ = 0;
  }
  if (seen_motion_ || !has_coefficients(received, segment)) return seen_motion_;
  const std::uint64_t revision = received.revision(segment) + decoder_.shape_revision();
  const std::uint64_t before = std::exchange(seen_revision_, revision);
  // Where the clip itself rests, standing still is right.
  if (revision != before) seen_motion_ = moves(decoder_, segment) || (before == 0 && !moves(whole_, segment));
  return seen_motion_;
}

}  // namespace aspen::links

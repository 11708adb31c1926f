#include "animation/clip_time.h"

#include <algorithm>
#include <cmath>

namespace aspen {

double on_clip(const Header& header, double seconds) {
  const double length = duration(header);
  if (!std::isfinite(seconds) || length == 0) return seconds > 0 && !header.loop ? length : 0;
  if (!header.loop) return std::clamp(seconds, 0.0, length);
  const double wrapped = std::fmod(seconds, length);
  return wrapped < 0 ? wrapped + length : wrapped;
}

Moment moment_at(const Header& header, double seconds) {
  // A frame's own time gives that frame alone, though dividing by the rate rounded it.
  constexpr double snap = 1e-6;
  const double position = seconds * header.fps;
  const auto whole = static_cast<std::uint32_t>(position + snap);
  const std::uint32_t frame =
      header.loop ? whole % header.frame_count : std::min(whole, header.frame_count - 1);
  if (position - whole < snap || (!header.loop && frame + 1 == header.frame_count)) return {frame, frame};
  return {frame, (frame + 1) % header.frame_count, static_cast<float>(position - whole)};
}

bool has_arrived(const Received& received, std::uint32_t frame) {
  const std::uint32_t length = received.header.segment_frames;
  return frame % length < received.progress(frame / length).final_frames;
}

double last_final_time(const Received& received, double from, double to) {
  const Header& header = received.header;
  const std::uint32_t count = segment_count(header);
  const Moment moment = moment_at(header, from);
  const std::uint32_t first = moment.frame / header.segment_frames;
  if (to < from) {
    // A segment's final frames are its first, so going back ends only at the start of one.
    if (!has_arrived(received, moment.frame) || !has_arrived(received, moment.next)) return from;
    for (std::uint32_t back = 0; back < (header.loop ? count : first); ++back) {
      const std::uint32_t segment = (first + count - back) % count;
      const double start =
          (1.0 * segment * header.segment_frames - (back > first ? header.frame_count : 0)) / header.fps;
      if (start <= to) break;
      const SegmentProgress earlier = received.progress((segment + count - 1) % count);
      if (earlier.final_frames < earlier.frame_count) return std::min(from, start);
    }
    return to;
  }
  for (std::uint32_t segment = first; segment < (header.loop ? first + count : count); ++segment) {
    const SegmentProgress progress = received.progress(segment % count);
    const double last =
        (segment < count ? 0.0 : header.frame_count) + progress.first_frame + progress.final_frames - 1;
    if (last >= to * header.fps) break;
    if (progress.final_frames < progress.frame_count) return std::max(from, last / header.fps);
  }
  return to;
}

}  // namespace aspen

#pragma once

#include <cmath>
#include <cstdint>

#include "codec/container/header.h"

// A chunk's importance is the logarithm of the squared error that each of its bytes removes.

namespace aspen {

inline constexpr double importance_per_doubling = 4;

/// How much a segment counts in a file's own order. A viewer sees the start first, so motion that is
/// half a minute in counts half as much.
inline double weight_in_file(const Header& header, std::uint32_t segment) {
  constexpr double patience_seconds = 30;
  return 1 / (1 + segment * header.segment_frames / (header.fps * patience_seconds));
}

/// In a file, motion counts by its share of the whole clip. This is what it is worth, on the scale of the
/// shape's chunks, to someone who is watching its segment.
inline double importance_when_playing(const Header& header, std::uint32_t segment, double importance) {
  const double share =
      weight_in_file(header, segment) * frames_in_segment(header, segment) / header.frame_count;
  return importance - importance_per_doubling * std::log2(share);
}

}  // namespace aspen

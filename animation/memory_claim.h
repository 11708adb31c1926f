#pragma once

#include <cstdint>

#include "codec/container/header.h"

// Upper bounds on what decoding and playing take, beyond the stream's own bytes. A code of one symbol takes
// no bits, so a stream's size bounds none of its counts.

namespace aspen {

/// With its texture coordinates, its normal and its triangles.
inline constexpr std::uint64_t bytes_per_corner = 160;
inline constexpr std::uint64_t bytes_per_radius_knot = 160;

/// All that a header's counts account for.
inline std::uint64_t memory_claim(const Header& header) {
  // Tables and codebooks; shape, graph and predictors; segments whose every coefficient is there, in the
  // exact order.
  constexpr std::uint64_t fixed = 4 << 20, per_still_track = 1200, per_track = 2000, per_point = 60,
                          per_segment = 256;
  if (header.frame_count == 0) return fixed + header.track_count * per_still_track;
  return fixed + header.track_count * (per_track + header.segment_frames * per_point) +
         segment_count(header) * per_segment;
}

}  // namespace aspen

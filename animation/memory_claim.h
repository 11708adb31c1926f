#pragma once

#include <cstdint>

#include "codec/container/header.h"

// Upper bounds on what decoding and playing take, beyond the stream's own bytes. A code of one symbol takes
// no bits, so a stream's size bounds none of its counts.

namespace aspen {

/// With its texture coordinates, its normal and its triangles.
inline constexpr std::uint64_t bytes_per_corner = 160;
/// With its name.
inline constexpr std::uint64_t bytes_per_material = 800;
/// So many materials and parts are within the fixed claim.
inline constexpr std::uint32_t free_materials = 256;
inline constexpr std::uint64_t bytes_per_influence = 24;
inline constexpr std::uint64_t bytes_per_radius_knot = 160;
/// A sketch takes no more than this, nor than a quarter of what its stream has left of the budget.
inline constexpr std::uint64_t most_sketch_bytes = 64 << 20;
/// The clips that a player has on show at once, where fades are cut short.
inline constexpr std::size_t most_layers = 3;

/// All that a header's counts account for.
inline std::uint64_t memory_claim(const Header& header) {
  // Tables and codebooks; shape, graph and predictors; segments whose every coefficient is there, in the
  // exact order.
  constexpr std::uint64_t fixed = 4 << 20, per_still_track = 1200, per_track = 2000, per_point = 60,
                          per_segment = 256;
  constexpr std::uint64_t per_joint = 2000, per_offset = 40, per_clip = 4000;
  const std::uint64_t still = header.track_count * (per_still_track + header.morph_target_count * per_offset);
  if (header.frame_count == 0) return fixed + still;
  return fixed + (header.channel_count > 0 ? still + header.joint_count * per_joint : 0) +
         coded_tracks(header) * (per_track + header.segment_frames * per_point) +
         segment_count(header) * per_segment + (header.clip_count - 1) * per_clip;
}

}  // namespace aspen

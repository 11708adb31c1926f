#pragma once

#include <cstdint>
#include <span>

#include "codec/entropy/bits.h"
#include "codec/result.h"
#include "codec/species.h"
#include "codec/vec.h"

namespace aspen {

enum class Subject : std::uint8_t { plant, mesh };

inline constexpr std::uint8_t format_version = 1;

// A decoder refuses more than this, which bounds the memory that a file can claim.
inline constexpr std::uint32_t most_tracks = 1 << 22;
inline constexpr std::uint32_t most_radius_knots = 1 << 24;
inline constexpr std::uint32_t most_frames = 1 << 24;
inline constexpr std::uint32_t longest_segment = 512;
inline constexpr std::uint64_t most_points_in_segment = 1 << 26;
inline constexpr std::uint32_t most_tiers = 64;

/// What the first chunk says of the whole stream.
struct Header {
  Subject subject = Subject::plant;
  Up up = Up::z;
  /// Add this to a shape or a pose to get the input's coordinates. It is zero unless the input lies
  /// so far out that floats would lose precision.
  Vec3 origin;
  /// The box around the shape at rest, relative to the origin.
  Point low, high;
  Species species;

  std::uint32_t branch_count = 0;
  std::uint32_t track_count = 0;
  /// Tracks are sent in tiers, the most important first.
  std::uint32_t tier_count = 0;
  /// The plant's control points are the input's own points, joined by straight pieces.
  bool keeps_points = false;
  float shape_tolerance = 0;

  std::uint32_t frame_count = 0;  ///< Zero for a still shape.
  std::uint32_t segment_frames = 0;
  /// So many segments make a segment group, and share a codebook and predictors.
  std::uint32_t reel_segments = 0;
  /// Bit `n` makes the wavelet level that is `n` from the finest start a pass.
  std::uint32_t layer_starts = 0;
  /// The id of the TransformFamily.
  std::uint8_t transform = 0;
  /// Each enhancement layer has a base layer that goes ahead of it.
  bool has_drafts = false;
  float fps = 0;
  float motion_tolerance = 0;
  /// The first frame follows the last.
  bool loop = false;

  /// It is a model of a stand, and takes tables from the stand's manifest.
  bool is_pooled = false;

  std::uint32_t chunk_count = 0;
  std::uint64_t byte_count = 0;  ///< Of the whole file.
};

/// The header's section. Its size does not depend on `chunk_count` or `byte_count`.
Bytes write_header(const Header& header);
Result<Header> read_header(std::span<const std::byte> bytes);

/// The clip's length in seconds. A loop includes the step from its last frame back to its first.
inline double duration(const Header& header) {
  if (header.frame_count == 0) return 0;
  return (header.frame_count - (header.loop ? 0 : 1)) / static_cast<double>(header.fps);
}

inline std::uint32_t segment_count(const Header& header) {
  return header.frame_count == 0 ? 0 : (header.frame_count - 1) / header.segment_frames + 1;
}

inline std::uint32_t frames_in_segment(const Header& header, std::uint32_t segment) {
  return std::min(header.segment_frames, header.frame_count - segment * header.segment_frames);
}

}  // namespace aspen

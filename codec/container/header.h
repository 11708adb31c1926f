#pragma once

#include <cstdint>
#include <span>

#include "aspen/decoder.h"
#include "codec/entropy/bits.h"

namespace aspen {

// A decoder refuses more than this, which bounds the memory that a file can claim.
inline constexpr std::uint32_t most_tracks = 1 << 22;
inline constexpr std::uint32_t most_radius_knots = 1 << 24;
inline constexpr std::uint32_t most_frames = 1 << 24;
inline constexpr std::uint32_t longest_segment = 512;
inline constexpr std::uint64_t most_points_in_segment = 1 << 26;
inline constexpr std::uint32_t most_tiers = 64;
inline constexpr std::uint32_t most_clips = 1 << 10;
inline constexpr std::uint32_t most_joints = 1 << 16;
inline constexpr std::uint32_t most_morph_targets = 1 << 8;
inline constexpr std::uint32_t most_sketch_joints = 128;
/// In bytes. A longer name is cut.
inline constexpr std::uint32_t longest_name = 255;

/// How many tracks the motion's sections hold.
inline std::uint32_t coded_tracks(const Header& header) {
  return header.channel_count > 0 ? header.channel_count : header.track_count;
}

bool motion_is_sound(const Header& header);
bool within_limits(const Header& header);

/// The header's section. Its size does not depend on `chunk_count` or `byte_count`.
Bytes write_header(const Header& header);
Result<Header> read_header(std::span<const std::byte> bytes);

}  // namespace aspen

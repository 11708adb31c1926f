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

/// The header's section. Its size does not depend on `chunk_count` or `byte_count`.
Bytes write_header(const Header& header);
Result<Header> read_header(std::span<const std::byte> bytes);

}  // namespace aspen

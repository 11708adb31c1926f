#pragma once

#include <span>
#include <vector>

#include "codec/container/header.h"

// Two small sections that say where the rest of a plant will be, while only its limbs are there.

namespace aspen {

inline constexpr std::size_t most_tufts = 255, bytes_per_tuft = 3;

/// The foliage of all but the first `limb_count` branches.
Bytes write_tufts(const Header& header, std::uint32_t limb_count, std::span<const Tuft> tufts);
/// Returns false for malformed bytes, and then leaves the plant as it was.
bool read_tufts(const Header& header, std::span<const std::byte> bytes, Plant& plant);

/// The tracks of the first `limb_count` branches, in their order.
std::vector<std::uint32_t> limb_tracks(const Plant& plant, std::uint32_t limb_count);

/// Here each bearer is a place among those.
Bytes write_bearers(std::uint32_t limb_count, std::size_t limb_track_count,
                    std::span<const BorneTracks> runs);
/// Whether the limbs that the section names have arrived.
bool has_limbs_for(std::span<const std::byte> bearers, const Plant& plant);
/// Returns false for malformed bytes, and then leaves the plant as it was.
bool read_bearers(std::span<const std::byte> bytes, Plant& plant);

/// For each track, itself if it has arrived, and otherwise the one that it follows until then. The plant has
/// a trunk.
std::vector<std::uint32_t> bearers_of(const Plant& plant);

}  // namespace aspen

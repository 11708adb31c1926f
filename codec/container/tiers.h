#pragma once

#include <algorithm>
#include <cstddef>

namespace aspen {

/// In a plant these hold the trunk and the main limbs, which go ahead of all else.
inline constexpr unsigned opening_tiers = 3;

/// How many tracks a tier should have. The first are small, for a quick start. The rest are small enough for
/// their coefficients to stay in the processor's cache, unless that would make more than `most_tiers`.
inline std::size_t tier_size(std::size_t tier, std::size_t track_count) {
  const std::size_t largest = std::max<std::size_t>(600, track_count / 48 + 1);
  return std::min(std::size_t{40} << std::min<std::size_t>(tier, 16), largest);
}

}  // namespace aspen

#pragma once

#include "animation/encode/stream_parts.h"

namespace aspen {

/// Adds the sections that say where a plant's foliage and later tracks will be, as far as the stream's size
/// allows. `parts` has all its motion, and `tier_ends` counts the branches of the decoded plant.
void add_crown(const Plant& plant, std::span<const std::uint32_t> tier_ends, StreamParts& parts);

}  // namespace aspen

#pragma once

#include <span>

#include "forest/manifest.h"

namespace aspen::forest {

/// A tile takes the tallest plant in each of so many cells along its side, and leaves the rest to its
/// quarters.
inline constexpr std::uint32_t cell_levels = 5;
/// Of every chunk of a tile. It goes ahead of the plants that it holds.
inline constexpr std::uint8_t tile_importance = 180;

/// The whole file. The tile has from 1 to `most_plants_in_tile` instances, all inside its square.
Bytes write_tile(const Tile& tile, std::uint32_t index);
/// Takes the whole file. Safe on any input.
Result<Tile> read_tile(std::span<const std::byte> file, std::uint32_t index, const Manifest& manifest);

}  // namespace aspen::forest

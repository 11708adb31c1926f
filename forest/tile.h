#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "forest/manifest.h"

namespace aspen::forest {

/// A tile takes the tallest plant in each of so many cells along its side, and leaves the rest to its
/// quarters.
inline constexpr std::uint32_t cell_levels = 5;
inline constexpr std::uint32_t phase_count = 32;
/// Of every chunk of a tile. It goes ahead of the plants that it holds.
inline constexpr std::uint8_t tile_importance = 180;

/// The ground that a tile covers, in lattice steps. Its side is 2 to the power `level`.
struct Square {
  std::uint32_t x = 0, y = 0;
  std::uint8_t level = 0;

  [[nodiscard]] double side() const { return lattice_step * (1U << level); }
  /// Bit 0 of `index` picks the half in x, and bit 1 in y.
  [[nodiscard]] Square quarter(unsigned index) const {
    const auto lower = static_cast<std::uint8_t>(level - 1);
    return {x + (index % 2 << lower), y + (index / 2 << lower), lower};
  }
  bool operator==(const Square&) const = default;
};

/// One plant: a representative under an affine map, in the whole numbers that a tile stores.
struct Instance {
  std::uint32_t x = 0, y = 0, z = 0;
  std::uint16_t representative = 0;
  std::uint16_t phase = 0;  ///< Where it is in its loop at time zero, out of `phase_count`.
  std::array<std::int16_t, 3> turns{};
  std::array<std::int16_t, 3> scales{};

  [[nodiscard]] Vec3 position() const { return {x * lattice_step, y * lattice_step, z * lattice_step}; }
  /// In degrees, about x, then y, then z.
  [[nodiscard]] Vec3 angles() const;
  [[nodiscard]] Vec3 scale() const;
  /// The images of the model's axes: scaled, and then turned.
  [[nodiscard]] Frame axes() const;

  void set_angles(Vec3 degrees);
  /// Each factor is above zero.
  void set_scale(Vec3 factors);

  bool operator==(const Instance&) const = default;
};

/// A ball around a plant, and its stem as an upright line.
struct Bounds {
  Point foot, centre;
  float radius = 0, height = 0;
};

struct Tile {
  Square square;
  std::array<TileLink, 4> quarters;
  /// As read, the tallest come first.
  std::vector<Instance> instances;
  /// One for each instance. Reading fills them in.
  std::vector<Bounds> bounds;
};

/// The whole file. The tile has from 1 to `most_plants_in_tile` instances, all inside its square.
Bytes write_tile(const Tile& tile, std::uint32_t index);
/// Takes the whole file. Safe on any input.
Result<Tile> read_tile(std::span<const std::byte> file, std::uint32_t index, const Manifest& manifest);

}  // namespace aspen::forest

#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/entropy/bits.h"
#include "codec/result.h"
#include "codec/species.h"
#include "codec/vec.h"
#include "stream/stand_name.h"

// docs/stand-format.md specifies all of this. A stand has z up, and places are relative to its origin.

namespace aspen {
struct Pool;
}

namespace aspen::forest {

inline constexpr std::uint8_t stand_version = 1;

/// Plants stand on a lattice with this step, in metres.
inline constexpr double lattice_step = 0.02;

// A reader refuses more than this.
inline constexpr std::uint32_t highest_level = 23;
inline constexpr std::uint32_t most_models = 4096;
inline constexpr std::uint32_t most_representatives = 65'535;
inline constexpr std::uint32_t most_tiles = 1'000'000;
inline constexpr std::uint32_t most_plants_in_tile = 1024;
inline constexpr std::uint32_t most_model_points = 1 << 16;
inline constexpr std::uint32_t most_model_bytes = 1 << 24;
inline constexpr std::uint32_t most_loop_frames = 1024;
inline constexpr std::uint32_t most_manifest_bytes = 1 << 20;

/// What is known of a tile, and of all the tiles below it, before it has arrived.
struct TileLink {
  std::uint32_t tile = 0;
  std::uint32_t plants = 0;  ///< With those below. Zero where there is no tile.
  std::uint16_t bytes = 0;
  float lowest = 0, highest = 0;  ///< The ground under the plants.
  float tallest = 0;
};

/// A run of whole chunks of a model's file, from the end of the run before.
struct Stretch {
  std::uint32_t end = 0;
  std::uint32_t points = 0;     ///< The control points of the branches that have come by its end.
  std::uint8_t importance = 0;  ///< The highest of its chunks'.
};

/// One .aspen file: a plant on the origin, swaying in the stand's wind. Lengths are in metres.
struct Model {
  /// The first gets it standing and swaying. The last ends the file. One may be empty.
  std::array<Stretch, 3> stretches;
  float tolerance = 0;  ///< The unit of its chunks' importance.
  float height = 0;
  float radius = 0;  ///< Of a ball around it, whose centre is at half its height.
  // Enough to draw it from afar, without its file.
  float crown_base = 0, crown_radius = 0, trunk_radius = 0;
  float leaf_area = 0;  ///< In m².
  LeafShape leaf_shape = LeafShape::none;
  Colour bark_colour{};
};

/// Stands for many plants of one species. Species that grow alike share models.
struct Representative {
  std::uint16_t model = 0;
  Colour leaf_colour{};
};

struct Manifest {
  /// A digest of the other files, which names their folder.
  std::uint64_t build = 0;
  Vec3 origin;  ///< The corner of the root tile, in the list's coordinates.
  Point start;  ///< A clear spot on the ground among the plants.
  float wind_speed = 0;
  float wind_direction = 0;       ///< Where it blows to, in degrees from +x toward +y.
  std::uint16_t frame_count = 0;  ///< Of every model's loop.
  float fps = 0;
  std::uint8_t root_level = 0;
  std::uint32_t tile_count = 0;
  TileLink root;
  std::vector<Model> models;
  std::vector<Representative> representatives;
  /// Null if each model has its own tables.
  std::shared_ptr<const Pool> pool;

  // A stand's files are its assets: the manifest is 0, the models follow, and then the tiles.
  [[nodiscard]] static std::uint32_t member_of_model(std::uint32_t model) { return 1 + model; }
  [[nodiscard]] std::uint32_t member_of_tile(std::uint32_t tile) const { return 1 + models.size() + tile; }
  [[nodiscard]] std::uint32_t member_count() const { return member_of_tile(tile_count); }
  [[nodiscard]] bool is_model(std::uint32_t member) const { return member > 0 && member <= models.size(); }

  /// Relative to the stand's folder.
  [[nodiscard]] std::string name_of(std::uint32_t member) const;

  [[nodiscard]] const Model& model_of(std::uint32_t representative) const {
    return models[representatives[representative].model];
  }
};

/// The whole file.
Bytes write_manifest(const Manifest& manifest);
/// Takes the whole file. Safe on any input.
Result<Manifest> read_manifest(std::span<const std::byte> file);

}  // namespace aspen::forest

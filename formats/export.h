#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "animation/clip.h"
#include "animation/decoder.h"
#include "formats/read_options.h"

namespace aspen {

/// What an OBJ of a plant holds.
enum class PlantStyle : std::uint8_t {
  natural,       ///< Tubes, or the tracks where those are the input's own points.
  tubes,         ///< Bark, as polygons.
  centre_lines,  ///< Sampled to a tenth of the shape tolerance.
  tracks,        ///< The points that a cache of its motion moves, in that order.
};

/// Writes what `decoder` has received as the extension names: the shape as .obj or .csv, the motion as
/// .pc2 or .mdd, or both as .glb or .wrl. With `frame`, the shape is that frame's, and stands still.
/// The decoder must have its header. Throws Error.
void export_decoded(const std::filesystem::path& path, const Decoder& decoder, PlantStyle style, Notes& notes,
                    std::optional<std::uint32_t> frame = {});

/// Writes `clip` as .pc2 or .mdd, with `origin` added. Throws Error.
void export_clip(const std::filesystem::path& path, Clip& clip, Vec3 origin, Notes& notes);

}  // namespace aspen

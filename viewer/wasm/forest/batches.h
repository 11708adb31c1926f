#pragma once

#include <array>
#include <vector>

#include "forest/survey.h"
#include "viewer/wasm/forest/scenery.h"

namespace aspen::viewer {

/// The shapes that the page draws, each in one call. Their geometry holds `batch_sizes` copies.
enum class Part : std::uint8_t { limbs, twigs, sprays, crowns, faces };
inline constexpr std::array<std::uint32_t, 5> batch_sizes{8, 16, 32, 128, 64};

/// One instance of a part: a run of one plant's tubes, sprays or faces, or of one tile's crowns.
/// shaders/plant.glsl reads it as three vec4 attributes.
struct Batch {
  float plant = 0, figure = 0;  ///< Addresses. For crowns, `plant` is that of the tile.
  float first = 0, end = 0;
  float shown = 0;
  /// For tubes, the inverse of the least girth that is drawn. For sprays, how many stand for them all.
  float detail = 0;
  float frame = 0, gust = 0;
  float canopy = 0, cover = 0;  ///< Over the plant's foot.
  float leaf_colour = 0, chance = 0;
};

using Batches = std::array<std::vector<Batch>, batch_sizes.size()>;

/// Where the sun's shadows are worked out.
struct ShadowBox {
  Vec3 centre, sunward;
  double radius = 0;
  double pixels_per_metre = 0;
};

struct Occasion {
  forest::Sight sight;
  ShadowBox shadows;
  double seconds = 0;
  /// Sprays are merged until each is so many pixels long.
  double spray_pixels = 0;
  /// As they are now: each has its phase in place of its pace.
  forest::Gusts gusts{};
};

/// Chooses how much of each plant to draw, for the picture and for its shadows. The nearest come first.
void choose_batches(const forest::StandClient& client, const Scenery& scenery, const Occasion& occasion,
                    Batches& seen, Batches& casting);

}  // namespace aspen::viewer

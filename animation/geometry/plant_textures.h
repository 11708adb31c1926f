#pragma once

#include <array>

#include "aspen/shape.h"

// How a generated plant looks. Its colours are its materials' own, and the textures only shade them.

namespace aspen {

struct PaintedImage {
  std::uint32_t width = 0;
  std::vector<Rgba> pixels;  ///< Rows, from the top.
};

/// What `plant_materials` numbers its images by.
enum PlantImage : std::uint8_t { bark_shades, bark_normals, leaf_shades, plant_image_count };

/// The bark's furrows run down its images, which tile both ways. The left half of the leaves' image is the
/// card of one leaf or spray of needles, with its stalk at the foot. The right half is a cloud of leaves, or
/// a bough of needles. Each is painted once, when it is first asked for.
const PaintedImage& plant_image(PlantImage image, LeafShape shape);

/// The share of its square that a cloud hides.
inline constexpr double cloud_cover = 0.28;

/// For the bark, and then for the leaves.
std::array<Material, 2> plant_materials(const Species& species);

}  // namespace aspen

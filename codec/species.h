#pragma once

#include <array>
#include <cstdint>

namespace aspen {

enum class LeafShape : std::uint8_t { none, broad, narrow, needle };

/// Red, green and blue in sRGB.
using Colour = std::array<std::uint8_t, 3>;

/// What a plant's geometry does not say: its foliage, its colours and its wood.
/// Leaves are not stored one by one. They stand on every stretch of branch no thicker than `twig_radius`,
/// where the simulation gives them drag and a renderer draws them.
struct Species {
  LeafShape leaf_shape = LeafShape::broad;
  float leaf_length = 0.11F;    ///< Metres.
  float leaves_per_metre = 40;  ///< Along a twig.
  float twig_radius = 0.006F;   ///< Metres.
  Colour leaf_colour{86, 125, 48};
  Colour bark_colour{112, 98, 82};
  float stiffness = 8e9F;  ///< Young's modulus of the green wood, in pascals.
  float density = 850;     ///< Of the green wood, in kg/m³.

  bool operator==(const Species&) const = default;
};

}  // namespace aspen

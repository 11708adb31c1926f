#pragma once

#include <span>
#include <vector>

#include "forest/tile.h"
#include "viewer/wasm/forest/atlas.h"

namespace aspen::viewer {

/// A square of land around the viewer, worked out from the plants that stand on it. A stand has no other
/// record of its terrain. shaders/ground.glsl reads it.
class Ground {
 public:
  static constexpr int side = 128;
  /// One for its corner and its spacing, and one for each place.
  static constexpr std::uint32_t texel_count = 1 + side * side;

  struct Place {
    float height = 0;
    float cover = 0;   ///< The share of the sky that crowns hide.
    float canopy = 0;  ///< Their height above the ground.
  };

  explicit Ground(double spacing) : spacing_(spacing), places_(side * side) {}

  /// The viewer has come too near its edge.
  [[nodiscard]] bool is_left_by(Vec3 eye) const;

  /// Its places lie on one lattice wherever the eye is, so moving it does not move the land.
  /// Where there are no plants at all, it has the height `elsewhere`.
  void survey(Vec3 eye, const forest::Manifest& manifest, std::span<const forest::Tile* const> tiles,
              float elsewhere);

  [[nodiscard]] Place at(Vec3 point) const;
  [[nodiscard]] std::vector<Texel> texels() const;

 private:
  double spacing_;
  Vec3 corner_{-1e18, -1e18, 0};
  std::vector<Place> places_;
};

/// The plants of a tile and of all below it, for each of its own.
double crowding_of(const forest::Tile& tile);

}  // namespace aspen::viewer

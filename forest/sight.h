#pragma once

#include <array>

#include "aspen/fetch.h"
#include "forest/tile.h"

// How far things are drawn, and so fetched. Distances are in metres.

namespace aspen::forest {

inline constexpr double farthest_sight = 1600;
/// Every plant this near is drawn with its branches, with room to fade out beyond 50 m.
inline constexpr double near_field = 60;
/// A tile is shown within so many of its cells. Beyond, the plants of the tiles above stand in for its own.
inline constexpr double sight_in_cells = 72;
/// From here on that distance grows only with the root of the cell, since a canopy seen at a slant has no
/// gaps.
inline constexpr double far_field = 300;

/// Within this a plant of a tile is drawn at all. The root's plants are drawn as far as anything is.
double range_of(const Manifest& manifest, const Square& square, double height);

/// What a viewpoint sees. Any finite viewpoint will do.
class Sight {
 public:
  /// `viewpoint` is relative to the stand's origin.
  explicit Sight(const Viewpoint& viewpoint);

  [[nodiscard]] Vec3 eye() const { return eye_; }
  [[nodiscard]] double pixels_per_metre(double distance) const {
    return focal_length_ / std::max(distance, 1.0);
  }

  /// Within this a plant is drawn from its model. Beyond, it is only a crown.
  [[nodiscard]] double reach_of(double height) const {
    return std::max(near_field, height * reach_in_heights_);
  }
  [[nodiscard]] double reach_in_heights() const { return reach_in_heights_; }

  [[nodiscard]] bool sees(const Bounds& plant) const;
  [[nodiscard]] bool sees(const Square& square, const TileLink& link) const;

  /// To the nearest point of its stem.
  [[nodiscard]] double distance_to(const Bounds& plant) const;
  /// No plant in or below the tile is nearer.
  [[nodiscard]] double distance_to(const Square& square, const TileLink& link) const;

 private:
  Vec3 eye_;
  std::array<Vec3, 4> inward_;  ///< The unit normals of the frustum's sides.
  double focal_length_, reach_in_heights_;
};

}  // namespace aspen::forest

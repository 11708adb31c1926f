#pragma once

#include <vector>

#include "codec/container/header.h"

namespace aspen {

/// How much of the sky's light reaches each part of a crown, from a coarse grid of its leaf area.
class Canopy {
 public:
  explicit Canopy(const Header& header);

  void add_leaf(Vec3 position, double area);

  /// Call it once, after the last leaf.
  void light();

  /// From 0, in the dark, to 1, under open sky.
  [[nodiscard]] float openness(Vec3 position) const;

 private:
  /// Calls `visit(cell, weight)` for the eight cells around `position`.
  template <typename Visit>
  void around(Vec3 position, Visit visit) const;

  Vec3 corner_, up_;
  double cell_size_;
  std::vector<float> depth_;  ///< Optical depth across each cell.
  std::vector<float> openness_;
};

}  // namespace aspen

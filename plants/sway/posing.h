#pragma once

#include <span>
#include <vector>

#include "aspen/shape.h"
#include "plants/sway/beams.h"

namespace aspen {

/// Bends a plant's curves as its beams have turned. Every Bézier piece keeps its length, and every branch
/// starts on its parent's curve.
class Posing {
 public:
  Posing(Plant plant, std::vector<BeamRange> legs);

  /// `turns` holds each beam's rotation from rest, or a blend of rotations.
  void pose(std::span<const Frame> turns, std::span<Point> positions);

 private:
  Plant rest_;
  std::vector<BeamRange> legs_;
  std::vector<double> piece_lengths_;
  std::vector<Blend> starts_;              ///< Of each branch, on its parent.
  std::vector<std::vector<Vec3>> points_;  ///< Of each branch, as last posed.
};

}  // namespace aspen

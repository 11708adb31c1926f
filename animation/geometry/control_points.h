#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "animation/geometry/anchor.h"
#include "aspen/shape.h"

namespace aspen {

/// One texel of the texture from which the GPU poses a plant.
struct ControlPoint {
  Point position;
  float grown = 0;  ///< Rises from 0 to 1 after the branch has arrived.
};

/// Every branch's control points, end to end and starts included. A branch that has just arrived grows out
/// of its parent.
class ControlPoints {
 public:
  static constexpr double growing_seconds = 0.6;
  /// The points fill whole rows of a texture this wide.
  static constexpr std::size_t row_length = 1024;

  /// Takes on a plant that has more branches or finer ones, and poses it at rest.
  void rebuild(const Plant& plant);

  /// Lets `elapsed` seconds of growth pass, and moves the points to `tracks`, which has the plant's count.
  void pose(std::span<const Point> tracks, double elapsed);

  [[nodiscard]] std::span<const ControlPoint> points() const { return points_; }
  [[nodiscard]] std::uint32_t first_point(std::size_t branch) const { return limbs_[branch].first_point; }
  [[nodiscard]] std::size_t branch_count() const { return limbs_.size(); }

  /// As the vertex shader finds it.
  [[nodiscard]] Vec3 position(const Anchor& anchor) const;

 private:
  struct Limb {
    std::uint32_t first_point = 0, point_count = 0;
    Blend start;  ///< Of `points_`.
    double age = 0;
  };

  [[nodiscard]] Vec3 blended(const Blend& blend) const;
  [[nodiscard]] bool growing() const { return !limbs_.empty() && limbs_.back().age < growing_seconds; }
  void shrink_young_limbs();

  std::vector<Limb> limbs_;
  std::vector<std::uint32_t> tracks_;
  std::vector<ControlPoint> points_;
};

}  // namespace aspen

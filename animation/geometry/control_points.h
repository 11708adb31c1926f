#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "animation/geometry/anchor.h"
#include "aspen/shape.h"

namespace aspen {

/// Every branch's control points, end to end and starts included.
class ControlPoints {
 public:
  explicit ControlPoints(const Plant& plant);

  /// Moves the points of the first `branches` to `tracks`, which has the plant's count.
  void pose(std::span<const Point> tracks, std::vector<Point>& points, std::size_t branches = SIZE_MAX) const;

  [[nodiscard]] std::span<const Point> rest() const { return rest_; }
  [[nodiscard]] std::uint32_t first_point(std::size_t branch) const { return limbs_[branch].first_point; }
  [[nodiscard]] std::size_t branch_count() const { return limbs_.size(); }

  /// At rest.
  [[nodiscard]] Vec3 position(const Anchor& anchor) const {
    return position_among(rest_, anchor) + to_vec(anchor.offset);
  }

  static Vec3 position_among(std::span<const Point> points, const Anchor& anchor) {
    const auto [a, b, c] = anchor.weights;
    return blended(points, {anchor.first, 4, {a, b, c, 1.0 - a - b - c}});
  }

  static Vec3 blended(std::span<const Point> points, const Blend& blend) {
    Vec3 sum;
    for (std::uint32_t i = 0; i < blend.count; ++i) sum += to_vec(points[blend.first + i]) * blend.weights[i];
    return sum;
  }

 private:
  struct Limb {
    std::uint32_t first_point = 0, point_count = 0;
    Blend start;
  };

  std::vector<Limb> limbs_;
  std::vector<std::uint32_t> tracks_;
  std::vector<Point> rest_;
};

}  // namespace aspen

#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "animation/geometry/control_points.h"
#include "aspen/affine.h"
#include "aspen/authoring/encoder.h"

namespace aspen {

/// Joints along a plant's branches, for linear blend skinning.
class PlantSkin {
 public:
  struct Pose {
    Vec3 position;
    Quaternion turn;  ///< From rest.
  };

  /// A point moves with one joint and the next.
  struct Binding {
    std::uint32_t joint = 0;
    std::uint8_t next_share = 0;  ///< In 255ths.
  };

  /// `controls` is at rest, and outlives the skin. `motion` moves its plant's tracks.
  PlantSkin(const ControlPoints& controls, const Recording& motion);

  /// Makes joints of as few of one branch's `rings` as keep all of them within `tolerance` in every frame.
  void add_branch(std::span<const Anchor> rings, double tolerance);

  /// Its branch has been added.
  [[nodiscard]] Binding bind(const Anchor& anchor) const;

  [[nodiscard]] const std::vector<Anchor>& joints() const { return joints_; }
  [[nodiscard]] Pose pose(const Anchor& anchor, std::size_t frame) const;

 private:
  const ControlPoints& controls_;
  std::vector<std::vector<Point>> frames_;
  std::vector<Anchor> joints_;
  std::vector<std::array<std::uint32_t, 2>> joint_ranges_;  ///< For each branch.
};

}  // namespace aspen

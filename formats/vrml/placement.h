#pragma once

#include <cmath>
#include <span>

#include "aspen/affine.h"
#include "formats/vrml/scene.h"

namespace aspen::vrml {

/// From an axis of any length and an angle. No numbers, or no axis, give no rotation.
inline Quaternion rotation_of(std::span<const double> value, double radians = 1) {
  if (value.empty() || length({value[0], value[1], value[2]}) < 1e-12) return {};
  const double half = value[3] * radians / 2;
  return {normalized({value[0], value[1], value[2]}) * std::sin(half), std::cos(half)};
}

/// The fields of a Transform.
struct Placement {
  Vec3 translation, center, scale;
  Quaternion rotation, scale_orientation;

  [[nodiscard]] Affine matrix() const {
    const Quaternion back{-scale_orientation.axis, scale_orientation.w};
    return Affine::of(translation + center, rotation, {1, 1, 1}) * Affine::of({}, scale_orientation, scale) *
           Affine::of(rotated(-center, back), back, {1, 1, 1});
  }
};

inline Placement placement_of(const Scene& scene, const Node& node) {
  return {scene.vector(node, "translation", {}), scene.vector(node, "center", {}),
          scene.vector(node, "scale", {1, 1, 1}),
          rotation_of(scene.exactly(node, "rotation", 4), scene.radians),
          rotation_of(scene.exactly(node, "scaleOrientation", 4), scene.radians)};
}

}  // namespace aspen::vrml

#pragma once

#include <cmath>

#include "aspen/types.h"

namespace aspen {

/// A rotation, where it has unit length.
struct Quaternion {
  Vec3 axis;  ///< Times the sine of half the angle.
  double w = 1;
};

constexpr double dot(Quaternion a, Quaternion b) { return dot(a.axis, b.axis) + a.w * b.w; }
constexpr Quaternion operator*(Quaternion a, double s) { return {a.axis * s, a.w * s}; }
constexpr Quaternion operator+(Quaternion a, Quaternion b) { return {a.axis + b.axis, a.w + b.w}; }

inline Quaternion unit(Quaternion q) {
  return dot(q, q) > 1e-24 ? q * (1 / std::sqrt(dot(q, q))) : Quaternion{};
}

constexpr Vec3 rotated(Vec3 v, Quaternion q) { return v + 2 * cross(q.axis, cross(q.axis, v) + v * q.w); }

/// The least rotation that takes one unit vector to another.
inline Quaternion turn_between(Vec3 from, Vec3 to) {
  const double w = 1 + dot(from, to);
  return w > 1e-9 ? unit({cross(from, to), w}) : Quaternion{perpendicular(from), 0};
}

/// Turns at an even speed, the shorter way round.
inline Quaternion slerp(Quaternion a, Quaternion b, double t) {
  if (dot(a, b) < 0) b = b * -1;
  const double angle = std::acos(std::min(dot(a, b), 1.0));
  return unit(angle < 1e-6 ? a * (1 - t) + b * t : a * std::sin((1 - t) * angle) + b * std::sin(t * angle));
}

/// The columns of a linear map, and a translation after it.
struct Affine {
  Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1}, translation;

  /// Scales, then rotates, then translates.
  static constexpr Affine of(Vec3 translation, Quaternion rotation, Vec3 scale) {
    return {rotated({scale.x, 0, 0}, rotation), rotated({0, scale.y, 0}, rotation),
            rotated({0, 0, scale.z}, rotation), translation};
  }

  [[nodiscard]] constexpr Vec3 vector(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
  [[nodiscard]] constexpr Vec3 point(Vec3 p) const { return vector(p) + translation; }
  /// Of any length, and reversed by a mirror.
  [[nodiscard]] constexpr Vec3 normal(Vec3 n) const {
    return cross(y, z) * n.x + cross(z, x) * n.y + cross(x, y) * n.z;
  }
  [[nodiscard]] constexpr bool mirrors() const { return dot(cross(x, y), z) < 0; }
};

/// `inner`, and then `outer`.
constexpr Affine operator*(const Affine& outer, const Affine& inner) {
  return {outer.vector(inner.x), outer.vector(inner.y), outer.vector(inner.z),
          outer.point(inner.translation)};
}

}  // namespace aspen

#pragma once

// Rotations and affine maps.

#include <array>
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

/// `inner`, and then `outer`.
constexpr Quaternion operator*(Quaternion outer, Quaternion inner) {
  return {inner.axis * outer.w + outer.axis * inner.w + cross(outer.axis, inner.axis),
          outer.w * inner.w - dot(outer.axis, inner.axis)};
}
constexpr Quaternion inverse(Quaternion rotation) { return {-rotation.axis, rotation.w}; }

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

/// The rotation that turns as `map` does, where that neither scales nor mirrors.
inline Quaternion rotation_of(const Affine& map) {
  const auto& [x, y, z, translation] = map;
  // Each is the quaternion times one of its components, and the longest is the most exact.
  Quaternion best{{y.z - z.y, z.x - x.z, x.y - y.x}, 1 + x.x + y.y + z.z};
  for (const Quaternion other : {Quaternion{{1 + x.x - y.y - z.z, x.y + y.x, z.x + x.z}, y.z - z.y},
                                 Quaternion{{x.y + y.x, 1 - x.x + y.y - z.z, y.z + z.y}, z.x - x.z},
                                 Quaternion{{z.x + x.z, y.z + z.y, 1 - x.x - y.y + z.z}, x.y - y.x}})
    best = dot(other, other) > dot(best, best) ? other : best;
  return unit(best);
}

/// Its numbers are not finite where `map` flattens space.
inline Affine inverse(const Affine& map) {
  const double scale = 1 / dot(cross(map.x, map.y), map.z);
  const Vec3 a = cross(map.y, map.z) * scale, b = cross(map.z, map.x) * scale,
             c = cross(map.x, map.y) * scale;
  Affine back{{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}, {}};
  back.translation = -back.vector(map.translation);
  return back;
}

constexpr Affine operator*(const Affine& map, double s) {
  return {map.x * s, map.y * s, map.z * s, map.translation * s};
}
constexpr Affine operator+(const Affine& a, const Affine& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z, a.translation + b.translation};
}
constexpr Affine operator-(const Affine& a, const Affine& b) { return a + b * -1; }

/// As a four by four matrix, column after column, which is how glTF and OpenGL take it.
inline std::array<float, 16> columns_of(const Affine& map) {
  const Point x = to_point(map.x), y = to_point(map.y), z = to_point(map.z), t = to_point(map.translation);
  return {x.x, x.y, x.z, 0, y.x, y.y, y.z, 0, z.x, z.y, z.z, 0, t.x, t.y, t.z, 1};
}

/// `map` lengthens no vector more than this. It is exact where the map's columns are at right angles.
inline double stretch(const Affine& map) {
  const auto row = [&](Vec3 v) {
    return std::abs(dot(v, map.x)) + std::abs(dot(v, map.y)) + std::abs(dot(v, map.z));
  };
  return std::sqrt(std::max({row(map.x), row(map.y), row(map.z)}));
}

}  // namespace aspen

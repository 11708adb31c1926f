#pragma once

// The small values that every other header uses: bytes, results and vectors.
//
// All of Aspen's C++ interface keeps to these rules, unless a declaration says otherwise.
// - Lengths are in metres, and times in seconds.
// - An object may be used from any thread, but from one at a time.
// - A span or a view that is passed in is read only during the call.
// - The headers directly under aspen/ are what a game links. They throw only std::bad_alloc.
// - What these headers declare keeps working in every later release. A struct may gain fields at its end.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace aspen {

using Bytes = std::vector<std::byte>;

/// Why something in the runtime failed, in words for a user.
struct Failure {
  std::string message;
};

/// A value, or the reason that there is none. The runtime reports this way because games and
/// WebAssembly build without exceptions.
template <typename T>
class [[nodiscard]] Result {
 public:
  Result(T value) : value_(std::move(value)) {}
  Result(Failure failure) : failure_(std::move(failure)) {}

  explicit operator bool() const { return value_.has_value(); }
  /// These two need a value.
  const T& operator*() const { return *value_; }
  const T* operator->() const { return &*value_; }
  /// Empty if there is a value.
  [[nodiscard]] const std::string& error() const { return failure_.message; }

 private:
  std::optional<T> value_;
  Failure failure_;
};

/// A position or a direction, in metres.
struct Vec3 {
  double x = 0, y = 0, z = 0;

  constexpr double operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
  constexpr bool operator==(const Vec3&) const = default;
};

/// A position as a pose holds it: three packed floats, relative to the stream's origin.
struct Point {
  float x = 0, y = 0, z = 0;

  constexpr bool operator==(const Point&) const = default;
};

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator-(Vec3 a) { return {-a.x, -a.y, -a.z}; }
constexpr Vec3 operator*(Vec3 a, double s) { return {a.x * s, a.y * s, a.z * s}; }
constexpr Vec3 operator*(double s, Vec3 a) { return a * s; }
constexpr Vec3 operator/(Vec3 a, double s) { return {a.x / s, a.y / s, a.z / s}; }
constexpr Vec3& operator+=(Vec3& a, Vec3 b) { return a = a + b; }
constexpr Vec3& operator-=(Vec3& a, Vec3 b) { return a = a - b; }
constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
constexpr Vec3 lerp(Vec3 a, Vec3 b, double t) { return a + (b - a) * t; }
constexpr Vec3 low_corner(Vec3 a, Vec3 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}
constexpr Vec3 high_corner(Vec3 a, Vec3 b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}
inline double length(Vec3 a) { return std::sqrt(dot(a, a)); }
inline double distance(Vec3 a, Vec3 b) { return length(a - b); }
inline bool is_finite(Vec3 a) { return std::isfinite(a.x) && std::isfinite(a.y) && std::isfinite(a.z); }

/// `a` at unit length, or `fallback` where it has no direction.
inline Vec3 normalized(Vec3 a, Vec3 fallback = {0, 0, 1}) {
  const double size = length(a);
  return size > 1e-12 ? a / size : fallback;
}

/// Some unit vector at right angles to the unit vector `a`.
inline Vec3 perpendicular(Vec3 a) {
  return normalized(cross(a, std::abs(a.x) < 0.8 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
}

constexpr Vec3 to_vec(Point p) { return {p.x, p.y, p.z}; }
constexpr Point to_point(Vec3 v) {
  return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

inline std::vector<Point> points_of(const std::vector<Vec3>& vectors) {
  std::vector<Point> points(vectors.size());
  std::transform(vectors.begin(), vectors.end(), points.begin(), to_point);
  return points;
}

/// Three orthonormal axes.
struct Frame {
  Vec3 x{1, 0, 0}, y{0, 1, 0}, z{0, 0, 1};

  [[nodiscard]] constexpr Vec3 to_world(Vec3 v) const { return x * v.x + y * v.y + z * v.z; }
  [[nodiscard]] constexpr Vec3 to_local(Vec3 v) const { return {dot(v, x), dot(v, y), dot(v, z)}; }
};

/// The frame whose z is the unit vector `z` and whose x leans toward the unit vector `toward`.
inline Frame frame_along(Vec3 z, Vec3 toward) {
  const Vec3 across = toward - z * dot(toward, z);
  const Vec3 x = length(across) > 1e-6 ? normalized(across) : perpendicular(z);
  return {x, cross(z, x), z};
}

/// The axis that points away from the ground.
enum class Up : std::uint8_t { x, y, z };

constexpr Vec3 direction(Up up) {
  return {up == Up::x ? 1.0 : 0.0, up == Up::y ? 1.0 : 0.0, up == Up::z ? 1.0 : 0.0};
}

}  // namespace aspen

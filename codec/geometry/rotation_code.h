#pragma once

#include <array>
#include <cmath>

#include "aspen/affine.h"

namespace aspen {

/// A rotation as its quaternion's largest component, and the other three divided by that.
struct RotationCode {
  unsigned largest = 3;  ///< From x to w.
  Vec3 ratios;

  static RotationCode of(Quaternion rotation) {
    const std::array parts{rotation.axis.x, rotation.axis.y, rotation.axis.z, rotation.w};
    unsigned top = 3;
    for (unsigned i = 0; i < 3; ++i) top = std::abs(parts[i]) > std::abs(parts[top]) ? i : top;
    return {top, Vec3{parts[(top + 1) % 4], parts[(top + 2) % 4], parts[(top + 3) % 4]} / parts[top]};
  }

  [[nodiscard]] Quaternion rotation() const {
    std::array<double, 4> parts{1, 1, 1, 1};
    for (int i = 0; i < 3; ++i) parts[(largest + 1 + i) % 4] = ratios[i];
    return unit({{parts[0], parts[1], parts[2]}, parts[3]});
  }
};

/// 2 to the power of a quarter of `level`, without the library's rounding.
inline double quarter_octaves(int level) {
  constexpr std::array quarters{1.0, 1.1875, 1.4375, 1.6875};
  return std::ldexp(quarters[level & 3], level >> 2);
}

}  // namespace aspen

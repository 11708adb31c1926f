#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "aspen/shape.h"

namespace aspen {

/// A share from 0 to 1, in 255ths.
inline std::uint8_t to_byte(double share) {
  return std::lround(255 * (share > 0 ? std::min(share, 1.0) : 0));
}

inline std::uint8_t linear_to_srgb(double linear) {
  return to_byte(linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
}

inline Colour srgb_of(Vec3 linear) {
  return {linear_to_srgb(linear.x), linear_to_srgb(linear.y), linear_to_srgb(linear.z)};
}

inline double srgb_to_linear(std::uint8_t srgb) {
  const double share = srgb / 255.0;
  return share <= 0.04045 ? share / 12.92 : std::pow((share + 0.055) / 1.055, 2.4);
}

}  // namespace aspen

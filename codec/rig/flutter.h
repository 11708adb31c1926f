#pragma once

#include <cmath>
#include <numbers>

#include "codec/hash.h"

namespace aspen {

/// In metres. A point this far from its stalk turns half as much, since a large card is a stiffer spray.
inline constexpr double halving_reach = 0.35;

/// A sine of about `middle` hertz, whose exact rate and phase come from `seed`, `item` and the next item. It
/// repeats after `period` seconds, unless that is 0.
inline double seeded_wave(std::uint32_t seed, std::uint32_t item, double middle, double seconds,
                          double period) {
  const double own = middle * (0.7 + 0.6 * scatter(seed, item));
  const double hertz = period > 0 ? std::round(own * period) / period : own;
  return std::sin(2 * std::numbers::pi * (hertz * seconds + scatter(seed, item + 1)));
}

}  // namespace aspen

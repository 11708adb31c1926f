#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/types.h"

// The codes of the three interpolators. An encoder gives nothing where it cannot keep its tolerance.
// A decoder is safe on any text, takes what it makes from `allowance`, and throws Error.

namespace aspen::vrml {

struct Keyframes {
  std::vector<double> keys;
  std::vector<double> values;  ///< Three numbers for a position, or an axis and an angle.
};

/// Keys are kept exactly, and positions within `tolerance`.
std::optional<std::string> encode_positions(const Keyframes& frames, double tolerance);
Keyframes decode_positions(std::string_view code, std::size_t& allowance);

/// Keys are kept exactly, and the orientation within `angle` radians, between keys too.
std::optional<std::string> encode_orientations(const Keyframes& frames, double angle);
Keyframes decode_orientations(std::string_view code, std::size_t& allowance);

/// Whether two runs of axes and angles stay within `angle` of each other as they are interpolated.
bool turn_alike(std::span<const double> a, std::span<const double> b, double angle);

/// An .aspen stream with a frame for each of `key_count` keys, within `tolerance`.
std::optional<std::string> encode_coordinates(std::span<const Vec3> values, std::size_t key_count,
                                              double tolerance);
std::vector<double> decode_coordinates(std::string_view code, std::size_t& allowance);

}  // namespace aspen::vrml

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

namespace aspen::viewer {

/// Four words of the one texture that holds a whole stand. shaders/atlas.glsl reads them.
using Texel = std::array<std::uint32_t, 4>;

inline std::uint32_t word_of(double value) {
  return __builtin_bit_cast(std::uint32_t, static_cast<float>(value));
}

inline Texel texel_of(double x, double y, double z, double w) {
  return {word_of(x), word_of(y), word_of(z), word_of(w)};
}

/// As GLSL's packSnorm2x16.
inline std::uint32_t pair_of(double low, double high) {
  const auto half = [](double value) {
    return static_cast<std::uint16_t>(std::lround(32767 * std::clamp(value, -1.0, 1.0)));
  };
  return half(low) | static_cast<std::uint32_t>(half(high)) << 16;
}

/// Red in the lowest byte.
inline std::uint32_t word_of(std::array<std::uint8_t, 3> colour) {
  return colour[0] | colour[1] << 8 | colour[2] << 16;
}

/// Shares out that texture, and gathers what the page must copy into it. An address counts texels.
class Atlas {
 public:
  explicit Atlas(std::uint32_t texels) : free_{{0, texels}} {}

  /// Nothing if no gap is long enough.
  std::optional<std::uint32_t> allocate(std::uint32_t texels);
  void release(std::uint32_t address);

  void write(std::uint32_t address, std::span<const Texel> texels, std::uint32_t mark = 0);

  /// For each write, a texel with its address, its length and its mark, and then its texels.
  std::vector<Texel> writes;

 private:
  /// Lengths by address.
  std::map<std::uint32_t, std::uint32_t> free_, taken_;
};

}  // namespace aspen::viewer

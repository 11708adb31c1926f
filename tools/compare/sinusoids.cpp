#include "tools/compare/sinusoids.h"

#include <cmath>
#include <numbers>

namespace aspen::comparison {
namespace {

/// The amplitude that gives a wave unit length. A flat one has the same size in every frame.
double amplitude(std::uint32_t size, bool is_flat) { return std::sqrt((is_flat ? 1.0 : 2.0) / size); }

/// Even frames going up and then odd ones coming down, which turns half periods into whole ones.
std::vector<Sinusoids::Place> folded(std::uint32_t size, float odd_sign) {
  std::vector<Sinusoids::Place> frames;
  for (std::uint32_t t = 0; t < size; ++t) {
    frames.push_back({t % 2 == 0 ? t / 2 : size - 1 - t / 2, t % 2 == 0 ? 1 : odd_sign});
  }
  return frames;
}

}  // namespace

Sinusoids whole_periods(std::uint32_t size) {
  Sinusoids basis;
  for (std::uint32_t i = 0; i < size; ++i) {
    const std::uint32_t bin = (i + 1) / 2;
    const double scale = amplitude(size, 2 * bin % size == 0);
    const bool is_sine = i > 0 && i % 2 == 0;
    basis.waves.push_back({bin, is_sine ? 0 : scale, is_sine ? -scale : 0});
    basis.frames.push_back({i});
  }
  return basis;
}

Sinusoids half_cosines(std::uint32_t size) {
  Sinusoids basis{.frames = folded(size, 1)};
  for (std::uint32_t k = 0; k < size; ++k) {
    const double scale = amplitude(size, k == 0), phase = std::numbers::pi * k / (2 * size);
    basis.waves.push_back({k, scale * std::cos(phase), scale * std::sin(phase)});
  }
  return basis;
}

Sinusoids half_sines(std::uint32_t size) {
  Sinusoids basis{.frames = folded(size, -1)};
  for (std::uint32_t k = 1; k <= size; ++k) {
    const double scale = amplitude(size, k == size), phase = std::numbers::pi * k / (2 * size);
    basis.waves.push_back({k % size, scale * std::sin(phase), -scale * std::cos(phase)});
  }
  return basis;
}

}  // namespace aspen::comparison

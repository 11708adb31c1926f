#pragma once

#include <cstdint>
#include <random>

namespace aspen::growth {

/// Seeded chance. The standard's distributions differ between libraries, so only its engine is used.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace aspen::growth

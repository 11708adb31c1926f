#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

namespace aspen {

/// A basis for the signals of one segment. It must be orthonormal in position, and run from slow to fast.
class Transform {
 public:
  /// For each level of coefficients, where it ends. The first level is the mean alone.
  std::vector<std::uint32_t> level_ends;
  /// For each coefficient, the first frame that it moves.
  std::vector<std::uint32_t> due;

  virtual ~Transform() = default;

  [[nodiscard]] std::uint32_t size() const { return due.size(); }

  [[nodiscard]] virtual std::vector<double> analyse(std::span<const double> samples) const = 0;
  [[nodiscard]] virtual std::vector<double> synthesise(std::span<const double> coefficients) const = 0;

  /// Many signals at once, as `Synthesis::run` does them.
  virtual void run(std::span<const float* const> signals, const float* offsets, float* out,
                   std::size_t stride) const = 0;
};

/// The transform for each length of segment. Others than the default serve to compare it with.
struct TransformFamily {
  /// Goes in the header, so that no decoder takes one family for another. 0 is Aspen's own.
  std::uint8_t id = 0;
  std::function<std::unique_ptr<Transform>(std::uint32_t size)> make;
};

/// Cubic B-spline wavelets on velocities.
const TransformFamily& wavelets();

}  // namespace aspen

#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "animation/encode/effort.h"
#include "animation/encode/layer_writer.h"

namespace aspen {

/// Finds few and small integers that keep every frame of a residual within a bound.
class Quantiser {
 public:
  /// Runs of frames start and end on multiples of this.
  static constexpr std::uint32_t alignment = 16;

  /// One basis function, in position.
  struct Function {
    std::vector<float> samples;
    /// Frames before the first do not move, and those from the end hardly do.
    std::uint32_t first = 0, end = 0;
    /// Coefficients of one bin are alike in size, for estimating bits.
    std::uint32_t bin = 0;
  };

  struct Basis {
    std::uint32_t size = 0, padded_size = 0;
    std::vector<Function> functions;
    /// For each frame, the coefficients that move it well.
    std::vector<std::vector<std::uint16_t>> movers;
    std::vector<std::uint32_t> bin_sizes;
    std::vector<std::uint32_t> bin_levels;
  };

  /// The result of a search.
  struct Choice {
    std::vector<std::int32_t> values;  ///< Axis after axis, each `padded_size` long.
    unsigned step = 0;
    float bits = 0;  ///< An estimate.
  };

  Quantiser(const Transform& transform, const GroupPlan& plan, const Effort& effort);

  /// `coefficients` are in tolerances, and each axis starts `stride` after the last. No frame will be further
  /// off than `bound`, which is a little under 1. Gives nothing if they are too large for that.
  [[nodiscard]] std::optional<Residual> quantise(const float* coefficients, std::size_t stride,
                                                 float bound) const;

 private:
  Basis basis_;
  std::vector<std::uint32_t> extent_sizes_;
  Effort effort_;
};

}  // namespace aspen

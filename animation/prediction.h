#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "animation/aligned_floats.h"
#include "animation/terms.h"

namespace aspen {

/// Wavelet coefficients of displacement: for each node, a run for x, for y and for z.
class CoefficientRows {
 public:
  /// Runs are padded to a multiple of this, so that any vector width divides them.
  static constexpr std::size_t padding = 16;
  static constexpr std::size_t padded(std::size_t size) { return (size + padding - 1) / padding * padding; }

  /// Keeps the memory where it suffices. The values are left undefined.
  void reshape(std::size_t nodes, std::size_t size) {
    stride_ = padded(size);
    values_.reserve(nodes * 3 * stride_);
  }

  [[nodiscard]] float* operator[](std::size_t node) const { return values_.data() + node * 3 * stride_; }
  /// From one axis's run to the next.
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t bytes() const { return values_.bytes(); }

 private:
  AlignedFloats values_;
  std::size_t stride_ = 0;
};

/// A quantised residual: a run of values for each of its axes, one after another.
struct Correction {
  const std::int32_t* values = nullptr;
  /// Multiples of the rows' padding. Values past a run's end are zero.
  std::array<std::uint16_t, 3> sizes{};
  float step = 0;
  const Matrix* axes = nullptr;
};

/// Writes the sum of the terms and the correction to `out`. It is laid out as each node's row in `rows`, with
/// `stride` between its runs. This is the format's own order of operations, so every instruction set
/// gives the very same floats. All of its sources are zero from coefficient `used`, a multiple of the
/// padding.
void predict(const float* const* rows, std::size_t stride, std::size_t used,
             std::span<const ScalarTerm> scalars, std::span<const MatrixTerm> matrices,
             const Correction& correction, float* out);

}  // namespace aspen

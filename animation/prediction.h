#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "aspen/types.h"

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
    if (nodes * 3 * stride_ <= capacity_) return;
    capacity_ = nodes * 3 * stride_;
    lines_.reset();
    lines_.reset(new Line[capacity_ / padding]);  // NOLINT(modernize-make-unique): it would zero them.
  }

  [[nodiscard]] float* operator[](std::size_t node) const {
    return reinterpret_cast<float*>(lines_.get()) + node * 3 * stride_;
  }
  /// From one axis's run to the next.
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] std::size_t bytes() const { return capacity_ * sizeof(float); }

 private:
  struct alignas(padding * sizeof(float)) Line {
    std::array<float, padding> values;
  };

  std::unique_ptr<Line[]> lines_;
  std::size_t stride_ = 0;
  std::size_t capacity_ = 0;
};

/// Three by three, column after column.
using Matrix = std::array<float, 9>;

/// The matrix whose columns are these.
inline Matrix to_matrix(Vec3 x, Vec3 y, Vec3 z) {
  const std::array columns{to_point(x), to_point(y), to_point(z)};
  return {columns[0].x, columns[0].y, columns[0].z, columns[1].x, columns[1].y,
          columns[1].z, columns[2].x, columns[2].y, columns[2].z};
}

/// A multiple of one node's displacement.
struct ScalarTerm {
  std::uint32_t node = 0;
  float weight = 0;
};

/// A linear map of how one node moves relative to another.
struct MatrixTerm {
  std::uint32_t from = 0, to = 0;
  Matrix matrix{};
};

/// What a node's displacement is predicted to be: the sum of these.
struct Terms {
  std::vector<ScalarTerm> scalars;
  std::vector<MatrixTerm> matrices;

  void clear() {
    scalars.clear();
    matrices.clear();
  }
  /// These merge with a term on the same nodes.
  void add(const ScalarTerm& term);
  void add(const MatrixTerm& term);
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
/// `stride` between its runs. Errors would grow from node to node, so every instruction set gives the very
/// same floats. All of its sources are zero from coefficient `used`, a multiple of the padding.
void predict(const float* const* rows, std::size_t stride, std::size_t used,
             std::span<const ScalarTerm> scalars, std::span<const MatrixTerm> matrices,
             const Correction& correction, float* out);

}  // namespace aspen

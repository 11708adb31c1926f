#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace aspen {

/// A vector that is zero outside one run of entries.
struct BandedVector {
  std::uint32_t first = 0;
  std::vector<double> weights;

  [[nodiscard]] std::uint32_t end() const { return first + static_cast<std::uint32_t>(weights.size()); }
  [[nodiscard]] double at(std::uint32_t i) const { return i >= first && i < end() ? weights[i - first] : 0; }
};

/// A banded matrix, column by column.
using BandedMatrix = std::vector<BandedVector>;

inline double dot(const BandedVector& a, const BandedVector& b) {
  double sum = 0;
  for (std::uint32_t i = std::max(a.first, b.first); i < std::min(a.end(), b.end()); ++i) {
    sum += a.weights[i - a.first] * b.weights[i - b.first];
  }
  return sum;
}

BandedVector multiply(const BandedMatrix& matrix, const BandedVector& vector);
BandedMatrix multiply(const BandedMatrix& left, const BandedMatrix& right);
BandedMatrix transpose(const BandedMatrix& matrix, std::uint32_t row_count);

/// The rows of the lower triangular L for which LᵀL is the positive definite matrix `gram`.
BandedMatrix reverse_cholesky(const BandedMatrix& gram);

/// The basis of the null space whose vectors are shortest, from left to right.
/// `matrix` must be totally positive, as B-spline refinement and Gram matrices and their products are.
BandedMatrix shortest_null_vectors(const BandedMatrix& matrix);

}  // namespace aspen

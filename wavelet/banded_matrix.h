#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace aspen {

/// A vector that is zero outside one run of entries.
struct Band {
  std::uint32_t first = 0;
  std::vector<double> weights;

  [[nodiscard]] std::uint32_t end() const { return first + static_cast<std::uint32_t>(weights.size()); }
  [[nodiscard]] double at(std::uint32_t i) const { return i >= first && i < end() ? weights[i - first] : 0; }
};

/// A banded matrix, column by column.
using BandMatrix = std::vector<Band>;

inline double dot(const Band& a, const Band& b) {
  double sum = 0;
  for (std::uint32_t i = std::max(a.first, b.first); i < std::min(a.end(), b.end()); ++i) {
    sum += a.weights[i - a.first] * b.weights[i - b.first];
  }
  return sum;
}

Band multiply(const BandMatrix& matrix, const Band& vector);
BandMatrix multiply(const BandMatrix& left, const BandMatrix& right);
BandMatrix transpose(const BandMatrix& matrix, std::uint32_t row_count);

/// The rows of the lower triangular L for which LᵀL is the positive definite matrix `gram`.
BandMatrix reverse_cholesky(const BandMatrix& gram);

/// The basis of the null space whose vectors are shortest, from left to right.
/// `matrix` must be totally positive, as B-spline refinement and Gram matrices and their products are.
BandMatrix shortest_null_vectors(const BandMatrix& matrix);

}  // namespace aspen

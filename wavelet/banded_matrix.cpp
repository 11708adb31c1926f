#include "wavelet/banded_matrix.h"

#include <cmath>

namespace aspen {
namespace {

/// The unit null vector of the columns from `first` to `last`, which touch one row fewer than they number.
BandedVector null_vector(const BandedMatrix& matrix, std::uint32_t first, std::uint32_t last) {
  const std::uint32_t rows = last - first;
  std::vector<double> groups(rows * (rows + 1));
  const auto group = [&](std::uint32_t row, std::uint32_t column) -> double& {
    return groups[row * (rows + 1) + column];
  };
  for (std::uint32_t row = 0; row < rows; ++row) {
    for (std::uint32_t column = 0; column <= rows; ++column) {
      group(row, column) = matrix[first + column].at(matrix[first].first + row);
    }
  }
  // Elimination is stable on a totally positive matrix without pivoting.
  for (std::uint32_t pivot = 0; pivot < rows; ++pivot) {
    for (std::uint32_t row = pivot + 1; row < rows && group(row, pivot) != 0; ++row) {
      const double factor = group(row, pivot) / group(pivot, pivot);
      for (std::uint32_t column = pivot; column <= rows; ++column) {
        group(row, column) -= factor * group(pivot, column);
      }
    }
  }
  BandedVector vector{first, std::vector<double>(rows + 1, 1)};
  for (std::uint32_t row = rows; row-- > 0;) {
    double sum = 0;
    for (std::uint32_t column = row + 1; column <= rows; ++column) {
      sum += group(row, column) * vector.weights[column];
    }
    vector.weights[row] = -sum / group(row, row);
  }
  const double size = std::sqrt(dot(vector, vector));
  for (double& weight : vector.weights) weight /= size;
  return vector;
}

}  // namespace

BandedVector multiply(const BandedMatrix& matrix, const BandedVector& vector) {
  std::uint32_t first = UINT32_MAX;
  std::uint32_t end = 0;
  for (std::uint32_t k = vector.first; k < vector.end(); ++k) {
    if (matrix[k].weights.empty()) continue;
    first = std::min(first, matrix[k].first);
    end = std::max(end, matrix[k].end());
  }
  if (end == 0) return {};
  BandedVector product{first, std::vector<double>(end - first)};
  for (std::uint32_t k = vector.first; k < vector.end(); ++k) {
    const double factor = vector.weights[k - vector.first];
    std::uint32_t row = matrix[k].first - first;
    for (const double weight : matrix[k].weights) product.weights[row++] += weight * factor;
  }
  return product;
}

BandedMatrix multiply(const BandedMatrix& left, const BandedMatrix& right) {
  BandedMatrix product;
  product.reserve(right.size());
  for (const BandedVector& column : right) product.push_back(multiply(left, column));
  return product;
}

BandedMatrix transpose(const BandedMatrix& matrix, std::uint32_t row_count) {
  BandedMatrix rows(row_count);
  for (std::uint32_t k = 0; k < matrix.size(); ++k) {
    for (std::uint32_t i = matrix[k].first; i < matrix[k].end(); ++i) {
      if (rows[i].weights.empty()) rows[i].first = k;
      rows[i].weights.resize(k - rows[i].first);
      rows[i].weights.push_back(matrix[k].at(i));
    }
  }
  return rows;
}

BandedMatrix reverse_cholesky(const BandedMatrix& gram) {
  BandedMatrix rows(gram.size());
  for (auto i = static_cast<std::uint32_t>(gram.size()); i-- > 0;) {
    BandedVector& row = rows[i];
    row = gram[i];
    row.weights.resize(i + 1 - row.first);
    for (std::uint32_t k = i + 1; k < gram[i].end(); ++k) {
      for (std::uint32_t j = row.first; j <= i; ++j)
        row.weights[j - row.first] -= rows[k].at(i) * rows[k].at(j);
    }
    const double diagonal = std::sqrt(row.weights.back());
    for (double& weight : row.weights) weight /= diagonal;
  }
  return rows;
}

BandedMatrix shortest_null_vectors(const BandedMatrix& matrix) {
  BandedMatrix vectors;
  std::uint32_t earliest = 0;
  for (std::uint32_t last = 0; last < matrix.size(); ++last) {
    for (std::uint32_t first = last; first-- > earliest;) {
      if (matrix[last].end() - matrix[first].first > last - first) continue;
      vectors.push_back(null_vector(matrix, first, last));
      earliest = first + 1;
      break;
    }
  }
  return vectors;
}

}  // namespace aspen

#include "wavelet/banded_matrix.h"

#include <cmath>

namespace aspen {
namespace {

/// The unit null vector of the columns from `first` to `last`, which touch one row fewer than they number.
Band null_vector(const BandMatrix& matrix, std::uint32_t first, std::uint32_t last) {
  const std::uint32_t rows = last - first;
  std::vector<double> cells(rows * (rows + 1));
  const auto cell = [&](std::uint32_t row, std::uint32_t column) -> double& {
    return cells[row * (rows + 1) + column];
  };
  for (std::uint32_t row = 0; row < rows; ++row) {
    for (std::uint32_t column = 0; column <= rows; ++column) {
      cell(row, column) = matrix[first + column].at(matrix[first].first + row);
    }
  }
  // Elimination is stable on a totally positive matrix without pivoting.
  for (std::uint32_t pivot = 0; pivot < rows; ++pivot) {
    for (std::uint32_t row = pivot + 1; row < rows && cell(row, pivot) != 0; ++row) {
      const double factor = cell(row, pivot) / cell(pivot, pivot);
      for (std::uint32_t column = pivot; column <= rows; ++column) {
        cell(row, column) -= factor * cell(pivot, column);
      }
    }
  }
  Band vector{first, std::vector<double>(rows + 1, 1)};
  for (std::uint32_t row = rows; row-- > 0;) {
    double sum = 0;
    for (std::uint32_t column = row + 1; column <= rows; ++column) {
      sum += cell(row, column) * vector.weights[column];
    }
    vector.weights[row] = -sum / cell(row, row);
  }
  const double size = std::sqrt(dot(vector, vector));
  for (double& weight : vector.weights) weight /= size;
  return vector;
}

}  // namespace

Band multiply(const BandMatrix& matrix, const Band& vector) {
  std::uint32_t first = UINT32_MAX;
  std::uint32_t end = 0;
  for (std::uint32_t k = vector.first; k < vector.end(); ++k) {
    if (matrix[k].weights.empty()) continue;
    first = std::min(first, matrix[k].first);
    end = std::max(end, matrix[k].end());
  }
  if (end == 0) return {};
  Band product{first, std::vector<double>(end - first)};
  for (std::uint32_t k = vector.first; k < vector.end(); ++k) {
    const double factor = vector.weights[k - vector.first];
    std::uint32_t row = matrix[k].first - first;
    for (const double weight : matrix[k].weights) product.weights[row++] += weight * factor;
  }
  return product;
}

BandMatrix multiply(const BandMatrix& left, const BandMatrix& right) {
  BandMatrix product;
  product.reserve(right.size());
  for (const Band& column : right) product.push_back(multiply(left, column));
  return product;
}

BandMatrix transpose(const BandMatrix& matrix, std::uint32_t row_count) {
  BandMatrix rows(row_count);
  for (std::uint32_t k = 0; k < matrix.size(); ++k) {
    for (std::uint32_t i = matrix[k].first; i < matrix[k].end(); ++i) {
      if (rows[i].weights.empty()) rows[i].first = k;
      rows[i].weights.resize(k - rows[i].first);
      rows[i].weights.push_back(matrix[k].at(i));
    }
  }
  return rows;
}

BandMatrix reverse_cholesky(const BandMatrix& gram) {
  BandMatrix rows(gram.size());
  for (auto i = static_cast<std::uint32_t>(gram.size()); i-- > 0;) {
    Band& row = rows[i];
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

BandMatrix shortest_null_vectors(const BandMatrix& matrix) {
  BandMatrix vectors;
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

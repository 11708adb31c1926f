#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "aspen/types.h"

namespace aspen {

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

}  // namespace aspen

#include "animation/terms.h"

namespace aspen {

void Terms::add(const ScalarTerm& term) {
  for (ScalarTerm& earlier : scalars) {
    if (earlier.node != term.node) continue;
    earlier.weight += term.weight;
    return;
  }
  scalars.push_back(term);
}

void Terms::add(const MatrixTerm& term) {
  for (MatrixTerm& earlier : matrices) {
    if (earlier.from != term.from || earlier.to != term.to) continue;
    for (std::size_t i = 0; i < term.matrix.size(); ++i) earlier.matrix[i] += term.matrix[i];
    return;
  }
  matrices.push_back(term);
}

}  // namespace aspen

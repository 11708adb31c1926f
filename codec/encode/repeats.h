#pragma once

#include "codec/geometry/position_layout.h"

namespace aspen {

struct PiecePlan {
  PieceCode::Kind kind = PieceCode::own;
  /// Its share of the mesh's tolerance. A piece that others copy leaves room for their own rounding.
  double share = 1;
};

/// Finds the pieces and the runs of parts that repeat earlier ones, and gives them their twins. Such a run
/// becomes one piece. With `may_reorder`, the pieces of a part may be sorted so that each lies near the last.
/// `vertices` stand for the mesh's own.
std::vector<PiecePlan> find_repeats(const Mesh& mesh, std::span<const Vec3> vertices, double tolerance,
                                    bool may_reorder, Topology& topology);

}  // namespace aspen

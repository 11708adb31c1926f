#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "animation/geometry/anchor.h"
#include "animation/geometry/control_points.h"
#include "codec/container/header.h"

namespace aspen {

/// A stretch of bark between two rings.
struct Tube {
  Anchor from, to;
};

/// A plant's bark and leaves, as instances that a renderer poses from its ControlPoints.
struct PlantGeometry {
  /// Bounds on what a file can make the page draw. The last branches to arrive go without.
  static constexpr std::size_t most_leaves = 500'000, most_tubes = 1'000'000;

  /// Limbs, branches and twigs apart, so that thin wood can be drawn with few sides.
  std::array<std::vector<Tube>, 3> tubes;
  /// For needles, each is a whole spray.
  std::vector<Anchor> leaves;
};

/// Fills `geometry` anew. `controls` has just been rebuilt from `plant`. A leaf depends only on its branch's
/// index and its place counted from the tip, so it stays where it is while the plant refines.
void build_geometry(const Header& header, const Plant& plant, const ControlPoints& controls,
                    PlantGeometry& geometry);

}  // namespace aspen

#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "animation/geometry/anchor.h"
#include "animation/geometry/control_points.h"
#include "codec/container/header.h"

namespace aspen {

/// Where a plant's bark and leaves are, on its ControlPoints.
struct PlantGeometry {
  /// Bounds on what a file can make a renderer draw. The last branches to arrive go without.
  static constexpr std::size_t most_leaves = 500'000, most_rings = 1'000'000;

  /// The rings of each branch. Limbs, branches and twigs are apart, so that thin wood can have few sides.
  std::array<std::vector<std::vector<Anchor>>, 3> limbs;
  /// For needles, each is a whole spray.
  std::vector<Anchor> leaves;
  /// Of one of those, when it is full-grown.
  double leaf_length = 0, leaf_area = 0;
};

/// A leaf depends only on its branch's index and its place counted from the tip, so it stays where it is
/// while the plant refines. With `handovers`, as `stand_in_leaves` takes them, the tufts have leaves too.
PlantGeometry geometry_of(const Header& header, const Plant& plant, const ControlPoints& controls,
                          std::optional<std::span<const std::uint32_t>> handovers = {});

}  // namespace aspen

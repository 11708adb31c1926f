#pragma once

#include "aspen/authoring/plants.h"
#include "aspen/figure.h"

namespace aspen {

inline constexpr double tree_tolerance = 0.002;

/// A small tree of either kind, with a loop of 3 s for each wind.
Bytes swaying_tree(bool is_mesh, const std::vector<SwayOptions>& winds, unsigned seed = 1);

/// Each of a level's vertices, as a renderer skins it.
std::vector<Point> skinned_level(const FigureLevel& level, std::span<const JointMatrix> matrices);

/// The mean of the moves from `rest` to `posed`.
Vec3 mean_shift(std::span<const Point> rest, std::span<const Point> posed);

}  // namespace aspen

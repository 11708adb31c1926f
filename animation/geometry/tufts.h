#pragma once

#include <span>
#include <vector>

#include "animation/geometry/control_points.h"

// Leaves that stand in for those of the twigs that have not arrived.

namespace aspen {

/// There is at least one.
std::size_t nearest_tuft(std::span<const Tuft> tufts, Vec3 place);

/// The leaves that each tuft holds beyond the real ones around it, on the limb that is nearest. `real` goes
/// by branch. `earlier` has the branches that there were before the last few handovers, the latest first, and
/// the leaves that left in those come too. Together with the real ones, there are at most `most`.
std::vector<Anchor> stand_in_leaves(const Plant& plant, const ControlPoints& controls,
                                    std::span<const Anchor> real, bool is_whole,
                                    std::span<const std::uint32_t> earlier, std::size_t most);

}  // namespace aspen

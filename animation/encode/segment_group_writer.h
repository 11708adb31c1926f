#pragma once

#include <vector>

#include "animation/encode/segment_group_fit.h"
#include "codec/encode/packing.h"
#include "codec/plant/pool.h"

namespace aspen {

/// The sections of reel number `index`: its start, and each tier's predictors, drafts and strands.
std::vector<Section> write_reel(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                FittedReel reel, Order order, Pooling pooling);

}  // namespace aspen

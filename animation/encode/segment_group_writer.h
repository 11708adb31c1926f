#pragma once

#include <vector>

#include "animation/encode/segment_group_fit.h"
#include "codec/encode/packing.h"
#include "codec/plant/pool.h"

namespace aspen {

/// The sections of segment group number `index`: its start, and each tier's predictors and layers.
std::vector<Section> write_segment_group(const Header& header, const TrackGraph& graph, std::uint32_t index,
                                         FittedSegmentGroup segment_group, Order order, Pooling pooling);

}  // namespace aspen

#pragma once

#include <memory>
#include <vector>

#include "animation/track_graph.h"
#include "aspen/authoring/encoder.h"
#include "codec/encode/packing.h"
#include "codec/plant/pool.h"

namespace aspen {

inline Pooling pooling_of(const EncodeOptions& options) {
  return options.pooling != nullptr ? *options.pooling : Pooling{};
}

/// Appends the sections of `clip`, a segment group at a time, and decodes each to check it. Fills in the
/// motion's fields of `encoded`, whose header already has the shape's and the motion tolerance.
void encode_motion(Clip& clip, const std::shared_ptr<const TrackGraph>& graph, const EncodeOptions& options,
                   std::vector<Section>& sections, Encoded& encoded);

}  // namespace aspen

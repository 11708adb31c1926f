#pragma once

#include <memory>
#include <vector>

#include "animation/received.h"
#include "aspen/authoring/encoder.h"
#include "codec/encode/packing.h"
#include "codec/plant/pool.h"

namespace aspen {

inline Pooling pooling_of(const EncodeOptions& options) {
  return options.pooling != nullptr ? *options.pooling : Pooling{};
}

struct EncodedMotion {
  /// With the clip's frames, and the tracks and the tolerance that were coded.
  Header header;
  std::string name;
  std::vector<Section> sections;
  /// The largest over every track and frame, in metres, and the mean of the squares.
  double error = 0, mean_square = 0;
};

/// Throws Error unless the clip suits the header's tracks and the format's limits.
void check_clip(const ClipInfo& info, const Header& header);

/// Sets the lengths of segments and segment groups, and the passes.
void plan_clip(const ClipInfo& info, Order order, Header& header);

/// Codes `clip` a segment group at a time, and decodes each to check it. `header` has the shape's fields, the
/// clip's number and the motion tolerance.
EncodedMotion encode_motion(Clip& clip, const std::shared_ptr<const TrackGraph>& graph, Header header,
                            const EncodeOptions& options);

/// What a client has, once these sections have arrived.
Received received_of(const Header& header, std::span<const Section> sections,
                     std::shared_ptr<const TrackGraph> graph, const EncodeOptions& options);

}  // namespace aspen

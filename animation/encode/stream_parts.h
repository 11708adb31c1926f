#pragma once

#include "animation/encode/motion_encoder.h"

namespace aspen {

/// A stream before it is packed.
struct StreamParts {
  /// With all but what a clip and the packing add.
  Header header;
  /// Of the shape.
  std::vector<Section> sections;
  std::vector<EncodedMotion> motions;
  std::vector<std::uint32_t> sources;  ///< As Encoded has them.
  double shape_error = 0, radius_error = 0;
  std::uint64_t unused_uv_bytes = 0;
  bool has_face_order = true;
  /// If there is one, it may take the place of the first section.
  Bytes ordered_connectivity;
};

/// Codes the next clip, with a track for each of the shape's.
void add_motion(Clip& clip, const std::shared_ptr<const TrackGraph>& graph, const EncodeOptions& options,
                StreamParts& parts);

Encoded assemble(StreamParts parts);

/// Between each decoded vertex and its source.
double largest_distance(std::span<const Vec3> decoded, std::span<const Vec3> given,
                        std::span<const std::uint32_t> sources);

}  // namespace aspen

#pragma once

#include "animation/encode/motion_encoder.h"
#include "animation/encode/rig_survey.h"
#include "animation/rig_graph.h"

namespace aspen {

/// A rig as it was given and as it is stored, and how far the storing moves its vertices. Lengths are in
/// metres.
struct StoredRig {
  const Rig& given;
  const RigSurvey& survey;
  /// For each of the stored vertices, the given one.
  std::span<const std::uint32_t> sources;
  Rig decoded;
  std::shared_ptr<const RigGraph> graph;
  /// Of a vertex as it is bound, of a morph target's offset, and what rounded weights add in any pose.
  double vertex_error = 0, offset_error = 0, weight_error = 0;
};

/// Codes one clip's channels as coarsely as keeps every vertex of every frame within the header's motion
/// tolerance. It proves that from the decoded joints, at the corners of their boxes. Its `error` is that
/// bound. Nothing if no coding does.
std::optional<EncodedMotion> encode_rig_motion(const StoredRig& rig, RigClip& clip, const Header& header,
                                               const EncodeOptions& options);

}  // namespace aspen

#pragma once

#include <memory>

#include "animation/residual_layout.h"

// A clip's cuts divide its first segments into spans. Each span has a transform of its own, so its frames are
// final before anything of the next has come.

namespace aspen {

/// Cuts lie at multiples of this.
inline constexpr std::uint32_t cut_frames = 16;

/// The first frame of the span that has this one.
std::uint32_t span_start(const Header& header, std::uint32_t frame);

/// Segments that have the same number have the same transform.
std::uint32_t transform_number(const Header& header, std::uint32_t segment);

struct SegmentTransform {
  std::unique_ptr<Transform> transform;
  GroupPlan plan;
};

SegmentTransform segment_transform(const TransformFamily& family, const Header& header,
                                   std::uint32_t segment);

}  // namespace aspen

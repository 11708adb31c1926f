#pragma once

#include <array>
#include <memory>

#include "animation/track_graph.h"
#include "aspen/decoder.h"
#include "codec/container/header.h"
#include "codec/container/section_store.h"

namespace aspen {

class MotionCache;
struct Pool;

/// What one clip's motion is decoded from.
struct Received {
  /// A rig's has its channels for tracks, and their tolerance.
  Header header;
  /// Of the whole stream.
  std::shared_ptr<SectionStore> sections = std::make_shared<SectionStore>();
  /// Of the shape so far. Null until some of it has arrived.
  std::shared_ptr<const TrackGraph> graph;

  TransformFamily transforms = wavelets();
  /// Null unless the stream is pooled.
  const Pool* pool = nullptr;

  /// The graph is of the whole shape.
  bool has_shape = false;
  /// Rises with every `feed` that brings something new.
  std::uint64_t arrivals = 0;
  /// For each tier, the most bytes that its two layers have in any segment.
  std::array<std::size_t, most_tiers> largest_layers{};

  /// What its players have decoded.
  std::shared_ptr<MotionCache> cache;

  /// How many parts of a tier's two layers can be read.
  [[nodiscard]] std::uint64_t layer_parts(std::uint32_t segment, std::uint32_t tier) const;
  /// Rises whenever more of a segment's motion can be decoded.
  [[nodiscard]] std::uint64_t revision(std::uint32_t segment) const;
  [[nodiscard]] SegmentProgress progress(std::uint32_t segment) const;
};

}  // namespace aspen

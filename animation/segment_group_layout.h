#pragma once

#include <vector>

#include "animation/residual_layout.h"
#include "codec/container/chunk.h"
#include "codec/container/header.h"

namespace aspen {

/// What the sections of one segment group share.
struct SegmentGroupStart {
  /// For each segment, the size of all its layers.
  std::vector<std::uint32_t> segment_bytes;
  /// The direction in which things move most, in any unit.
  std::array<std::int8_t, 3> lean{};
  GroupClasses base_classes{}, enhancement_classes{};
  Codebook codebook;
};

inline Vec3 lean_direction(const std::array<std::int8_t, 3>& lean) {
  return normalized({1.0 * lean[0], 1.0 * lean[1], 1.0 * lean[2]});
}

inline std::uint32_t segment_group_count(const Header& header) {
  return header.frame_count == 0 ? 0 : (segment_count(header) - 1) / header.reel_segments + 1;
}

inline std::uint32_t segments_in_group(const Header& header, std::uint32_t segment_group) {
  return std::min(header.reel_segments, segment_count(header) - segment_group * header.reel_segments);
}

/// The clips take turns among the indices of each kind.
inline SectionId motion_id(const Header& header, SectionKind kind, std::uint32_t index) {
  return {kind, index * header.clip_count + header.clip};
}

inline SectionId segment_group_id(const Header& header, std::uint32_t segment_group) {
  return motion_id(header, SectionKind::segment_group, segment_group);
}

inline SectionId predictors_id(const Header& header, std::uint32_t segment_group, std::uint32_t tier) {
  return motion_id(header, SectionKind::predictors, segment_group * header.tier_count + tier);
}

inline SectionId enhancement_layer_id(const Header& header, std::uint32_t segment, std::uint32_t tier) {
  return motion_id(header, SectionKind::enhancement_layer, segment * header.tier_count + tier);
}

inline SectionId base_layer_id(const Header& header, std::uint32_t segment, std::uint32_t tier) {
  return motion_id(header, SectionKind::base_layer, segment * header.tier_count + tier);
}

/// Only so many levels are in use.
template <typename Coder>
bool code_group_classes(Coder& coder, std::uint32_t level_count, GroupClasses& classes) {
  level_count = coder.bits(4, level_count);
  if (level_count > GroupContext::most_levels) return false;
  for (unsigned context = 0; context < level_count * GroupContext::per_level; ++context) {
    const int expected = expected_class(classes, context);
    const int value = expected + coder.signed_number(motion_table::group_class, classes[context] - expected);
    if (value < 0 || value >= static_cast<int>(motion_table::group_classes)) return false;
    classes[context] = value;
  }
  return true;
}

/// `classes` holds what `code_group_classes` wrote, for base layers and then for enhancement layers.
Bytes write_segment_group_start(const SegmentGroupStart& start, const SymbolWriter& classes,
                                const Codebook* pooled);

/// Reads into the memory that `start` has, and returns false for malformed bytes.
bool read_segment_group_start(const Header& header, std::uint32_t segment_group, const Bytes& bytes,
                              const Codebook* pooled, SegmentGroupStart& start);

/// Reads no more of a segment group's start than the size of one of its segments.
std::uint32_t read_segment_bytes(const Bytes& bytes, std::uint32_t segment_in_group);

}  // namespace aspen

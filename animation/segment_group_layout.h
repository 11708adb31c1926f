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
  GroupClasses classes{};
  Codebook codebook;
};

/// The two ways for motion to come in layers.
inline bool has_base_layers(const Header& header) { return header.has_drafts && header.version == 1; }
inline bool has_planes(const Header& header) { return header.has_drafts && header.version > 1; }

inline unsigned motion_table_count(const Header& header) {
  return has_planes(header) ? motion_table::count_with_planes : motion_table::count;
}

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

/// The classes that groups may have, from the first up to the second, for tracks that enter early or not.
inline std::array<unsigned, 2> class_range(const Header& header, bool is_early) {
  if (is_early && has_planes(header)) return {motion_table::group_classes, motion_table::all_classes};
  return {0, motion_table::group_classes};
}

/// Those of early tracks, and then the others. Only so many levels are in use.
template <typename Coder>
bool code_group_classes(Coder& coder, const Header& header, std::uint32_t level_count, GroupClasses& all) {
  for (const bool is_early : {true, false}) {
    const std::uint32_t levels = coder.bits(4, is_early && !header.has_drafts ? 0 : level_count);
    if (levels > GroupContext::most_levels) return false;
    std::uint8_t* const classes = all.data() + (is_early ? GroupContext::count : 0);
    const auto [lowest, end] = class_range(header, is_early);
    const unsigned count = levels * GroupContext::per_level;
    // With bit planes, contexts that have the class expected go in runs.
    const auto run_from = [&, lowest = lowest](unsigned first) {
      unsigned run = 0;
      while (!Coder::reading && first + run < count &&
             classes[first + run] == expected_class(classes, first + run, lowest))
        ++run;
      return has_planes(header) ? coder.number(motion_table::class_run, run) : 0;
    };
    for (unsigned context = 0, run = run_from(0); context < count; ++context) {
      int value = expected_class(classes, context, lowest);
      if (run-- == 0) {
        value += coder.signed_number(motion_table::group_class, classes[context] - value);
        run = run_from(context + 1);
      }
      if (value < static_cast<int>(lowest) || value >= static_cast<int>(end)) return false;
      classes[context] = value;
    }
    std::fill(classes + levels * std::size_t{GroupContext::per_level}, classes + GroupContext::count, lowest);
  }
  return true;
}

/// `classes` holds what `code_group_classes` wrote.
Bytes write_segment_group_start(const SegmentGroupStart& start, const SymbolWriter& classes,
                                const Codebook* pooled);

/// Reads into the memory that `start` has, and returns false for malformed bytes.
bool read_segment_group_start(const Header& header, std::uint32_t segment_group, const Bytes& bytes,
                              const Codebook* pooled, SegmentGroupStart& start);

/// Reads no more of a segment group's start than the size of one of its segments.
std::uint32_t read_segment_bytes(const Bytes& bytes, std::uint32_t segment_in_group);

}  // namespace aspen

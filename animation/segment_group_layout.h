#pragma once

#include <optional>
#include <vector>

#include "animation/residual_layout.h"
#include "codec/container/chunk.h"
#include "codec/container/header.h"

namespace aspen {

/// What the sections of one reel share.
struct ReelStart {
  /// For each segment, the size of all its drafts and strands.
  std::vector<std::uint32_t> segment_bytes;
  /// The direction in which things move most, in any unit.
  std::array<std::int8_t, 3> lean{};
  CellClasses draft_classes{}, strand_classes{};
  Codebook codebook;
};

inline Vec3 lean_direction(const std::array<std::int8_t, 3>& lean) {
  return normalized({1.0 * lean[0], 1.0 * lean[1], 1.0 * lean[2]});
}

inline std::uint32_t segments_in_reel(const Header& header, std::uint32_t reel) {
  return std::min(header.reel_segments, segment_count(header) - reel * header.reel_segments);
}

inline SectionId predictors_id(const Header& header, std::uint32_t reel, std::uint32_t tier) {
  return {SectionKind::predictors, reel * header.tier_count + tier};
}

inline SectionId strand_id(const Header& header, std::uint32_t segment, std::uint32_t tier) {
  return {SectionKind::strand, segment * header.tier_count + tier};
}

inline SectionId draft_id(const Header& header, std::uint32_t segment, std::uint32_t tier) {
  return {SectionKind::draft, segment * header.tier_count + tier};
}

/// Only so many levels are in use.
template <typename Coder>
bool code_cell_classes(Coder& coder, std::uint32_t level_count, CellClasses& classes) {
  level_count = coder.bits(4, level_count);
  if (level_count > CellContext::most_levels) return false;
  for (unsigned context = 0; context < level_count * CellContext::per_level; ++context) {
    const int expected = expected_class(classes, context);
    const int value = expected + coder.signed_number(motion_table::cell_class, classes[context] - expected);
    if (value < 0 || value >= static_cast<int>(motion_table::cell_classes)) return false;
    classes[context] = value;
  }
  return true;
}

/// `classes` holds what `code_cell_classes` wrote, for drafts and then for strands.
Bytes write_reel_start(const ReelStart& start, const SymbolWriter& classes, const Codebook* pooled);

std::optional<ReelStart> read_reel_start(const Header& header, std::uint32_t reel, const Bytes& bytes,
                                         const Codebook* pooled);

/// Reads no more of a reel's start than the size of one of its segments.
std::uint32_t read_segment_bytes(const Bytes& bytes, std::uint32_t segment_in_reel);

}  // namespace aspen

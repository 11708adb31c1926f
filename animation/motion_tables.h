#pragma once

#include "animation/track_graph.h"

/// The Huffman tables that a segment group's sections share. Each name is the first of a run.
namespace aspen::motion_table {

inline constexpr unsigned extent_classes = 3;
/// Coefficient groups fall into classes by how large they tend to be. The first are mostly zero, and go in
/// runs.
inline constexpr unsigned group_classes = 24;
inline constexpr unsigned sparse_classes = 8;
/// Up to this sum, a table knows each way to share it among a group's coefficients.
inline constexpr unsigned largest_pattern = 5;

enum : unsigned {
  group_class,
  rotation,
  precision,
  tap_count,
  first_tap = tap_count + TrackGraph::role_count,
  next_tap = first_tap + TrackGraph::role_count,
  weight,
  base_gap = weight + 3,
  base_shift,
  base_extent,
  top_extent = base_extent + 3,
  extent = top_extent + TrackGraph::role_count * extent_classes,
  step = extent + 5 * extent_classes,
  base_step = step + extent_classes,
  run,
  group_sum = run + sparse_classes,
  pattern = group_sum + group_classes,
  count = pattern + largest_pattern + 1,
};

}  // namespace aspen::motion_table

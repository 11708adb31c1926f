#pragma once

#include "animation/track_graph.h"

/// The Huffman tables that a segment group's sections share. Each name is the first of a run.
namespace aspen::motion_table {

inline constexpr unsigned extent_classes = 3;
/// Coefficient groups fall into classes by how large they tend to be. The first are mostly zero, and go in
/// runs.
inline constexpr unsigned group_classes = 24;
inline constexpr unsigned sparse_classes = 8;
/// In bit planes, the groups of tracks that enter early have classes of their own, which follow those.
inline constexpr unsigned early_classes = 8, sparse_early_classes = 6;
inline constexpr unsigned all_classes = group_classes + early_classes;
/// Most of those open with ones alone. A symbol below this says which, and the rest stand for sums.
inline constexpr unsigned masks = 16;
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
  // Only a clip in bit planes has these.
  predictor_gap = count,
  class_run,
  early_run,
  early_group = early_run + sparse_early_classes,
  short_early_group = early_group + early_classes / 2,
  count_with_planes = short_early_group + 6,
};

constexpr bool is_sparse(unsigned group_class) {
  return group_class < sparse_classes || group_class - group_classes < sparse_early_classes;
}
constexpr unsigned run_of(unsigned group_class) {
  return group_class + (group_class < group_classes ? run : early_run - group_classes);
}
/// For a group of `size` coefficients.
constexpr unsigned sum_of(unsigned group_class, unsigned size) {
  if (group_class < group_classes) return group_sum + group_class;
  return size == 4 ? early_group + (group_class - group_classes) / 2
                   : short_early_group + 2 * (size - 1) + (is_sparse(group_class) ? 0 : 1);
}

}  // namespace aspen::motion_table

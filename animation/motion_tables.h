#pragma once

#include "animation/track_graph.h"

/// The Huffman tables that a reel's sections share. Each name is the first of a run.
namespace aspen::motion_table {

inline constexpr unsigned extent_classes = 3;
/// Cells fall into classes by how large they tend to be. The first are mostly zero, and go in runs.
inline constexpr unsigned cell_classes = 24;
inline constexpr unsigned sparse_classes = 8;
/// Up to this norm, a table knows each way to share it among a cell's coefficients.
inline constexpr unsigned largest_pattern = 5;

enum : unsigned {
  cell_class,
  rotation,
  precision,
  cue_count,
  first_cue = cue_count + TrackGraph::role_count,
  next_cue = first_cue + TrackGraph::role_count,
  weight,
  draft_gap = weight + 3,
  draft_shift,
  draft_extent,
  top_extent = draft_extent + 3,
  extent = top_extent + TrackGraph::role_count * extent_classes,
  step = extent + 5 * extent_classes,
  draft_step = step + extent_classes,
  run,
  norm = run + sparse_classes,
  pattern = norm + cell_classes,
  count = pattern + largest_pattern + 1,
};

}  // namespace aspen::motion_table

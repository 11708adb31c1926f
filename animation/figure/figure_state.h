#pragma once

#include <atomic>

#include "animation/figure/figure_source.h"
#include "animation/lock.h"

namespace aspen {

inline constexpr std::uint32_t tree_levels = 6;
/// Level 1 is for a tree whose longest side covers up to so many pixels.
inline constexpr double level_one_pixels = 1024;

struct Figure::State {
  /// Each is made when it is first asked for.
  struct Made {
    std::optional<JointSet> joints;
    std::optional<FigureLevel> level;
    std::optional<std::vector<Extent>> extents;
  };

  const Decoder& stream;
  /// The stream, or its sketch while that is on show.
  const Decoder* decoder = &stream;
  std::unique_ptr<FigureSource> source;
  std::uint32_t revision = 0;
  /// Those of the stream and its sketch together, as they were for the source.
  std::uint32_t shape_revision = 0;
  /// Some player has seen the source's handovers to their end.
  std::atomic<bool> has_handed_over = false;
  Lock lock;
  std::array<Made, tree_levels> made;

  /// The longest side of the box at rest.
  [[nodiscard]] double size() const;
  [[nodiscard]] std::uint32_t level_count() const { return !source ? 0 : source->is_tree ? tree_levels : 1; }

  /// These need a source, and an index below `level_count`.
  const JointSet& joints(std::uint32_t index);
  const FigureLevel& level(std::uint32_t index);
  const std::vector<Extent>& extents(std::uint32_t index);
  /// For a caller on one thread, that has taken a copy of the triangles.
  void forget_triangles(std::uint32_t index) {
    extents(index);
    made[index].level.reset();
  }
};

}  // namespace aspen

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "animation/clip.h"

namespace aspen {

/// A clip held in memory, so that it can be read more than once.
struct Recording {
  ClipInfo info;
  std::vector<Point> points;  ///< Frame after frame.

  [[nodiscard]] std::span<const Point> frame(std::size_t index) const {
    return std::span(points).subspan(index * info.track_count, info.track_count);
  }
};

/// Reads all of `clip`. Throws Error.
Recording record(Clip& clip);

/// `recording` must outlive the clip.
std::unique_ptr<Clip> replay(const Recording& recording);

}  // namespace aspen

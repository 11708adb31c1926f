#pragma once

#include "aspen/shape.h"

namespace aspen {

/// Finds where branches start on their parents. `blend_at` counts pieces from the base each time, but this
/// goes on from the last place, so a trunk of many pieces with a twig on each takes linear time.
class CurveCursor {
 public:
  /// As `blend_at` on the branch's parent.
  Blend start_of(const Plant& plant, std::int32_t parent, double attachment);
  Vec3 point_of(const Plant& plant, std::int32_t parent, double attachment);

 private:
  std::int32_t branch_ = -1;
  std::size_t piece_ = 0;
  std::uint32_t first_point_ = 0;
};

}  // namespace aspen

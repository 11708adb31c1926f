#pragma once

#include "codec/vec.h"

namespace aspen {

/// Where a viewer stands and looks, in the scene's own axes and in metres.
struct Viewpoint {
  Vec3 eye;
  Vec3 direction{0, 1, 0};
  Vec3 up{0, 0, 1};
  double field_of_view = 0.8;  ///< From the bottom of the picture to its top, in radians.
  double aspect = 16.0 / 9;    ///< The picture's width over its height.
  double pixels = 1080;        ///< The picture's height.

  constexpr bool operator==(const Viewpoint&) const = default;
};

}  // namespace aspen

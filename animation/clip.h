#pragma once

#include <cstdint>
#include <span>

#include "codec/vec.h"

namespace aspen {

struct ClipInfo {
  std::uint32_t track_count = 0;
  std::uint32_t frame_count = 0;
  double fps = 30;
  bool loop = false;  ///< The first frame follows the last.
};

/// Motion that is read once, frame by frame, so that a long clip never has to fit in memory.
class Clip {
 public:
  virtual ~Clip() = default;

  [[nodiscard]] virtual ClipInfo info() const = 0;

  /// Writes every track's position in the next frame, in metres. Throws Error when that fails.
  virtual void read_frame(std::span<Point> positions) = 0;
};

}  // namespace aspen

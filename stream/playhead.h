#pragma once

namespace aspen {

/// Where in its clip a client is.
struct Playhead {
  double seconds = 0;
  /// It is paused, or waits for final frames, so nothing later matters until this time is whole.
  bool waits = false;

  bool operator==(const Playhead&) const = default;
};

}  // namespace aspen

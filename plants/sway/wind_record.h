#pragma once

#include <optional>
#include <vector>

#include "codec/vec.h"

namespace aspen {

/// The wind as it was measured at one place.
struct WindRecord {
  double rate = 0;               ///< Samples a second.
  std::vector<Vec3> velocities;  ///< At least two, in m/s, with z up.

  /// Beyond either end the record runs backward, so the air never jumps. With a `period` it repeats, and its
  /// last seconds fade into the air that leads to its start.
  [[nodiscard]] Vec3 at(double seconds, std::optional<double> period = {}) const;

  [[nodiscard]] Vec3 mean() const;
  /// Of the level part of the wind, whichever way it blows.
  [[nodiscard]] double mean_speed() const;
};

}  // namespace aspen

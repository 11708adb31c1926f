#pragma once

#include <cstdint>
#include <memory>

#include "animation/clip.h"
#include "animation/encode/encoder.h"
#include "codec/plant/plant.h"
#include "plants/sway/wind_record.h"

namespace aspen {

struct SwayOptions {
  double speed = 8;      ///< The mean wind at the top of the plant, in m/s.
  double direction = 0;  ///< Where it blows to, in degrees about the up axis from +X (from +Y if X is up).
  /// The standard deviation of the speed over its mean. A quarter is usual over farmland and parks.
  double turbulence = 0.25;
  double seconds = 10;
  double fps = 30;
  std::uint64_t seed = 1;
  bool loop = false;
  /// If given, the wind at the top of the plant, in place of `speed`, `turbulence` and `seed`. Its x blows
  /// toward `direction`.
  std::shared_ptr<const WindRecord> record;
};

/// The motion of a plant's tracks in a gusty wind, simulated as the clip is read. It starts in full sway.
/// Throws Error on options out of range.
std::unique_ptr<Clip> sway(const Plant& plant, const SwayOptions& options);

inline Animator swaying(const SwayOptions& options) {
  return [options](const Plant& plant) { return sway(plant, options); };
}

}  // namespace aspen

#pragma once

#include "aspen/authoring/encoder.h"
#include "tools/compare/errors.h"
#include "tools/compare/method.h"

namespace aspen::comparison {

/// One coordinate of one track.
struct Signal {
  std::uint32_t track = 0;
  int axis = 0;
};

/// What is left of a clip once a share of its coefficients is zero.
struct Remnant {
  Method method;
  double dropped = 0;  ///< From 0 to 1.
  Errors errors;
  std::vector<double> trajectory;
  std::vector<Point> last_frame;
};

/// The signal that travels farthest.
Signal liveliest_signal(const Recording& clip);

/// Its displacement from `rest` in each frame.
std::vector<double> trajectory_of(const Recording& clip, std::span<const Point> rest, Signal signal);

/// Transforms each track's displacement from `rest`, segment by segment, with no prediction or quantiser.
/// For each of `shares` it drops the smallest coefficients of the whole clip, and rebuilds the motion.
std::vector<Remnant> drop_coefficients(const Recording& clip, std::span<const Point> rest,
                                       std::uint32_t segment_frames, Method method,
                                       std::span<const double> shares, Signal shown);

}  // namespace aspen::comparison

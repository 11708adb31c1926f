#pragma once

#include <gtest/gtest.h>

#include "formats/aspen_file.h"
#include "tests/animation/kit/shape_bound.h"
#include "tests/animation/kit/streams.h"

namespace aspen {

inline void expect_shape_bound(const Skeleton& skeleton, const Encoded& encoded, double tolerance) {
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  EXPECT_EQ(decoder.plant().branches.size(), skeleton.axes.size());
  EXPECT_EQ(axes_out_of_bounds(skeleton, decoder.plant(), decoder.header()->origin, tolerance), 0U);
  EXPECT_LT(widest_joint(decoder.plant()), 1e-9);
}

inline void expect_motion_bound(const Recording& motion, const Encoded& encoded, double tolerance) {
  Decoder decoder;
  feed_whole(encoded.bytes, decoder);
  const Recording decoded = frames_of(decoder);
  const double error = largest_distance(decoded.points, motion.points);
  EXPECT_LE(error, tolerance);
  EXPECT_NEAR(encoded.motion_error, error, 1e-3 * tolerance);
  EXPECT_NEAR(encoded.motion_rms, rms_distance(decoded.points, motion.points), 1e-3 * tolerance);
}

}  // namespace aspen

#pragma once

#include <span>
#include <vector>

#include "codec/plant/branch_code.h"

namespace aspen {

struct CurveLimits {
  double tolerance = 0;
  double step = 0;
  /// Makes every point the end of a straight piece.
  bool keeps_points = false;
  /// The plant's size, against which a piece counts as long.
  double extent = 0;
  /// How many lattice points near each point are tried as the end of a piece.
  std::size_t choices = 1;
};

struct CurveFit {
  std::vector<std::uint8_t> degrees;
  std::vector<LatticePoint> points;  ///< As in Details.
  std::vector<double> parameters;    ///< Where the curve passes each point of the polyline.
  double bits = 0;                   ///< An estimate.
};

/// The cheapest chain of Bézier pieces that, once quantised, passes within the tolerance of every point.
/// The polyline starts at the branch's start. Its tip lies `length` steps along `frame.z`.
CurveFit fit_curve(std::span<const Vec3> polyline, const Frame& frame, std::uint32_t length,
                   const CurveLimits& limits);

/// The parameter near `guess` at which the branch comes closest to `point`.
double closest_parameter(const Branch& branch, Vec3 point, double guess);

}  // namespace aspen

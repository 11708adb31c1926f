#pragma once

#include <vector>

#include "wavelet/banded_matrix.h"

namespace aspen {

/// The distinct, rising knots of endpoint-interpolating cubic B-splines, which number two more.
using Knots = std::vector<double>;

/// Every other knot, with both ends. Of an odd number of intervals, the longest possible stays whole.
Knots coarsen(const Knots& knots);

/// The matrix P: each B-spline on `coarse` as a sum of those on `fine`, which has all of its knots.
BandedMatrix refinement(const Knots& coarse, const Knots& fine);

/// Each B-spline on `knots` at the rising `times`.
BandedMatrix sampling(const Knots& knots, const std::vector<double>& times);

}  // namespace aspen

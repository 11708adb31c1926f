#include "wavelet/spline.h"

#include <array>

namespace aspen {
namespace {

constexpr int cubic = 3;

/// The knot sequence, in which both ends repeat.
double knot(const Knots& knots, int index) {
  return knots[std::clamp(index - cubic, 0, static_cast<int>(knots.size()) - 1)];
}

/// The blossoms at `arguments` of the B-splines that are alive just after `time`.
BandedVector blossoms(const Knots& knots, double time, const std::array<double, cubic>& arguments) {
  const auto interval =
      static_cast<int>(std::upper_bound(knots.begin(), knots.end() - 1, time) - knots.begin()) - 1;
  BandedVector row{static_cast<std::uint32_t>(interval), {1}};
  for (int order = 1; order <= cubic; ++order) {
    double carried = 0;
    for (int j = 0; j < order; ++j) {
      const double low = knot(knots, interval + cubic + 1 + j - order);
      const double high = knot(knots, interval + cubic + 1 + j);
      const double weight = row.weights[j] / (high - low);
      row.weights[j] = carried + weight * (high - arguments[order - 1]);
      carried = weight * (arguments[order - 1] - low);
    }
    row.weights.push_back(carried);
  }
  while (row.weights.back() == 0) row.weights.pop_back();
  for (; row.weights.front() == 0; ++row.first) row.weights.erase(row.weights.begin());
  return row;
}

}  // namespace

Knots coarsen(const Knots& knots) {
  const std::size_t intervals = knots.size() - 1;
  std::size_t whole = intervals;
  for (std::size_t i = 0; intervals % 2 == 1 && i < intervals; i += 2) {
    if (whole == intervals || knots[i + 1] - knots[i] >= knots[whole + 1] - knots[whole]) whole = i;
  }
  Knots coarse;
  for (std::size_t i = 0; i <= intervals; i += i == whole ? 1 : 2) coarse.push_back(knots[i]);
  return coarse;
}

BandedMatrix refinement(const Knots& coarse, const Knots& fine) {
  BandedMatrix rows;
  for (int i = 0; i < static_cast<int>(fine.size()) + 2; ++i) {
    rows.push_back(
        blossoms(coarse, knot(fine, i), {knot(fine, i + 1), knot(fine, i + 2), knot(fine, i + 3)}));
  }
  return transpose(rows, coarse.size() + 2);
}

BandedMatrix sampling(const Knots& knots, const std::vector<double>& times) {
  BandedMatrix rows;
  for (const double time : times) rows.push_back(blossoms(knots, time, {time, time, time}));
  return transpose(rows, knots.size() + 2);
}

}  // namespace aspen

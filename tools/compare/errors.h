#pragma once

#include <span>

#include "aspen/types.h"

namespace aspen::comparison {

/// Distances from the truth, in metres.
struct Errors {
  double largest = 0, rms = 0;
};

/// Compares `points` with as many from the start of `truth`.
inline Errors measure(std::span<const Point> points, std::span<const Point> truth) {
  double largest = 0, sum = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 error = to_vec(points[i]) - to_vec(truth[i]);
    largest = std::max(largest, dot(error, error));
    sum += dot(error, error);
  }
  return {std::sqrt(largest), std::sqrt(sum / static_cast<double>(points.size()))};
}

}  // namespace aspen::comparison

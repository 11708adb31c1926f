#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace aspen::forest {

using Features = std::vector<double>;

/// Weighted points in a space of features.
struct Cloud {
  std::size_t dimensions = 0;
  std::vector<double> coordinates;  ///< Point by point.
  std::vector<double> weights;      ///< Above zero.

  [[nodiscard]] std::span<const double> operator[](std::size_t point) const {
    return std::span(coordinates).subspan(point * dimensions, dimensions);
  }
};

struct Quantiser {
  std::vector<Features> centres;
  /// The weighted mean of the squared distances from the points to their centres.
  double distortion = 0;
};

/// The quantisers with one centre, two, and so on up to `most`, by Linde, Buzo and Gray's splitting. They end
/// early where every point has become a centre. A large cloud is stood in for by a sample.
std::vector<Quantiser> quantise(const Cloud& cloud, std::size_t most);

std::size_t nearest_centre(const std::vector<Features>& centres, std::span<const double> point);

double squared_distance(std::span<const double> a, std::span<const double> b);

}  // namespace aspen::forest

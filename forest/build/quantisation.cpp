#include "forest/build/quantisation.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

namespace aspen::forest {
namespace {

constexpr std::size_t largest_sample = 4096;
constexpr int most_rounds = 40;
/// Lloyd's rounds end when one removes a smaller share of the distortion.
constexpr double least_gain = 1e-4;
/// A smaller squared distance is the rounding of a mean.
constexpr double same_point = 1e-18;

/// Points at even steps of weight, so that no heavy one is missed.
Cloud sample_of(const Cloud& cloud) {
  if (cloud.weights.size() <= largest_sample) return cloud;
  const double step = std::reduce(cloud.weights.begin(), cloud.weights.end()) / largest_sample;
  Cloud sample{cloud.dimensions};
  double owed = 0;
  for (std::size_t i = 0; i < cloud.weights.size(); ++i) {
    owed += cloud.weights[i];
    if (owed < step) continue;
    const auto steps = static_cast<double>(static_cast<std::size_t>(owed / step));
    owed -= steps * step;
    sample.coordinates.insert(sample.coordinates.end(), cloud[i].begin(), cloud[i].end());
    sample.weights.push_back(steps * step);
  }
  return sample;
}

/// The points that are nearest to one centre.
struct Cell {
  Features sum;
  double weight = 0, distortion = 0;
  std::size_t worst = 0;
  double worst_distortion = 0;
};

std::vector<Cell> cells_of(const Cloud& cloud, const std::vector<Features>& centres) {
  std::vector<Cell> cells(centres.size(), {Features(cloud.dimensions)});
  for (std::size_t i = 0; i < cloud.weights.size(); ++i) {
    const std::size_t centre = nearest_centre(centres, cloud[i]);
    const double error = squared_distance(centres[centre], cloud[i]);
    const double distortion = error > same_point ? cloud.weights[i] * error : 0;
    Cell& cell = cells[centre];
    for (std::size_t axis = 0; axis < cloud.dimensions; ++axis)
      cell.sum[axis] += cloud.weights[i] * cloud[i][axis];
    cell.weight += cloud.weights[i];
    cell.distortion += distortion;
    if (distortion > cell.worst_distortion)
      std::tie(cell.worst, cell.worst_distortion) = std::pair(i, distortion);
  }
  return cells;
}

double distortion_of(const std::vector<Cell>& cells) {
  double distortion = 0, weight = 0;
  for (const Cell& cell : cells) {
    distortion += cell.distortion;
    weight += cell.weight;
  }
  return distortion / weight;
}

/// Moves each centre to the mean of its cell until they rest.
std::vector<Cell> relax(const Cloud& cloud, std::vector<Features>& centres) {
  std::vector<Cell> cells = cells_of(cloud, centres);
  for (int round = 0; round < most_rounds; ++round) {
    for (std::size_t i = 0; i < centres.size(); ++i) {
      for (std::size_t axis = 0; cells[i].weight > 0 && axis < cloud.dimensions; ++axis)
        centres[i][axis] = cells[i].sum[axis] / cells[i].weight;
    }
    const double before = distortion_of(cells);
    cells = cells_of(cloud, centres);
    if (distortion_of(cells) >= before * (1 - least_gain)) break;
  }
  return cells;
}

}  // namespace

std::vector<Quantiser> quantise(const Cloud& cloud, std::size_t most) {
  const Cloud sample = sample_of(cloud);
  std::vector<Features> centres{Features(sample[0].begin(), sample[0].end())};
  std::vector<Quantiser> quantisers;
  while (true) {
    const std::vector<Cell> cells = relax(sample, centres);
    quantisers.push_back({centres, distortion_of(cells)});
    if (centres.size() >= most || quantisers.back().distortion == 0) return quantisers;
    const std::span<const double> seed =
        sample[std::ranges::max_element(cells, {}, &Cell::distortion)->worst];
    centres.emplace_back(seed.begin(), seed.end());
  }
}

std::size_t nearest_centre(const std::vector<Features>& centres, std::span<const double> point) {
  std::size_t nearest = 0;
  double least = squared_distance(centres[0], point);
  for (std::size_t i = 1; i < centres.size(); ++i) {
    if (const double error = squared_distance(centres[i], point); error < least)
      std::tie(nearest, least) = std::pair(i, error);
  }
  return nearest;
}

double squared_distance(std::span<const double> a, std::span<const double> b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

}  // namespace aspen::forest

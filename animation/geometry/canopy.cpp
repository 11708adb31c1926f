#include "animation/geometry/canopy.h"

#include <algorithm>

namespace aspen {
namespace {

constexpr int grid_side = 22;  ///< Cells along an edge. The outermost stay empty.
constexpr int cell_count = grid_side * grid_side * grid_side;
/// Leaves that face every way show half their area, and pass on some of the light that they catch.
constexpr double extinction = 0.4;

double longest_edge(const Header& header) {
  const Vec3 size = to_vec(header.high) - to_vec(header.low);
  return std::max({1e-6, size.x, size.y, size.z});
}

bool on_border(int cell) {
  const auto at_end = [](int i) { return i == 0 || i == grid_side - 1; };
  return at_end(cell % grid_side) || at_end(cell / grid_side % grid_side) ||
         at_end(cell / (grid_side * grid_side));
}

}  // namespace

Canopy::Canopy(const Header& header)
    : up_(direction(header.up)),
      cell_size_(longest_edge(header) / (grid_side - 3)),
      depth_(cell_count),
      openness_(cell_count) {
  corner_ = to_vec(header.low) - Vec3{1, 1, 1} * cell_size_;
}

template <typename Visit>
void Canopy::around(Vec3 position, Visit visit) const {
  const Vec3 place = (position - corner_) / cell_size_;
  int cell = 0;
  float share[3];
  for (int axis = 2; axis >= 0; --axis) {
    const double inside = place[axis] > 1 ? std::min(place[axis], grid_side - 2.001) : 1;
    const int whole = static_cast<int>(inside);
    cell = cell * grid_side + whole;
    share[axis] = static_cast<float>(inside - whole);
  }
  for (int z = 0; z < 2; ++z) {
    for (int y = 0; y < 2; ++y) {
      const float weight = (z ? share[2] : 1 - share[2]) * (y ? share[1] : 1 - share[1]);
      const int row = cell + (z * grid_side + y) * grid_side;
      visit(row, weight * (1 - share[0]));
      visit(row + 1, weight * share[0]);
    }
  }
}

void Canopy::add_leaf(Vec3 position, double area) {
  const auto depth = static_cast<float>(extinction * area / (cell_size_ * cell_size_));
  around(position, [&](int cell, float weight) { depth_[cell] += depth * weight; });
}

/// Light comes from each neighbour that is not below, in one sweep of the grid for each.
void Canopy::light() {
  std::vector<float> passed(cell_count, 1);
  float total_weight = 0;
  for (int neighbour = 0; neighbour < 27; ++neighbour) {
    const int x = neighbour % 3 - 1, y = neighbour / 3 % 3 - 1, z = neighbour / 9 - 1;
    const int offset = (z * grid_side + y) * grid_side + x;
    const Vec3 toward{1.0 * x, 1.0 * y, 1.0 * z};
    if (offset == 0 || dot(toward, up_) < 0) continue;
    const auto reach = static_cast<float>(length(toward));
    const auto weight = static_cast<float>(1 + dot(toward, up_) / reach);
    total_weight += weight;
    for (int i = 0; i < cell_count; ++i) {
      const int cell = offset < 0 ? i : cell_count - 1 - i;
      if (on_border(cell)) continue;
      const float depth = reach * (depth_[cell] + depth_[cell + offset]) / 2;
      passed[cell] = passed[cell + offset] * (depth > 0 ? std::exp(-depth) : 1);
      openness_[cell] += weight * passed[cell];
    }
  }
  for (float& openness : openness_) openness /= total_weight;
}

float Canopy::openness(Vec3 position) const {
  float sum = 0;
  around(position, [&](int cell, float weight) { sum += openness_[cell] * weight; });
  return sum;
}

}  // namespace aspen

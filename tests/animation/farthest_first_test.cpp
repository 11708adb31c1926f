#include "animation/farthest_first.h"

#include <gtest/gtest.h>

#include <random>

namespace aspen {
namespace {

/// As docs/format/graphs.md words it, by trying every point.
void expect_as_specified(const std::vector<Vec3>& points) {
  const std::vector<TakenPoint> order = farthest_first(points);
  std::vector<double> gaps(points.size(), INFINITY);
  for (std::uint32_t place = 0; place < points.size(); ++place) {
    const std::size_t point = std::ranges::max_element(gaps) - gaps.begin();
    ASSERT_EQ(order[place].point, point);
    const auto gap_to = [&](std::size_t other) {
      return dot(points[other] - points[point], points[other] - points[point]);
    };
    std::vector<std::pair<double, std::uint32_t>> earlier;
    for (std::uint32_t i = 0; i < place; ++i) earlier.emplace_back(gap_to(order[i].point), i);
    std::ranges::sort(earlier);
    for (std::uint32_t i = 0; i < std::min(place, most_neighbours); ++i)
      ASSERT_EQ(order[place].neighbours[i], earlier[i].second);
    for (std::size_t i = 0; i < gaps.size(); ++i) gaps[i] = std::min(gaps[i], gap_to(i));
    gaps[point] = -1;
  }
}

TEST(FarthestFirst, FindsTheNeighboursThatTryingEveryPointDoes) {
  std::mt19937 random(1);
  const auto any = [&] { return 0x1p-32 * random(); };
  std::array<std::vector<Vec3>, 5> clouds;
  for (int i = 0; i < 400; ++i) {
    const int row = i / 20;
    clouds[0].push_back({any(), any(), any()});
    // A grid is full of ties, and a tenth's rounding makes some of them near ones.
    clouds[1].push_back({0.1 * (i % 20), 0.1 * row, 0});
    clouds[2].push_back({1.0 * (random() % 6), 1.0 * (random() % 6), 0});
    clouds[3].push_back({std::pow(0.97, i), 0, 0});
    clouds[4].push_back(Vec3{any(), any(), 0} * (i % 4 == 0 ? 100 : 0.01));
  }
  for (const std::vector<Vec3>& cloud : clouds) expect_as_specified(cloud);
}

}  // namespace
}  // namespace aspen

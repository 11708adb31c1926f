#include "animation/geometry/tufts.h"

#include <algorithm>

namespace aspen {
namespace {

double square(Vec3 v) { return dot(v, v); }

/// For each tuft, the middle of the limbs' piece that is nearest. Empty if they have no pieces.
std::vector<Anchor> holds_of(const Plant& plant, const ControlPoints& controls) {
  std::vector<Anchor> holds;
  std::vector<double> gaps(plant.tufts.size(), INFINITY);
  for (std::uint32_t i = 0; i < std::min<std::size_t>(plant.limb_count, plant.branches.size()); ++i) {
    const Course course{plant.branches[i], i, controls.first_point(i)};
    for (std::size_t piece = 0; piece < course.branch.degrees.size(); ++piece) {
      holds.resize(gaps.size());
      const Anchor hold = anchor_at(course, static_cast<double>(piece) + 0.5, {1, 0, 0});
      for (std::size_t k = 0; k < gaps.size(); ++k) {
        const double gap = square(controls.position(hold) - plant.tufts[k].centre);
        if (gap < gaps[k]) holds[k] = hold;
        gaps[k] = std::min(gaps[k], gap);
      }
    }
  }
  return holds;
}

/// It depends on its tuft and its number alone, so it stays where it is until it leaves.
Anchor leaf_of(const Tuft& tuft, std::uint32_t seed, Anchor leaf, Vec3 hold) {
  const auto direction = [&](std::uint32_t item) {
    return normalized(
        {scatter(seed, item) - 0.5, scatter(seed, item + 1) - 0.5, scatter(seed, item + 2) - 0.5});
  };
  const Vec3 place = tuft.centre + direction(0) * (tuft.radius * std::pow(scatter(seed, 3), 1.0 / 3));
  const Frame twig = frame_along(normalized(normalized(place - hold) + direction(4)), direction(7));
  leaf.is_stand_in = true;
  leaf.offset = to_point(place - hold);
  leaf.along = to_point(twig.z);
  leaf.across = to_point(twig.x);
  leaf.pattern = static_cast<float>(scatter(seed, 10));
  return leaf;
}

}  // namespace

std::size_t nearest_tuft(std::span<const Tuft> tufts, Vec3 place) {
  std::size_t nearest = 0;
  double least = INFINITY;
  for (std::size_t k = 0; k < tufts.size(); ++k) {
    const double gap = square(tufts[k].centre - place);
    if (gap < least) nearest = k;
    least = std::min(least, gap);
  }
  return nearest;
}

std::vector<Anchor> stand_in_leaves(const Plant& plant, const ControlPoints& controls,
                                    std::span<const Anchor> real, bool is_whole,
                                    std::span<const std::uint32_t> earlier, std::size_t most) {
  if (plant.tufts.empty() || (is_whole && earlier.empty())) return {};
  const std::vector<Anchor> holds = holds_of(plant, controls);
  // For each tuft, the leaves that it has now, and that it had before each handover.
  const std::size_t times = 1 + earlier.size();
  std::vector<double> counts;
  for (const Tuft& tuft : plant.tufts) counts.insert(counts.end(), times, tuft.leaves);
  for (const Anchor& leaf : real) {
    if (leaf.branch < plant.limb_count) continue;
    double* const own = &counts[times * nearest_tuft(plant.tufts, controls.position(leaf))];
    for (std::size_t time = 0; time < times; ++time)
      own[time] -= time == 0 || leaf.branch < earlier[time - 1] ? 1 : 0;
  }
  std::vector<Anchor> leaves;
  for (std::uint32_t k = 0; k < holds.size(); ++k) {
    std::uint32_t number = 0;
    for (std::size_t time = is_whole ? 1 : 0; time < times; ++time) {
      for (; number < counts[times * k + time] && real.size() + leaves.size() < most; ++number) {
        leaves.push_back(leaf_of(plant.tufts[k], ~(k << 24 | number), holds[k], controls.position(holds[k])));
        leaves.back().departure = time;
      }
    }
  }
  return leaves;
}

}  // namespace aspen

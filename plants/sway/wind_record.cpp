#include <algorithm>
#include <cmath>

#include "aspen/authoring/plants.h"

namespace aspen {
namespace {

constexpr double fade_seconds = 2;

}  // namespace

Vec3 WindRecord::at(double seconds, std::optional<double> period) const {
  if (period) {
    const double time = seconds - *period * std::floor(seconds / *period);
    const double share = 1 - (*period - time) / std::min(fade_seconds, *period);
    return share > 0 ? lerp(at(time), at(time - *period), share) : at(time);
  }
  const auto last = static_cast<double>(velocities.size() - 1);
  const double index = std::abs(seconds * rate - 2 * last * std::round(seconds * rate / (2 * last)));
  const std::size_t before = std::min(static_cast<std::size_t>(index), velocities.size() - 2);
  return lerp(velocities[before], velocities[before + 1], index - static_cast<double>(before));
}

Vec3 WindRecord::mean() const {
  Vec3 sum;
  for (const Vec3 velocity : velocities) sum += velocity;
  return sum / static_cast<double>(velocities.size());
}

double WindRecord::mean_speed() const {
  double sum = 0;
  for (const Vec3 velocity : velocities) sum += std::hypot(velocity.x, velocity.y);
  return sum / static_cast<double>(velocities.size());
}

}  // namespace aspen

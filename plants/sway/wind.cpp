#include "plants/sway/wind.h"

#include <algorithm>
#include <cmath>

namespace aspen {
namespace {

/// Of farmland with hedges, in metres.
constexpr double roughness_length = 0.1;
/// Near the ground, gusts across the wind and upward are weaker than those along it.
constexpr double lateral_share = 0.75;
constexpr double vertical_share = 0.5;
/// This makes the gusts' integral length about three times the plant's height.
constexpr double largest_eddy_per_height = 6;
/// Even a seedling stands in the gusts that the hedges and trees around it shed. In metres.
constexpr double least_largest_eddy = 20;
constexpr double cells_per_extent = 28;
/// Finer eddies pass too fast to move wood.
constexpr double most_slices_per_second = 40;
/// Room for the plant to bend into.
constexpr double margin_cells = 3;

}  // namespace

Wind::Grid Wind::grid_around(const Weather& weather, std::span<const Vec3> places) {
  Vec3 low = weather.axes.to_local(places[0]);
  Vec3 high = low;
  for (const Vec3 place : places) {
    const Vec3 at = weather.axes.to_local(place);
    low = low_corner(low, at);
    high = high_corner(high, at);
  }
  const Vec3 size = high - low;
  const double extent = std::max({size.x, size.y, size.z, 1e-3});
  const double cell = std::max(extent / cells_per_extent, weather.speed / most_slices_per_second);
  const auto count = [&](double side) {
    return static_cast<std::size_t>(side / cell + 2 * margin_cells) + 2;
  };
  return {.corner = low - Vec3{1, 1, 1} * (margin_cells * cell),
          .cell = cell,
          .top = high.z,
          .height = std::max(size.z, extent / 4),  // A limb that was measured alone is not on the ground.
          .slices = count(size.x),
          .rows = count(size.y),
          .columns = count(size.z)};
}

Wind::Wind(const Weather& weather, std::span<const Vec3> places)
    : weather_(weather),
      grid_(grid_around(weather, places)),
      eddies_(std::max(largest_eddy_per_height * grid_.height, least_largest_eddy), grid_.cell,
              weather.period ? std::optional(*weather.period * weather.speed) : std::nullopt, weather.seed),
      slices_(grid_.slices, std::vector<Vec3>(grid_.rows * grid_.columns)) {
  for (std::size_t column = 0; column < grid_.columns; ++column) {
    const double below_top = grid_.top - grid_.corner.z - static_cast<double>(column) * grid_.cell;
    const double height = std::max(0.0, grid_.height - below_top);
    profile_.push_back(weather.speed * std::log1p(height / roughness_length) /
                       std::log1p(grid_.height / roughness_length));
  }
}

void Wind::set_time(double seconds) {
  seconds_ = seconds;
  if (weather_.record) return;
  // Taylor's hypothesis: eddies change little in the time that they take to cross a crown.
  const double run = weather_.speed * seconds / grid_.cell;
  const auto newest = static_cast<std::int64_t>(std::ceil(run));
  lead_ = std::ceil(run) - run;
  const std::int64_t held = std::ssize(slices_);
  const std::int64_t fresh = newest_ && newest >= *newest_ ? std::min(newest - *newest_, held) : held;
  std::rotate(slices_.begin(), slices_.end() - fresh, slices_.end());
  for (std::int64_t i = 0; i < fresh; ++i) make_slice(newest - i, slices_[i]);
  newest_ = newest;
}

void Wind::make_slice(std::int64_t number, std::vector<Vec3>& slice) const {
  eddies_.slice(static_cast<double>(number) * grid_.cell, grid_.cell, grid_.columns, slice);
  for (std::size_t i = 0; i < slice.size(); ++i) {
    const Vec3 gust = slice[i] * weather_.turbulence;
    const Vec3 local{1 + gust.x, lateral_share * gust.y, vertical_share * gust.z};
    slice[i] = weather_.axes.to_world(local * profile_[i % grid_.columns]);
  }
}

Vec3 Wind::recorded(Vec3 place) const {
  const Vec3 at = (weather_.axes.to_local(place) - grid_.corner) / grid_.cell;
  // The record holds for the middle of the crown, and the mean wind carries it through the rest.
  const double downwind = (at.x - static_cast<double>(grid_.slices - 1) / 2) * grid_.cell;
  const double level = at.z > 0 ? std::min(at.z, static_cast<double>(grid_.columns) - 1.000001) : 0;
  const auto below = static_cast<std::size_t>(level);
  const double share =
      std::lerp(profile_[below], profile_[below + 1], level - static_cast<double>(below)) / weather_.speed;
  return weather_.axes.to_world(weather_.record->at(seconds_ - downwind / weather_.speed, weather_.period) *
                                share);
}

Vec3 Wind::velocity(Vec3 place) const {
  if (weather_.record) return recorded(place);
  const auto split = [](double at, std::size_t count) {
    const double inside = at > 0 ? std::min(at, static_cast<double>(count) - 1.000001) : 0;
    const int whole = static_cast<int>(inside);
    return std::pair(whole, inside - whole);
  };
  const Vec3 at = weather_.axes.to_local(place) - grid_.corner;
  const double per_metre = 1 / grid_.cell;
  const auto x = split(at.x * per_metre + lead_, grid_.slices);
  const auto y = split(at.y * per_metre, grid_.rows);
  const auto z = split(at.z * per_metre, grid_.columns);
  const auto within = [&](const std::vector<Vec3>& slice) {
    const Vec3* near = &slice[y.first * grid_.columns + z.first];
    const Vec3* far = near + grid_.columns;
    return lerp(lerp(near[0], near[1], z.second), lerp(far[0], far[1], z.second), y.second);
  };
  return lerp(within(slices_[x.first]), within(slices_[x.first + 1]), x.second);
}

}  // namespace aspen

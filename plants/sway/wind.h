#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "aspen/authoring/plants.h"
#include "aspen/types.h"
#include "plants/sway/eddies.h"

namespace aspen {

struct Weather {
  double speed = 0;       ///< The mean at the top of the plant, in m/s.
  double turbulence = 0;  ///< The standard deviation of the speed over its mean.
  Frame axes;             ///< The wind blows along x, and z is up.
  std::uint64_t seed = 0;
  std::optional<double> period;  ///< After so many seconds the gusts repeat.
  /// If given, it blows in place of the mean and the eddies. It is in `axes`.
  std::shared_ptr<const WindRecord> record;
};

/// The open wind around a plant: a mean that rises with height, and eddies that it carries past.
/// It holds only the air that is near the plant, so its memory does not grow with time.
class Wind {
 public:
  /// `places` outline the plant. There is at least one.
  Wind(const Weather& weather, std::span<const Vec3> places);

  /// Any time will do, but a little later than the last one is the cheapest.
  void set_time(double seconds);

  /// In m/s. Far from the plant it is that of the nearest place that is held.
  [[nodiscard]] Vec3 velocity(Vec3 place) const;

 private:
  /// A box of points in the wind's axes.
  struct Grid {
    Vec3 corner;
    double cell = 0;
    double top = 0, height = 0;  ///< Of the plant.
    std::size_t slices = 0, rows = 0, columns = 0;
  };

  static Grid grid_around(const Weather& weather, std::span<const Vec3> places);
  [[nodiscard]] Vec3 recorded(Vec3 place) const;
  void make_slice(std::int64_t number, std::vector<Vec3>& slice) const;

  Weather weather_;
  Grid grid_;
  Eddies eddies_;
  std::vector<double> profile_;  ///< The mean speed in each column.
  /// Sheets of air across the wind, from upwind to downwind. Later air has higher numbers.
  std::vector<std::vector<Vec3>> slices_;
  std::optional<std::int64_t> newest_;
  double lead_ = 0;  ///< How far upwind of the corner the newest slice is, in cells.
  double seconds_ = 0;
};

}  // namespace aspen

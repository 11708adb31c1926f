#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "forest/inventory/plant_list.h"

// A list between its file and its PlantList. Each stage takes it a step further.

namespace aspen::forest {

/// What a row says, in the file's own units. A number that it lacks is NaN.
struct Stem {
  ListedPlant plant;
  double longitude = NAN, latitude = NAN;
  double azimuth = NAN, distance = NAN;  ///< From the centre of its plot.
  /// Its height, and its diameter, radius or circumference.
  std::array<double, 2> sizes{NAN, NAN};
  /// Their cells name a unit, so they are in metres already.
  std::array<bool, 2> in_metres{};
  bool is_living = true;
  std::uint32_t plot = 0;
  std::uint32_t tag = 0;  ///< The same for the rows of one stem, or zero.
  double census = 0;      ///< Rises with time.
  std::uint32_t row = 0;  ///< Among those that were read, for its further parameters.

  [[nodiscard]] bool is_placed() const {
    return !std::isnan(plant.position.x) && !std::isnan(plant.position.y);
  }
};

struct Inventory {
  LineNames lines;
  std::vector<Stem> stems;
  std::vector<std::string> plots;
  /// The user or the file says what unit the positions are in.
  bool knows_unit = false;
  /// Positions come from longitudes and latitudes, about this middle.
  std::optional<std::array<double, 2>> middle;

  /// The lines of the stems that `test` picks.
  template <typename Test>
  [[nodiscard]] std::vector<std::size_t> lines_where(Test test) const {
    std::vector<std::size_t> found;
    for (const Stem& stem : stems) {
      if (test(stem)) found.push_back(stem.plant.line);
    }
    return found;
  }

  /// What `value` gives for each stem, but for NaN.
  template <typename Value>
  [[nodiscard]] std::vector<double> values(Value value) const {
    std::vector<double> found;
    for (const Stem& stem : stems) {
      if (const double number = value(stem); !std::isnan(number)) found.push_back(number);
    }
    return found;
  }

  [[nodiscard]] std::vector<double> coordinates(int axis) const {
    return values([axis](const Stem& stem) { return stem.plant.position[axis]; });
  }

  /// The pairs that `place` gives, sorted and each once, but for those with a NaN.
  template <typename Place>
  [[nodiscard]] std::vector<std::pair<double, double>> distinct(Place place) const {
    std::vector<std::pair<double, double>> places;
    for (const Stem& stem : stems) {
      if (const auto both = place(stem); !std::isnan(both.first + both.second)) places.push_back(both);
    }
    std::ranges::sort(places);
    places.erase(std::unique(places.begin(), places.end()), places.end());
    return places;
  }

  [[nodiscard]] std::vector<std::pair<double, double>> spots() const {
    return distinct([](const Stem& stem) { return std::pair(stem.plant.position.x, stem.plant.position.y); });
  }

  void note(Notes& notes, const std::string& text) const { notes.push_back(lines.file + ": " + text); }
};

/// Such as 999, -9999 or 99.9, which stand for a measurement that was not made.
inline bool looks_like_code(double value) {
  constexpr std::array codes{99.0,   99.9,   99.99,  888.0,  999.0,   999.9,
                             999.99, 8888.0, 9999.0, 9999.9, 99999.0, 999999.0};
  return std::ranges::count(codes, std::abs(value)) > 0;
}

}  // namespace aspen::forest

#include "forest/inventory/positions.h"

#include <fmt/format.h>

#include <GeographicLib/AzimuthalEquidistant.hpp>
#include <GeographicLib/DMS.hpp>
#include <numbers>

#include "codec/encode/format_length.h"
#include "plants/measures.h"

namespace aspen::forest {
namespace {

constexpr double radians_in_degree = std::numbers::pi / 180;
/// In metres. Coordinates beyond this are a map's, and not a plot's own.
constexpr double widest_plot = 5000;

/// A thousandth of a degree is 100 m, so degrees have more decimals than that.
bool is_fine(double value) { return std::abs(value * 1000 - std::round(value * 1000)) > 1e-6; }

/// The width of the middle nine tenths, so that no stray sets it. Of a few, it is the width of all.
double spread_of(const std::vector<double>& values) {
  const double share = values.size() < 20 ? 0 : 0.05;
  return quantile(values, 1 - share) - quantile(values, share);
}

/// A code, or zero for both x and y, is no position where it lies far from all the others.
void drop_position_codes(Inventory& inventory) {
  const auto is_suspect = [](Vec3 at, int axis) {
    return looks_like_code(at[axis]) || (axis < 2 && at.x == 0 && at.y == 0);
  };
  Box box;
  std::array<std::vector<double>, 3> sound;
  for (const Stem& stem : inventory.stems) {
    for (int axis = 0; axis < 3; ++axis) {
      const double value = stem.plant.position[axis];
      if (!std::isnan(value) && !is_suspect(stem.plant.position, axis)) sound[axis].push_back(value);
    }
  }
  for (const double share : {0.0, 1.0})
    box.add({quantile(sound[0], share), quantile(sound[1], share), quantile(sound[2], share)});
  for (Stem& stem : inventory.stems) {
    Vec3& at = stem.plant.position;
    // Only on a map is the origin no place for a plant.
    const double reach = std::max(5 * length(box.size()), at.x == 0 && at.y == 0 ? 10 * widest_plot : 500);
    const auto is_code = [&, before = at](int axis) {
      return !sound[axis].empty() && is_suspect(before, axis) &&
             (before[axis] < box.low[axis] - reach || before[axis] > box.high[axis] + reach);
    };
    if (is_code(0) || is_code(1)) at.x = at.y = NAN;
    if (is_code(2)) at.z = NAN;
  }
}

bool positions_are_degrees(const Inventory& inventory) {
  std::array<std::vector<double>, 2> both;
  for (int axis = 0; axis < 2; ++axis) {
    both[axis] = inventory.coordinates(axis);
    std::erase_if(both[axis], [](double value) { return value == 0 || looks_like_code(value); });
  }
  const double x = std::abs(quantile(both[0], 0.5)), y = std::abs(quantile(both[1], 0.5));
  if (std::max(x, y) > 360 || std::min(x, y) > 90) return false;
  // A list may straddle the date line.
  for (double& value : both[0]) value += value < -170 && x > 170 && value >= -180 ? 360 : 0;
  const double width = std::max(spread_of(both[0]), spread_of(both[1]));
  // A country's list may span degrees, but as metres its plants would stand a hand apart.
  const bool is_dense = width < 1 || width / std::sqrt(both[0].size()) < 0.1;
  const bool has_decimals = std::ranges::any_of(both[0], is_fine) || std::ranges::any_of(both[1], is_fine);
  return is_dense && std::max(x, y) > std::max(3 * width, 2.0) &&
         (has_decimals || (width > 0 && width < 0.05));
}

/// Mends columns of degrees that are the wrong way round. Returns false if they hold no degrees at all.
bool settle_degrees(Inventory& inventory, Notes& notes) {
  const double lon =
      std::abs(quantile(inventory.values([](const Stem& stem) { return stem.longitude; }), 0.5));
  const double lat =
      std::abs(quantile(inventory.values([](const Stem& stem) { return stem.latitude; }), 0.5));
  if (std::max(lon, lat) > 360 || std::min(lon, lat) > 90) return false;
  if (lat > 90) inventory.note(notes, "its latitudes pass 90, so they are taken as the longitudes");
  for (Stem& stem : inventory.stems) {
    if (lat > 90) std::swap(stem.longitude, stem.latitude);
    const bool is_null_island = stem.longitude == 0 && stem.latitude == 0 && lon + lat > 0.5;
    if (is_null_island || !(std::abs(stem.longitude) <= 360 && std::abs(stem.latitude) <= 90))
      stem.longitude = stem.latitude = NAN;
  }
  return true;
}

/// Distances and bearings from the middle are true, and others within 1 part in 30,000 in the widest stand.
void project(Inventory& inventory) {
  const double lon = quantile(inventory.values([](const Stem& stem) { return stem.longitude; }), 0.5);
  const double lat = quantile(inventory.values([](const Stem& stem) { return stem.latitude; }), 0.5);
  const GeographicLib::AzimuthalEquidistant projection(GeographicLib::Geodesic::WGS84());
  for (Stem& stem : inventory.stems) {
    Vec3& at = stem.plant.position;
    at.x = at.y = NAN;
    if (!std::isnan(stem.longitude)) projection.Forward(lat, lon, stem.latitude, stem.longitude, at.x, at.y);
  }
  inventory.middle = {lon, lat};
}

double diagonal_of(const Inventory& inventory) {
  return std::hypot(spread_of(inventory.coordinates(0)), spread_of(inventory.coordinates(1)));
}

/// Of a list that has both, x and y serve unless the degrees show that they are not metres, as those of a web
/// map or a state plane are not. Degrees that many rows share are only those of their plot.
void choose_between_maps(Inventory& inventory, Notes& notes) {
  const std::size_t on_globe =
      inventory.distinct([](const Stem& stem) { return std::pair(stem.longitude, stem.latitude); }).size();
  const std::size_t on_plane = inventory.spots().size();
  const std::string keeps_plane = "its longitudes and latitudes are passed over, since it has x and y";
  if (on_globe < 2 || 10 * on_globe < 9 * on_plane) return inventory.note(notes, keeps_plane);
  Inventory projected = inventory;
  project(projected);
  const double stretch = diagonal_of(inventory) / diagonal_of(projected);
  const bool lacks_rows = 10 * on_plane < 9 * on_globe;
  if (!lacks_rows && (inventory.knows_unit || std::abs(stretch - 1) < 0.1))
    return inventory.note(notes, keeps_plane);
  inventory = std::move(projected);
  inventory.note(notes, "its x and y are passed over, since " +
                            (lacks_rows ? "many rows lack them"
                                        : fmt::format("they have {:.3g} units to the metre", stretch)));
}

void take_degrees(Inventory& inventory, Notes& notes) {
  const auto any = [&](auto test) { return std::ranges::any_of(inventory.stems, test); };
  const bool has_plane = any([](const Stem& stem) { return stem.is_placed(); });
  const bool has_globe = any([](const Stem& stem) { return !std::isnan(stem.longitude + stem.latitude); });
  const bool is_plane_global = has_plane && !inventory.knows_unit && positions_are_degrees(inventory);
  if (is_plane_global && !has_globe) {
    for (Stem& stem : inventory.stems)
      std::tie(stem.longitude, stem.latitude) = std::pair(stem.plant.position.x, stem.plant.position.y);
    inventory.note(notes, "its positions are taken as longitude and latitude; --units m states otherwise");
  }
  if (!has_globe && !is_plane_global) return;
  if (!settle_degrees(inventory, notes)) {
    if (has_plane) return;
    for (Stem& stem : inventory.stems)
      stem.plant.position = {stem.longitude, stem.latitude, stem.plant.position.z};
    return inventory.note(
        notes, "its longitudes and latitudes are too large for degrees, so they are taken as metres");
  }
  has_plane && !is_plane_global ? choose_between_maps(inventory, notes) : project(inventory);
  if (!inventory.middle) return;
  inventory.knows_unit = true;
  inventory.note(notes, fmt::format("positions are projected from degrees to metres east and north of "
                                    "longitude {:.6f}, latitude {:.6f}",
                                    (*inventory.middle)[0], (*inventory.middle)[1]));
}

/// Positions that many stems share are their plots' centres. Where each has its own, they are final.
void add_polar_offsets(Inventory& inventory, Notes& notes) {
  const std::size_t offsets =
      inventory.distinct([](const Stem& stem) { return std::pair(stem.azimuth, stem.distance); }).size();
  const std::size_t centres = inventory.spots().size();
  if (offsets == 0) return;
  if (2 * centres > offsets)
    return inventory.note(
        notes, "its azimuths and distances are passed over, since the stems have positions of their own");
  const auto is_angle = [](const Stem& stem) { return std::abs(stem.azimuth) <= 400 ? stem.azimuth : NAN; };
  const bool is_in_gon = quantile(inventory.values(is_angle), 1) > 360;
  for (Stem& stem : inventory.stems) {
    Vec3& at = stem.plant.position;
    const double angle =
        (stem.distance == 0 ? 0 : is_angle(stem)) * radians_in_degree * (is_in_gon ? 0.9 : 1);
    const double reach =
        stem.distance < 0 || (stem.distance > 500 && looks_like_code(stem.distance)) ? NAN : stem.distance;
    at = {(centres > 0 ? at.x : 0) + reach * std::sin(angle),
          (centres > 0 ? at.y : 0) + reach * std::cos(angle), at.z};
  }
  inventory.note(notes, fmt::format("positions come from distances and azimuths, in {} clockwise from +y{}",
                                    is_in_gon ? "gon, since they pass 360," : "degrees",
                                    centres > 0 ? ", about each plot's centre" : ""));
}

void fill_elevations(Inventory& inventory, Notes& notes) {
  const std::vector<double> known = inventory.coordinates(2);
  const std::vector<std::size_t> lacking = inventory.lines_where(
      [](const Stem& stem) { return stem.is_placed() && std::isnan(stem.plant.position.z); });
  const double usual = quantile(known, 0.5);
  for (Stem& stem : inventory.stems) {
    if (std::isnan(stem.plant.position.z)) stem.plant.position.z = usual;
  }
  if (!known.empty() && !lacking.empty())
    notes.push_back(inventory.lines.of(lacking) + ": no elevation is given, so the list's median is taken");
}

}  // namespace

std::optional<Vec3> parse_point(std::string_view text) {
  std::string inner = lower_case(text);
  const bool has_order = inner.find("point") != std::string::npos;
  if (has_order) inner = inner.substr(0, inner.find_first_of(")]")).erase(0, inner.find_first_of("(["));
  if (!has_order && (std::ranges::count(inner, ',') != 1 || std::ranges::count(inner, '.') != 2))
    return std::nullopt;
  std::ranges::replace_if(
      inner, [](char letter) { return std::string_view("()[],").find(letter) != std::string_view::npos; },
      ' ');
  std::vector<double> numbers;
  for (const std::string_view word : split_words(inner)) numbers.push_back(parse_number(word).value_or(NAN));
  if (numbers.size() < 2 || numbers.size() > (has_order ? 3U : 2U) ||
      !std::ranges::all_of(numbers, [](double value) { return std::abs(value) < 1e15; }))
    return std::nullopt;
  if (!has_order && std::abs(numbers[0]) <= 90 && std::abs(numbers[1]) <= 180 &&
      std::ranges::any_of(numbers, is_fine))
    std::swap(numbers[0], numbers[1]);
  return Vec3{numbers[0], numbers[1], numbers.size() > 2 ? numbers[2] : NAN};
}

std::optional<double> parse_degrees(std::string_view text) {
  std::string packed(text.substr(0, 64));
  // Spaces may stand after the marks, or in their place.
  const bool has_marks = packed.find_first_of("d:'\xB0\xBA") != std::string::npos;
  for (std::size_t i = 1; !has_marks && i + 1 < packed.size(); ++i) {
    const auto is_digit = [&](std::size_t at) { return packed[at] >= '0' && packed[at] <= '9'; };
    if (packed[i] == ' ' && is_digit(i - 1) && is_digit(i + 1)) packed[i] = ':';
  }
  std::erase(packed, ' ');
  std::ranges::replace(packed, ',', '.');
  try {
    GeographicLib::DMS::flag hemisphere{};
    const double degrees = GeographicLib::DMS::Decode(packed, hemisphere);
    return std::abs(degrees) <= 360 ? std::optional(degrees) : std::nullopt;
  } catch (const GeographicLib::GeographicErr&) {
    return std::nullopt;
  }
}

bool look_like_degrees(std::span<const double> values) {
  const std::vector<double> all(values.begin(), values.end());
  if (!std::ranges::all_of(all, [](double value) { return std::abs(value) <= 180; })) return false;
  return std::ranges::any_of(all, is_fine) && spread_of(all) < 1 &&
         std::abs(quantile(all, 0.5)) > 3 * spread_of(all);
}

void place_stems(Inventory& inventory, Notes& notes) {
  take_degrees(inventory, notes);
  drop_position_codes(inventory);
  add_polar_offsets(inventory, notes);
  fill_elevations(inventory, notes);
}

void part_plots(Inventory& inventory, Notes& notes) {
  std::vector<Vec3> sums(inventory.plots.size());
  std::vector<double> counts(sums.size());
  Box box;
  Vec3 centre;
  for (const Stem& stem : inventory.stems) {
    sums[stem.plot] += stem.plant.position;
    ++counts[stem.plot];
    box.add(stem.plant.position);
    centre += stem.plant.position / static_cast<double>(inventory.stems.size());
  }
  // Plots lie on one another if, on both axes, their centres differ less than their own stems do.
  std::array<double, 2> between{}, within{};
  for (const Stem& stem : inventory.stems) {
    const Vec3 own = sums[stem.plot] / counts[stem.plot];
    for (int axis = 0; axis < 2; ++axis) {
      between[axis] += std::pow(own[axis] - centre[axis], 2);
      within[axis] += std::pow(stem.plant.position[axis] - own[axis], 2);
    }
  }
  std::vector<std::string> names;
  std::vector<std::size_t> ranks;
  for (std::size_t plot = 0; plot < counts.size(); ++plot) {
    ranks.push_back(names.size());
    if (counts[plot] > 0) names.push_back(excerpt(inventory.plots[plot]));
  }
  const bool is_on_a_map = inventory.middle || std::hypot(centre.x, centre.y) > widest_plot;
  if (names.size() < 2 || is_on_a_map || between[0] > within[0] || between[1] > within[1]) return;
  // A gap keeps their crowns apart.
  const double pitch = 10 * std::ceil(std::max(box.size().x, box.size().y) / 10) + 20;
  const auto across = static_cast<std::size_t>(std::ceil(std::sqrt(names.size())));
  for (Stem& stem : inventory.stems) {
    const std::size_t row = ranks[stem.plot] / across, column = ranks[stem.plot] % across;
    stem.plant.position += Vec3{static_cast<double>(column), static_cast<double>(row), 0} * pitch;
  }
  inventory.note(notes, fmt::format("its plots {} each have coordinates of their own, so they are set side "
                                    "by side, every {}; --only plot=NAME takes one",
                                    listed(names, 10), format_length(pitch)));
}

}  // namespace aspen::forest

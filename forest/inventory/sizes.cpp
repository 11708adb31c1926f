#include "forest/inventory/sizes.h"

#include <fmt/format.h>

#include <numbers>

#include "codec/encode/format_length.h"
#include "formats/text/units.h"
#include "plants/measures.h"

namespace aspen::forest {
namespace {

constexpr std::array<std::string_view, 2> size_names{"height", "diameter"};
/// In metres. The tallest tree is 116 m high, and the stoutest 12 m across.
constexpr std::array<double, 2> largest_sizes{150, 15};
/// Of a stand's median height over its diameter. Dense spruce reaches 130, and saplings and canes twice that.
constexpr double slenderest_trees = 160, slenderest_saplings = 350, stoutest_trees = 4;
constexpr double foot = 0.3048, inch = 0.0254;

/// Those whose cells name no unit.
std::vector<double> bare_sizes(const Inventory& inventory, std::size_t size) {
  return inventory.values([size](const Stem& stem) {
    return stem.in_metres[size] || stem.sizes[size] <= 0 ? NAN : stem.sizes[size];
  });
}

/// A code counts as one where it stands well above every real value, or tops them time and again.
void drop_size_codes(Inventory& inventory, std::size_t size, Notes& notes) {
  std::vector<double> real = bare_sizes(inventory, size);
  const auto coded = static_cast<double>(std::erase_if(real, looks_like_code));
  const double largest = quantile(real, real.size() < 200 ? 1 : 0.995);
  const auto is_code = [&](const Stem& stem) {
    const double value = stem.sizes[size];
    if (stem.in_metres[size] || value < 0 || !looks_like_code(value)) return false;
    if (real.empty()) return value > 100;
    const bool is_frequent = coded >= 3 && coded > 0.05 * static_cast<double>(real.size());
    return value > largest * (is_frequent ? 1.2 : value < 100 && size == diameter_parameter ? 3 : 2);
  };
  const std::vector<std::size_t> lines = inventory.lines_where(is_code);
  if (!lines.empty()) {
    notes.push_back(fmt::format("{}: a {} of {:g} is taken as a code for none", inventory.lines.of(lines),
                                size_names[size],
                                std::ranges::find_if(inventory.stems, is_code)->sizes[size]));
  }
  // Inventories also mark a lost measurement with -1 or -999.
  for (Stem& stem : inventory.stems) {
    if (is_code(stem) || !(stem.sizes[size] > 0)) stem.sizes[size] = 0;
  }
}

double in_metres(const Stem& stem, std::size_t size, double unit) {
  return stem.sizes[size] * (stem.in_metres[size] ? 1 : unit);
}

/// The ground that a list covers, in metres, without its strays.
Vec3 ground_of(const Inventory& inventory) {
  const auto width = [&](int axis) {
    const std::vector<double> places = inventory.coordinates(axis);
    return places.size() < 100 ? quantile(places, 1) - quantile(places, 0)
                               : (quantile(places, 0.98) - quantile(places, 0.02)) / 0.96;
  };
  return {width(0), width(1), 0};
}

/// The share of the ground that the trunks cover. The densest old forests reach 0.03.
double basal_share(const Inventory& inventory, double unit) {
  const Vec3 ground = ground_of(inventory);
  if (inventory.stems.size() < 30 || std::min(ground.x, ground.y) < 5) return 0;
  const double cap = quantile(bare_sizes(inventory, diameter_parameter), 0.9) * unit;
  double area = 0;
  for (const Stem& stem : inventory.stems)
    area += std::numbers::pi / 4 * std::pow(std::min(in_metres(stem, diameter_parameter, unit), cap), 2);
  return area / (ground.x * ground.y);
}

/// Few trunks reach 3 m, and most are under 1.5 m. A lone slip of the pen does not count.
double unit_by_size(const Inventory& inventory) {
  std::vector<double> sizes = bare_sizes(inventory, diameter_parameter);
  std::ranges::sort(sizes);
  if (sizes.size() > 2 && sizes.back() > 8 * sizes.end()[-2]) sizes.pop_back();
  const double most = sizes.back(), usual_most = quantile(sizes, sizes.size() < 200 ? 1 : 0.995);
  const auto is_beyond = [&](double metre) {
    return (most > 3 * metre && usual_most > 1.5 * metre) || quantile(sizes, 0.5) > 1.5 * metre;
  };
  const double unit = is_beyond(100) ? 0.001 : is_beyond(1) ? 0.01 : 1;
  return unit > 0.001 && basal_share(inventory, unit) > 0.05 ? (unit == 1 ? 0.01 : 0.001) : unit;
}

struct Proportions {
  double height = 0, diameter = 0;  ///< The medians, in metres.
  double slenderness = 0;           ///< The median of height over diameter, or zero if it is not known.
  bool is_plausible = true;
};

Proportions proportions_of(const Inventory& inventory, double of_height, double of_diameter) {
  // Herbs and seedlings are left out, which have any proportions.
  const auto median = [&](double thinnest, auto measure) {
    return quantile(inventory.values([&](const Stem& stem) {
      const double height = in_metres(stem, height_parameter, of_height),
                   diameter = in_metres(stem, diameter_parameter, of_diameter);
      return height >= 4 && diameter > thinnest ? measure(height, diameter) : NAN;
    }),
                    0.5);
  };
  const double all = median(0, std::divides()), trees = median(0.095, std::divides());
  return {median(0, [](double height, double) { return height; }),
          median(0, [](double, double diameter) { return diameter; }), all,
          all == 0 || (all >= stoutest_trees && all <= slenderest_saplings &&
                       (trees <= slenderest_trees || all < trees / 2))};
}

bool is_usual(const Proportions& proportions) {
  return proportions.is_plausible && proportions.slenderness >= 15 && proportions.slenderness <= 130 &&
         proportions.height < 60;
}

double diameter_unit(const Inventory& inventory, double of_height, Notes& notes) {
  const std::vector<double> sizes = bare_sizes(inventory, diameter_parameter);
  if (sizes.empty()) return 1;
  double unit = unit_by_size(inventory);
  // Only trunks that are too stout have one answer. Slender ones may be in inches, or their heights in feet.
  for (const double smaller : {0.01, 0.001}) {
    const double slenderness = proportions_of(inventory, of_height, unit).slenderness;
    if (smaller < unit && slenderness > 0 && slenderness < 12 &&
        is_usual(proportions_of(inventory, of_height, smaller)))
      unit = smaller;
  }
  const auto& middle = inventory.middle;
  const bool is_american =
      middle && (*middle)[0] > -125 && (*middle)[0] < -66 && (*middle)[1] > 24 && (*middle)[1] < 49;
  inventory.note(
      notes,
      fmt::format(
          "diameters are taken to be in {}, so the largest is {}; --diameter-units states otherwise{}",
          format_unit(unit), format_length(std::ranges::max(sizes) * unit),
          is_american && unit == 0.01 ? ", and lists from the United States are often in inches" : ""));
  return unit;
}

void check_proportions(const Inventory& inventory, const SizeUnits& units, double of_diameter, Notes& notes) {
  const double of_height = units.height.value_or(1);
  const Proportions found = proportions_of(inventory, of_height, of_diameter);
  const double median_height = quantile(bare_sizes(inventory, height_parameter), 0.5) * of_height;
  if (found.is_plausible) {
    if (!units.height && median_height > 60 && median_height <= largest_sizes[height_parameter])
      inventory.note(
          notes,
          fmt::format(
              "half of its plants are over {} tall; if that is feet, give --units ft or --height-units ft",
              format_length(median_height)));
    return;
  }
  const std::string cause = fmt::format("its plants would be about {} tall on trunks of {}",
                                        format_length(found.height), format_length(found.diameter));
  if (units.height && units.thickness) return inventory.note(notes, cause + ", which no forest is");
  const bool may_be_imperial =
      is_usual(proportions_of(inventory, units.height.value_or(foot), units.thickness.value_or(inch)));
  throw Error(fmt::format(
      "{}: {}, which no forest is; {}", inventory.lines.file, cause,
      may_be_imperial
          ? "if it is in feet and inches, give --units ft --diameter-units in"
          : "state the units with --height-units and --diameter-units, or the right columns with --columns"));
}

/// A few among many are slips of the pen. More are a wrong unit.
void drop_impossible_sizes(Inventory& inventory, std::size_t size, Notes& notes) {
  const auto is_impossible = [size](const Stem& stem) { return stem.sizes[size] > largest_sizes[size]; };
  const std::vector<std::size_t> lines = inventory.lines_where(is_impossible);
  if (lines.empty()) return;
  const std::string cause =
      fmt::format("no plant has a {} of {}", size_names[size],
                  format_length(std::ranges::find_if(inventory.stems, is_impossible)->sizes[size]));
  if (50 * lines.size() > inventory.stems.size())
    throw Error(fmt::format("{}: {}; state the unit with --{}-units", inventory.lines.of(lines[0]), cause,
                            size_names[size]));
  notes.push_back(fmt::format("{}: {}, so it is taken as not measured", inventory.lines.of(lines), cause));
  for (Stem& stem : inventory.stems) {
    if (is_impossible(stem)) stem.sizes[size] = 0;
  }
}

}  // namespace

void convert_sizes(Inventory& inventory, const SizeUnits& units, Notes& notes) {
  for (const std::size_t size : {height_parameter, diameter_parameter})
    drop_size_codes(inventory, size, notes);
  for (Stem& stem : inventory.stems) stem.sizes[diameter_parameter] *= units.diameters;
  const double of_height = units.height.value_or(1);
  const double of_diameter = units.thickness ? *units.thickness : diameter_unit(inventory, of_height, notes);
  check_proportions(inventory, units, of_diameter, notes);
  for (Stem& stem : inventory.stems)
    stem.sizes = {in_metres(stem, height_parameter, of_height),
                  in_metres(stem, diameter_parameter, of_diameter)};
  for (const std::size_t size : {height_parameter, diameter_parameter})
    drop_impossible_sizes(inventory, size, notes);
  const std::vector<std::size_t> odd = inventory.lines_where([](const Stem& stem) {
    const auto [height, diameter] = stem.sizes;
    return height > 0 && diameter > 0 &&
           (height < diameter || (height >= 4 && height > 2 * slenderest_saplings * diameter));
  });
  if (!odd.empty())
    notes.push_back(inventory.lines.of(odd) + ": the height and the diameter can hardly be one plant's");
}

void check_spacing(const Inventory& inventory, Notes& notes) {
  // The stems of a stool may share a position, so each spot counts once.
  const std::vector<std::pair<double, double>> spots = inventory.spots();
  const auto count = static_cast<double>(spots.size());
  if (5 * spots.size() <= inventory.stems.size()) {
    inventory.note(notes,
                   fmt::format("its {} plants stand on only {} {}; are those the positions of their plots?",
                               inventory.stems.size(), spots.size(), spots.size() == 1 ? "spot" : "spots"));
  }
  if (spots.size() < 2) return;
  const auto median = [&](std::size_t size) {
    return quantile(
        inventory.values([size](const Stem& stem) { return stem.sizes[size] > 0 ? stem.sizes[size] : NAN; }),
        0.5);
  };
  const double height = median(height_parameter);
  const double diameter =
      median(diameter_parameter) > 0 ? median(diameter_parameter) : height / slenderest_trees;
  const Vec3 ground = ground_of(inventory);
  const std::string extent = fmt::format("its {} plants cover {} by {}", inventory.stems.size(),
                                         format_length(ground.x), format_length(ground.y));
  if (length(ground) > 0 && count * diameter * diameter > (ground.x + diameter) * (ground.y + diameter)) {
    const std::string cause =
        fmt::format("{}, where trunks of {} have no room", extent, format_length(diameter));
    if (inventory.knows_unit) return inventory.note(notes, cause);
    throw Error(
        fmt::format("{}: {}; state the unit with --units, or give --columns lon=NAME,lat=NAME for degrees",
                    inventory.lines.file, cause));
  }
  // A town's trees may be as sparse, but their coordinates are a map's, and far from zero.
  const double spacing = std::sqrt(ground.x * ground.y / count), reach = std::max(height, 70 * diameter);
  const bool starts_at_zero = std::hypot(spots[0].first, spots[0].second) < 2 * length(ground);
  if (!inventory.knows_unit && starts_at_zero && reach > 0 && spacing > 10 * reach)
    inventory.note(notes, extent + "; if its positions are in cm or mm, give --units");
}

}  // namespace aspen::forest

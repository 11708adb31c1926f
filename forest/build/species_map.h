#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/shape.h"
#include "forest/inventory/plant_list.h"

namespace aspen::forest {

/// How one species is drawn.
struct Habit {
  /// Recipes by name or path, or else the paths of scanned trees and meshes. There is at least one.
  std::vector<std::string> models;
  bool is_scanned = false;
  /// Of a full-grown plant, in metres.
  std::optional<double> height;
  std::optional<Colour> leaf_colour;
  /// A factor on its share of the representatives.
  double weight = 1;
};

/// By `species_key` of a species or a genus, or `*` for all the rest.
using SpeciesMap = std::map<std::string, Habit>;

/// Paths in it are relative to `folder`. Throws Error.
SpeciesMap read_species_map(TextFile& file, const std::filesystem::path& folder, Notes& notes);

/// One for each species of the list: from `map`, or else from the built-in table of genera. A note names
/// those that `map` leaves out.
std::vector<Habit> habits_of(const PlantList& list, const SpeciesMap& map, Notes& notes);

/// Gives each plant the height or the diameter that it lacks, from the other and from its species.
void fill_sizes(PlantList& list, const std::vector<Habit>& habits, Notes& notes);

/// In metres, of a plant with this diameter at breast height.
double height_from_diameter(double diameter, double full_height);

}  // namespace aspen::forest

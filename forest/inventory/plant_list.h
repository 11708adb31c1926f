#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"
#include "formats/text/columns.h"

namespace aspen::forest {

inline constexpr std::size_t most_plants = 50'000'000;
inline constexpr std::size_t most_species = 4000;
inline constexpr std::size_t most_parameters = 32;

/// The part of a plant that an affine map can give it.
struct ListedPlant {
  Vec3 position;
  Vec3 angles;  ///< In degrees about x, then y, then z.
  Vec3 scale{1, 1, 1};
  std::uint32_t species = 0;
  std::uint32_t line = 0;
};

/// Deussen's list L. It has z up, and lengths in metres.
struct PlantList {
  LineNames lines;  ///< For messages.
  std::vector<ListedPlant> plants;
  /// As first spelled.
  std::vector<std::string> species;
  /// For each, the Latin name that its common name or its code stands for. Empty where it is neither.
  std::vector<std::string> latin;
  /// The non-affine parameters. Where the list has sizes, the first two are height and diameter.
  std::vector<std::string> parameters;
  bool has_sizes = false;
  /// Plant by plant. A size that was not measured is zero.
  std::vector<double> values;

  [[nodiscard]] std::span<const double> values_of(std::size_t plant) const {
    return std::span(values).subspan(plant * parameters.size(), parameters.size());
  }
};

inline constexpr std::size_t height_parameter = 0, diameter_parameter = 1;

/// Of ReadOptions, a list takes the units, the columns and the sheet.
struct ListOptions : ReadOptions {
  std::optional<double> height_unit;
  /// Roles or columns, each with a value. A row is read if, for each of those, it has one of its values.
  ColumnChoices only;
};

/// Reads a `%Descr:` list or an inventory, as a table or as GeoJSON. It keeps the living plants of the last
/// census, and checks that their sizes and their spacing are plausible. Throws Error.
PlantList read_plant_list(TextFile& file, const ListOptions& options, Notes& notes);

/// What `ReadOptions::columns` may name.
RoleNames list_role_names();

}  // namespace aspen::forest

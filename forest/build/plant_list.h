#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"
#include "formats/io/text_file.h"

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
  std::string name;  ///< For messages.
  std::vector<ListedPlant> plants;
  /// As first spelled.
  std::vector<std::string> species;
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

/// Reads a `%Descr:` list or an inventory. Of `options` it takes the units and the columns. A row with no
/// position is left out, with a note of its line. Throws Error.
PlantList read_plant_list(TextFile& file, const ReadOptions& options, Notes& notes);

/// What `ReadOptions::columns` may name, between commas.
std::string list_roles();

/// The same for all spellings of a species that differ only in case, spaces and underscores.
std::string species_key(std::string_view name);

/// The first few, between commas, and how many more there are.
std::string listed(const std::vector<std::string>& items, std::size_t most);

}  // namespace aspen::forest

#pragma once

#include <filesystem>
#include <optional>

namespace aspen {

/// What an AMAPmod dressing file (.drf) says of an MTG's units.
struct DressingFile {
  std::filesystem::path path;
  /// So many units of diameter make one unit of the coordinates.
  double diameters_per_length = 1;
};

DressingFile read_dressing(const std::filesystem::path& path);

/// The dressing file beside `mtg` that has its name.
std::optional<std::filesystem::path> own_dressing(const std::filesystem::path& mtg);

/// The only dressing file beside `mtg` that is named after no MTG, as when one serves a whole study.
std::optional<std::filesystem::path> shared_dressing(const std::filesystem::path& mtg);

}  // namespace aspen

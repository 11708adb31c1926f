#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "codec/species.h"
#include "codec/vec.h"

namespace aspen {

/// What a user may state about a file that does not say it. What is left out is inferred.
struct ReadOptions {
  std::optional<double> unit;           ///< Metres in one unit of the file's coordinates.
  std::optional<double> diameter_unit;  ///< Metres in one unit of its diameters or radii.
  std::optional<Up> up;
  std::optional<double> fps;
  /// Keep every vertex of a line skeleton, repeated or stray, because a point cache will move them.
  bool keep_vertices = false;
  /// Roles in a table, each with the name of its column or its number from 1.
  std::vector<std::pair<std::string, std::string>> columns;
  std::size_t tree = 0;  ///< Which of a scan's trees to read, from 1. Zero takes the first, with a note.
  std::optional<LeafShape> leaf_shape;  ///< No scan says what its tree bears.
  std::string clip;  ///< Which of a glTF file's animations to read, by name or by number from 1.
};

/// What a reader or writer inferred, mended or left out, one line each, for the user to see.
using Notes = std::vector<std::string>;

}  // namespace aspen

#pragma once

#include "formats/text/columns.h"

namespace aspen::forest {

/// A GeoJSON file's features as a table, with a column for each of their properties.
struct FeatureTable {
  TextFile text;
  /// The columns that hold the geometry.
  ColumnChoices columns;
};

/// A point is a row, and so is the middle of a line or a polygon. Throws Error.
FeatureTable read_geojson(const TextFile& file, Notes& notes);

}  // namespace aspen::forest

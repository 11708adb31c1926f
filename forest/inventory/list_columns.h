#pragma once

#include <cstdint>

#include "formats/text/columns.h"

namespace aspen::forest {

/// What a column of a plant list means. A vector's follow each other.
enum class Field : std::uint8_t {
  x,
  y,
  z,
  lon,
  lat,
  point,
  azimuth,
  distance,
  ax,
  ay,
  az,
  sx,
  sy,
  sz,
  species,
  genus,
  common,
  height,
  diameter,
  radius,
  circumference,
  status,
  condition,
  id,
  census,
  plot,
  subplot,
  count
};

/// Throws Error unless they give positions. In a `%Descr:` list nothing is guessed, since its other columns
/// are parameters.
Columns find_list_columns(Table& table, const ColumnChoices& choices, bool is_description, Notes& notes);

/// The one of diameter, radius and circumference that has a column, or else diameter.
Field thickness_field(const Columns& columns);

}  // namespace aspen::forest

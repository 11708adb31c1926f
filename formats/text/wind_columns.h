#pragma once

#include <cstdint>

#include "formats/text/columns.h"

namespace aspen {

/// What a column of an anemometer's table means.
enum class Quantity : std::uint8_t {
  u,
  v,
  w,
  speed,
  direction,
  time,
  date,
  hour,
  minute,
  second,
  millisecond,
  fault,
  count
};

/// What `WindSpan::columns` may name.
RoleNames wind_role_names();

/// Throws Error unless they give a wind, and unless it `has_rate`, a time.
Columns find_wind_columns(Table& table, const ColumnChoices& choices, bool has_rate, Notes& notes);

/// The metres a second in one unit of a column of speeds. Throws Error for a unit that is not known.
double speed_unit(const Table& table, const Heading& heading, Notes& notes);

}  // namespace aspen

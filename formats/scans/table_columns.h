#pragma once

#include <cstdint>

#include "formats/text/columns.h"

namespace aspen {

/// What a column of a plant's table means. A vector takes three in a row.
enum class Role : std::uint8_t {
  id,
  parent,
  extension,
  tree,
  radius,
  diameter,
  length,
  x,
  y,
  z,
  start_x,
  start_y,
  start_z,
  end_x,
  end_y,
  end_z,
  axis_x,
  axis_y,
  axis_z,
  count
};

constexpr Role operator+(Role role, int step) { return static_cast<Role>(static_cast<int>(role) + step); }

/// What `ReadOptions::columns` may name.
RoleNames scan_role_names();

TableShape scan_table_shape(const ColumnChoices& choices);

struct ScanColumns : Columns {
  /// Nothing names the columns, so they are TreeQSM's, and the values must bear that out.
  bool is_assumed = false;
};

/// Finds them by name, or by `choices`. Throws unless they give parents and positions.
ScanColumns find_scan_columns(Table& table, const ColumnChoices& choices, Notes& notes);

/// Throws the Error for a table whose columns cannot be told.
[[noreturn]] void fail_on_unknown_columns(const Table& table);

}  // namespace aspen

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "aspen/authoring/files.h"
#include "formats/text/table.h"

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

/// As --columns spells it.
std::string_view name_of(Role role);

/// Adds `role=column,...` to `options`. Returns false if `text` is not of that form, or has an unknown role.
bool parse_columns(std::string_view text, ReadOptions& options);

/// Whether some program or `options` gives this Heading::name to a role.
bool is_column_name(const std::string& name, const ReadOptions& options);

/// Which column plays each role.
class Columns {
 public:
  /// Finds them by name, or by `options`. A table with neither is laid out as TreeQSM's. Throws unless they
  /// give parents and positions.
  Columns(Table& table, const TextFile& file, const ReadOptions& options);

  [[nodiscard]] bool has(Role role) const { return places_[static_cast<std::size_t>(role)] >= 0; }
  /// The role must be there.
  [[nodiscard]] std::size_t operator[](Role role) const { return places_[static_cast<std::size_t>(role)]; }

  /// Nothing names the columns, so the values must bear the layout out.
  [[nodiscard]] bool assumed() const { return assumed_; }

 private:
  int& place(Role role) { return places_[static_cast<std::size_t>(role)]; }
  void take_stated(const Table& table, const TextFile& file, const ReadOptions& options);
  void take_named(const Table& table);
  void settle_positions(const Table& table, const TextFile& file);

  std::array<int, static_cast<std::size_t>(Role::count)> places_{};
  bool assumed_ = false;
};

/// Throws the Error for a table whose columns cannot be told.
[[noreturn]] void fail_on_unknown_columns(const Table& table, const TextFile& file);

}  // namespace aspen

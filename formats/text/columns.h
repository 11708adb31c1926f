#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "formats/text/table.h"

// Which column of a table plays each role, for scans, plant lists and wind alike.

namespace aspen {

/// For each role of a kind of table: its own name and then its others, the most telling first.
using RoleNames = std::span<const std::string_view>;

/// Roles, each with a column's name, its number from 1, or `none`.
using ColumnChoices = std::vector<std::pair<std::string, std::string>>;

/// The sides of each `name=value` between commas. Nothing if `text` is not of that form.
std::optional<ColumnChoices> parse_pairs(std::string_view text);

/// Moves the choices that are for one of `roles` to the end of `taken`.
void take_choices(ColumnChoices& given, RoleNames roles, ColumnChoices& taken);

/// The roles' own names, between commas.
std::string list_roles(RoleNames roles);

/// For a TableShape.
std::function<bool(const Heading&)> known_names(RoleNames roles, const ColumnChoices& choices);

/// The column of this name or number. Throws an Error, which says that `flag` asked for it, if there is none.
std::size_t column_called(const Table& table, std::string_view name, std::string_view flag);

/// A place in RoleNames, as any reader's own enumeration has it.
struct RoleIndex {
  template <typename Number>
  RoleIndex(Number role) : value(static_cast<std::size_t>(role)) {}

  std::size_t value;
};

class Columns {
 public:
  /// Places the roles that `choices` name. Throws Error.
  Columns(Table& table, RoleNames roles, const ColumnChoices& choices);

  // These give a role that is open a column that is free, and say whether the role now has one.

  /// By one of its names, or before those by the one that is `preferred`.
  bool find(RoleIndex role, std::string_view preferred = {});
  /// By one of its names with a prefix or a suffix, none of whose words is `barred`.
  bool guess(RoleIndex role, std::string_view barred = {}, bool needs_numbers = true);
  /// For `count` roles in a row, by names that all have the same prefix or suffix. The third may be absent.
  bool guess_vector(RoleIndex first, std::size_t count, std::string_view barred = {});

  void place(RoleIndex role, std::optional<std::size_t> column) { places_[role.value].column = column; }
  /// Places it as a guess, which gets a note.
  void assume(RoleIndex role, std::size_t column);

  [[nodiscard]] bool has(RoleIndex role) const { return places_[role.value].column.has_value(); }
  /// The user has given it a column, or switched it off.
  [[nodiscard]] bool is_stated(RoleIndex role) const { return places_[role.value].is_stated; }
  [[nodiscard]] bool is_given(RoleIndex role) const { return is_stated(role) && has(role); }
  [[nodiscard]] bool is_guessed(RoleIndex role) const { return places_[role.value].is_guessed; }
  [[nodiscard]] bool is_free(std::size_t column) const;
  /// Most of its first cells are numbers.
  [[nodiscard]] bool holds_numbers(std::size_t column) const;
  [[nodiscard]] std::string_view name_of(RoleIndex role) const;
  [[nodiscard]] std::optional<std::size_t> role_named(std::string_view name) const;

  // The role must have a column.
  [[nodiscard]] std::size_t operator[](RoleIndex role) const { return *places_[role.value].column; }
  [[nodiscard]] const Heading& heading(RoleIndex role) const { return table_.headings[(*this)[role]]; }
  /// The unit that its heading gives, which is empty or any text.
  [[nodiscard]] std::string unit_of(RoleIndex role) const;

  /// Of the current row. It is empty for a role without a column.
  [[nodiscard]] std::string_view cell(RoleIndex role) const;
  /// Throws if the cell has no number, and then says how to switch the column off if it `may_be_off`.
  [[nodiscard]] double number(RoleIndex role, bool may_be_off) const;

  /// Notes the guesses, and the free columns that `matter`.
  void note(Notes& notes, const std::function<bool(const Heading&)>& matters) const;

 private:
  struct Place {
    std::optional<std::size_t> column;
    bool is_stated = false, is_guessed = false;
  };

  [[nodiscard]] bool is_open(RoleIndex role) const { return !has(role) && !is_stated(role); }
  [[nodiscard]] bool may_be_guessed(std::size_t column, std::string_view barred, bool needs_numbers) const;

  Table& table_;
  RoleNames roles_;
  std::vector<Place> places_;
};

}  // namespace aspen

#pragma once

#include <span>
#include <string>
#include <string_view>

#include "forest/inventory/inventory.h"

// Which rows of an inventory are plants that stand today.

namespace aspen::forest {

/// Whether a species or a status, in words, is that of a dead stem, a stump or a vacant site. A status may
/// also have one of `more_words`.
bool names_no_plant(std::string_view text, std::string_view more_words = {});

/// Reads a column of statuses, whose codes depend on its name and on each other.
class StatusCodes {
 public:
  StatusCodes(const Heading& heading, std::span<const std::string> sample);

  [[nodiscard]] bool is_living(std::string_view cell) const;
  /// The column has several codes, and none that is known.
  [[nodiscard]] bool is_obscure() const { return is_obscure_; }

 private:
  std::string_view absent_;  ///< The codes of what is not there.
  bool is_obscure_ = false;
};

/// A number that rises with a census's number, year or date.
double census_order(std::string_view cell);

/// Leaves the living and placed stems of the last census. With `has_rounds`, a census covers a whole plot, so
/// a stem that it lacks is gone. Otherwise each stem's own last row counts. Throws Error if none is left.
void keep_standing(Inventory& inventory, bool has_rounds, Notes& notes);

}  // namespace aspen::forest

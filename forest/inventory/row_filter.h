#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "formats/text/columns.h"

namespace aspen::forest {

/// The rows of a table that --only asks for.
class RowFilter {
 public:
  /// Each of `only` is a role or a column, with a value. Throws Error if there is no such column.
  RowFilter(const Table& table, const Columns& columns, const ColumnChoices& only);

  [[nodiscard]] bool tests(std::size_t column) const { return tests_.contains(column); }

  /// Of the table's current row.
  bool passes();

  /// Throws an Error that lists the values which there are, if no row has passed.
  void finish() const;

 private:
  struct Test {
    std::set<std::string> wanted, seen;
  };

  const Table& table_;
  std::map<std::size_t, Test> tests_;  ///< By column.
  bool has_passed_ = false;
};

}  // namespace aspen::forest

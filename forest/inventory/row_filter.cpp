#include "forest/inventory/row_filter.h"

#include <fmt/format.h>

namespace aspen::forest {
namespace {

constexpr std::size_t most_values_shown = 20;

/// One spelling for `Alive` and `alive`, and for `03` and `3.0`.
std::string plain_value(std::string_view cell) {
  const std::optional<double> number = number_in(cell);
  return number && cell.size() < 15 ? fmt::format("{}", *number) : lower_case(cell);
}

}  // namespace

RowFilter::RowFilter(const Table& table, const Columns& columns, const ColumnChoices& only) : table_(table) {
  for (const auto& [name, value] : only) {
    const std::optional<std::size_t> role = columns.role_named(heading_of(name).name);
    tests_[role && columns.has(*role) ? columns[*role] : column_called(table, name, "--only")].wanted.insert(
        plain_value(value));
  }
}

bool RowFilter::passes() {
  bool all = true;
  for (auto& [column, test] : tests_) {
    const std::string value = plain_value(table_.cells[column]);
    if (test.seen.size() <= most_values_shown) test.seen.insert(value);
    all = all && test.wanted.contains(value);
  }
  has_passed_ = has_passed_ || all;
  return all;
}

void RowFilter::finish() const {
  if (has_passed_ || tests_.empty()) return;
  std::string values;
  for (const auto& [column, test] : tests_) {
    values += fmt::format("; column {} has", column + 1);
    for (const std::string& value : test.seen) values += " " + excerpt(value);
    if (test.seen.size() > most_values_shown) values += " and more";
  }
  throw Error(fmt::format("{}: no row has what --only asks for{}", table_.file.name(), values));
}

}  // namespace aspen::forest

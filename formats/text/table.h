#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/cells.h"
#include "formats/io/text_file.h"
#include "formats/text/heading.h"

namespace aspen {

/// Whether `cell` is empty or spells the lack of a value, as `NA` does.
bool is_missing(std::string_view cell);

/// The number in a cell, with a decimal point or comma. It may be infinite or NaN.
std::optional<double> number_in(std::string_view cell);

/// What a reader expects of its table.
struct TableShape {
  std::function<bool(const Heading&)> is_known;
  /// Fewer known names than this could be the words of a title.
  std::size_t enough_names = 2;
  /// In each row. Zero is for a table of words, under whose header no row of units is sought.
  std::size_t least_numbers = 2;
};

/// The rows of a text file whose cells are parted by tabs, semicolons, commas, bars or spaces, and may be
/// quoted as RFC 4180 says.
class Table {
 public:
  /// The header is the line near the top with the most known names, or else a line of words over as many
  /// cells of a row of numbers. Without one, the table starts at the first row of numbers.
  Table(TextFile& source, const TableShape& shape);
  Table(const Table&) = delete;

  TextFile& file;
  /// Empty without a header. A reader may amend them to fit the rows.
  std::vector<Heading> headings;
  /// Of the header, or else of the last line of words above the numbers. Zero if there is neither.
  std::size_t header_line = 0;
  /// Of the current row, and empty after the last. At first they are those of the first row.
  std::vector<std::string_view> cells;

  /// Moves on to the next row that is not empty, a comment or a last row of totals. The file's latest line is
  /// then its first.
  void next_row();

  /// How many cells the row has before the empty ones at its end.
  [[nodiscard]] std::size_t filled_width() const;

  /// Where spaces part the cells, lets the last column take all the words that are left in the row.
  void join_last_words();

  /// Throws unless the row has a cell for each heading and no more, since its values may have shifted.
  void check_width() const;

  /// The column of this name. Throws if there are two.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

  /// A column's cells in the first rows, but for those that are missing.
  [[nodiscard]] std::span<const std::string> sample(std::size_t column) const;

  /// Call after the last row, in place of the file's own. It notes the lines that may have been misread.
  void finish(Notes& notes) const;

  /// Throws an Error that names the header's line.
  [[noreturn]] void fail_on_header(std::string_view cause) const;

 private:
  void find_header(const TableShape& shape);
  void find_numbers(std::size_t least);
  void read_units();
  void take_sample();
  void go_to_line(std::size_t line);

  char separator_ = ',';
  Row row_;
  bool starts_quoted_ = false;
  std::vector<std::vector<std::string>> sample_;
  std::vector<std::size_t> open_quotes_, rows_in_comments_;
  std::size_t total_line_ = 0;
};

}  // namespace aspen

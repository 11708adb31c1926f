#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/text_file.h"

namespace aspen {

/// The name of a column, free of letter case and punctuation: `Start_X (mm)` is `startx` in `mm`.
struct Heading {
  std::string name, unit;
};

Heading heading_of(std::string_view cell);

/// Whether `cell` is empty or spells the lack of a value, as `NA` does.
bool is_missing(std::string_view cell);

/// The rows of a text file whose cells are parted by tabs, semicolons, commas, bars or spaces.
class Table {
 public:
  /// The header is the line near the top with the most names that `is_known`, if it has at least `enough`.
  /// If the table `has_numbers` in every row, a row of units may follow it. Without a header, the table
  /// starts at the first row of numbers.
  Table(TextFile& file, const std::function<bool(const std::string&)>& is_known, std::size_t enough,
        bool has_numbers = true);

  /// Empty without a header. A reader may amend them to fit the rows.
  std::vector<Heading> headings;
  /// Of the header, or else of the last line of words above the numbers. Zero if there is neither.
  std::size_t header_line = 0;
  /// Of the current row, and empty after the last. At first they are those of the first row.
  std::vector<std::string_view> cells;

  /// Moves on to the next row that is neither empty nor a comment.
  void next_row();

  /// How many cells the row has before the empty ones at its end.
  [[nodiscard]] std::size_t filled_width() const;

  /// Throws unless the row has a cell for each heading and no more, since its values may have shifted.
  void check_width() const;

  /// The column of this name. Throws if there are two.
  [[nodiscard]] std::optional<std::size_t> find(std::string_view name) const;

 private:
  void find_header(const std::function<bool(const std::string&)>& is_known, std::size_t enough);
  void find_numbers();
  void read_units();

  TextFile& file_;
  char separator_ = ',';
  std::string_view line_;
};

}  // namespace aspen

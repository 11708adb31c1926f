#pragma once

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace aspen {

/// One row of a table, as RFC 4180 has it. It may be moved, but a copy's cells would not be its own.
struct Row {
  /// Trimmed, and without their quotes. Empty ones are kept.
  std::vector<std::string_view> cells;
  std::size_t size = 0;         ///< Of its text, without the last line end.
  std::size_t line_breaks = 0;  ///< Within its quotes.
  /// A cell opens with a quote that nothing closes, so the quote is taken as text.
  bool has_open_quote = false;
  /// The text of cells that had doubled quotes.
  std::deque<std::string> unescaped;
};

/// The first row of `text`, which must outlive it. A space as the separator stands for any run of blanks.
Row first_row(std::string_view text, char separator);

/// The cells of one line. They are all parts of it, so doubled quotes stay doubled.
std::vector<std::string_view> split_cells(std::string_view line, char separator);

/// `text` as one cell on one line.
std::string quoted_cell(std::string_view text);

}  // namespace aspen

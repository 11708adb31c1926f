#include "formats/text/table.h"

#include <fmt/format.h>

#include <algorithm>

namespace aspen {
namespace {

using Cells = std::vector<std::string_view>;

/// Among equals the first wins, so a decimal comma is not taken for a separator.
constexpr std::string_view separators = "\t;,| ";
constexpr std::size_t most_title_lines = 100;
/// A longer line is data, and is not worth splitting five ways.
constexpr std::size_t longest_header = 1 << 16;
constexpr std::size_t most_headings = 4096;
/// TOA5 has a row of units and then a row that names each column's statistic.
constexpr int most_rows_under_header = 2;
constexpr std::size_t sampled_rows = 200, sampled_cells = 1 << 17;

std::vector<Heading> headings_of(const Cells& cells, char separator) {
  std::vector<Heading> headings;
  for (const std::string_view cell : cells) {
    Heading heading = heading_of(cell);
    if (separator == ' ' && heading.name.empty() && !heading.unit.empty() && !headings.empty()) {
      headings.back().unit = heading.unit;
    } else {
      headings.push_back(std::move(heading));
    }
  }
  while (!headings.empty() && headings.back().text.empty()) headings.pop_back();
  return headings;
}

std::size_t count_numbers(const Cells& cells) {
  return std::ranges::count_if(cells, [](std::string_view cell) { return number_in(cell).has_value(); });
}

std::size_t width_of(const Cells& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

bool fits(const Cells& cells, std::size_t columns) {
  return cells.size() >= columns && width_of(cells) <= columns;
}

bool is_blank(std::string_view line) {
  return line.find_first_not_of(" \t\f\v;,|\"") == std::string_view::npos;
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  // A row that starts with a spreadsheet's error is still a row.
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

bool is_total(const Cells& cells) {
  return !cells.empty() && cells[0].size() < 9 &&
         is_among(lower_case(cells[0]), "total totals total: sum summe mean average") &&
         count_numbers(cells) > 0;
}

/// `text` from the first row that starts after its first line.
std::string_view from_next_row(std::string_view text) {
  for (std::string_view line; !text.empty() && (is_blank(line) || is_comment(line));) {
    text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
    line = text.substr(0, text.find('\n'));
  }
  return text;
}

/// The cells of the first row after the first line of `text`, and after any rows of units.
Row row_below(std::string_view text, char separator, const TableShape& shape) {
  for (int skipped = 0;; ++skipped) {
    text = from_next_row(text);
    Row row = first_row(text, separator);
    if (skipped == most_rows_under_header || shape.least_numbers == 0 || count_numbers(row.cells) > 0)
      return row;
    text.remove_prefix(row.size);
  }
}

/// How well the names of `row` would head the row `below`. Zero for not at all.
std::size_t merit_of(const Row& row, const std::vector<Heading>& names, const Cells& below,
                     const TableShape& shape) {
  const std::size_t known = std::ranges::count_if(names, shape.is_known), numbers = count_numbers(row.cells);
  const bool heads_a_row = fits(below, names.size()) && numbers == 0;
  // Of two lines with as many known names, the one with fewer others is the header, and the other a remark on
  // it.
  const std::size_t tally = 2 * known + (known == names.size() ? 1 : 0);
  if (known >= shape.enough_names) return (heads_a_row ? 2 : 1) * 3 * most_headings + tally;
  const bool heads_numbers = shape.least_numbers > 0 && count_numbers(below) >= shape.least_numbers;
  return heads_a_row && heads_numbers && (names.size() > 1 || known > 0) ? 1 + known : 0;
}

}  // namespace

bool is_missing(std::string_view cell) {
  return cell.empty() || (cell.size() <= 4 && is_among(lower_case(cell), "na nan n/a #n/a null none -"));
}

std::optional<double> number_in(std::string_view cell) {
  if (cell.find(',') == std::string_view::npos) return parse_number(cell);
  std::string with_point(cell);
  std::ranges::replace(with_point, ',', '.');
  return parse_number(with_point);
}

Table::Table(TextFile& source, const TableShape& shape) : file(source) {
  find_header(shape);
  if (headings.empty()) {
    find_numbers(shape.least_numbers);
  } else {
    go_to_line(header_line + row_.line_breaks + 1);
    if (shape.least_numbers > 0) read_units();
    // R gives each row a quoted name, and that column no heading.
    if (starts_quoted_ && filled_width() == headings.size() + 1 && separator_ != ',')
      headings.insert(headings.begin(), Heading{});
  }
  if (!cells.empty()) take_sample();
}

void Table::find_header(const TableShape& shape) {
  std::size_t best = 0;
  for (std::string_view text = file.rest(); const auto line = file.next_line(); text = file.rest()) {
    if (file.line_number() > most_title_lines || line->size() > longest_header) break;
    // NumPy and CloudCompare write their headers as comments.
    text.remove_prefix(std::min(line->find_first_not_of("#%/ "), line->size()));
    for (const char separator : separators) {
      // Names with spaces in them fall into more known words than there are columns.
      if (separator == ' ' && header_line == file.line_number() && best > most_headings) continue;
      Row row = first_row(text.substr(0, longest_header), separator);
      if (row.cells.size() > most_headings) continue;
      std::vector<Heading> names = headings_of(row.cells, separator);
      const Row below = row_below(text.substr(row.size, 2 * longest_header), separator, shape);
      const std::size_t merit = merit_of(row, names, below.cells, shape);
      if (merit <= best) continue;
      best = merit;
      headings = std::move(names);
      header_line = file.line_number();
      separator_ = separator;
      row_ = std::move(row);
    }
  }
}

void Table::find_numbers(std::size_t least) {
  file.rewind();
  while (const auto line = file.next_line()) {
    if (is_blank(*line) || is_comment(*line)) continue;
    for (const char separator : separators) {
      const Cells found = split_cells(*line, separator);
      const std::size_t numbers = count_numbers(found);
      // Between spaces, a title can have a few numbers too.
      if (numbers < std::max<std::size_t>(least, 1) || width_of(found) < 2 ||
          (separator == ' ' && 2 * numbers <= found.size()))
        continue;
      separator_ = separator;
      return go_to_line(file.line_number());
    }
    header_line = file.line_number();
    if (header_line > most_title_lines) break;
  }
  header_line = 0;
}

void Table::go_to_line(std::size_t line) {
  file.rewind();
  while (file.line_number() + 1 < line && file.next_line()) continue;
  row_ = {};
  std::erase_if(open_quotes_, [&](std::size_t seen) { return seen >= line; });
  std::erase_if(rows_in_comments_, [&](std::size_t seen) { return seen >= line; });
  next_row();
}

void Table::read_units() {
  // A date, a point or a length has digits, of which a unit such as umol m-2 s-1 has few, and none in a row.
  const auto is_value = [](std::string_view cell) {
    const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
    return number_in(cell) || std::ranges::count_if(cell, is_digit) > 3 ||
           lower_case(cell).starts_with("point");
  };
  for (int row = 0; row < most_rows_under_header && !cells.empty() && std::ranges::none_of(cells, is_value);
       ++row) {
    for (std::size_t i = 0; row == 0 && i < std::min(cells.size(), headings.size()); ++i) {
      const bool is_bracketed = cells[i].find_first_of("([") != std::string_view::npos;
      headings[i].unit_below = is_bracketed ? heading_of(cells[i]).unit : lower_case(cells[i]);
      if (headings[i].unit.empty()) headings[i].unit = headings[i].unit_below;
    }
    next_row();
  }
}

void Table::take_sample() {
  const std::size_t first_line = file.line_number();
  for (std::size_t rows = 0, seen = 0; !cells.empty() && rows < sampled_rows && seen < sampled_cells;
       ++rows) {
    seen += cells.size();
    sample_.resize(std::max(sample_.size(), std::min(cells.size(), most_headings)));
    for (std::size_t i = 0; i < std::min(cells.size(), sample_.size()); ++i) {
      if (!is_missing(cells[i])) sample_[i].emplace_back(cells[i]);
    }
    next_row();
  }
  go_to_line(first_line);
}

std::span<const std::string> Table::sample(std::size_t column) const {
  return column < sample_.size() ? sample_[column] : std::span<const std::string>();
}

void Table::next_row() {
  for (; row_.line_breaks > 0; --row_.line_breaks) file.next_line();
  cells.clear();
  for (std::string_view text = file.rest(); const auto line = file.next_line(); text = file.rest()) {
    if (is_blank(*line)) continue;
    if (is_comment(*line)) {
      const Cells hidden = split_cells(*line, separator_);
      if (!headings.empty() && fits(hidden, headings.size()) && count_numbers(hidden) > 0)
        rows_in_comments_.push_back(file.line_number());
      continue;
    }
    row_ = first_row(text, separator_);
    if (is_total(row_.cells) && from_next_row(text.substr(row_.size)).empty()) {
      total_line_ = file.line_number();
      continue;
    }
    if (row_.has_open_quote) open_quotes_.push_back(file.line_number());
    starts_quoted_ = line->starts_with('"');
    cells = std::move(row_.cells);
    return;
  }
}

std::size_t Table::filled_width() const { return width_of(cells); }

void Table::join_last_words() {
  if (separator_ != ' ' || cells.size() <= headings.size() || parse_number(cells[headings.size() - 1]))
    return;
  std::string& name = row_.unescaped.emplace_back();
  for (const std::string_view word : std::span(cells).subspan(headings.size() - 1)) name.append(word) += ' ';
  cells.resize(headings.size());
  cells.back() = trimmed(name);
}

void Table::check_width() const {
  if (fits(cells, headings.size())) return;
  const bool too_many = filled_width() > headings.size();
  file.fail(fmt::format("the table has {} columns, and this row has {}{}", headings.size(), filled_width(),
                        row_.has_open_quote             ? "; a quote opens in it and is never closed"
                        : too_many && separator_ == ',' ? "; a value with a comma in it needs quotes"
                                                        : ""));
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < headings.size() && !name.empty(); ++i) {
    if (headings[i].name != name) continue;
    if (found) {
      fail_on_header(
          fmt::format("columns {} and {} are both named {}; rename one, or give --columns its number",
                      *found + 1, i + 1, excerpt(name)));
    }
    found = i;
  }
  return found;
}

void Table::finish(Notes& notes) const {
  file.finish(notes);
  if (!open_quotes_.empty())
    notes.push_back(file.names().of(open_quotes_) + ": a quote is never closed, so it is taken as text");
  if (total_line_ > 0) notes.push_back(file.names().of(total_line_) + ": left out as a row of totals");
  if (!rows_in_comments_.empty()) {
    notes.push_back(
        file.names().of(rows_in_comments_) +
        ": left out as a comment, though it has a cell for each column; quote its first to read it");
  }
}

void Table::fail_on_header(std::string_view cause) const {
  file.fail_at(std::max<std::size_t>(header_line, 1), cause);
}

}  // namespace aspen

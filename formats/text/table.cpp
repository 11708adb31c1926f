#include "formats/text/table.h"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text/units.h"

namespace aspen {
namespace {

using Cells = std::vector<std::string_view>;

/// Among equals the first wins, so a decimal comma is not taken for a separator.
constexpr std::string_view separators = "\t;,| ";
constexpr std::size_t most_title_lines = 100;
/// A longer line is data, and is not worth splitting five ways.
constexpr std::size_t longest_header = 1 << 16;
/// TOA5 has a row of units and then a row that names each column's statistic.
constexpr int most_rows_under_header = 2;

Cells split(std::string_view line, char separator) {
  if (separator != ' ') return split_cells(line, separator);
  Cells words = split_words(line);
  for (std::string_view& word : words) {
    if (word.size() >= 2 && word.starts_with('"') && word.ends_with('"'))
      word = word.substr(1, word.size() - 2);
  }
  return words;
}

/// NumPy and CloudCompare write their headers as comments.
std::vector<Heading> headings_of(std::string_view line, char separator) {
  std::vector<Heading> headings;
  line.remove_prefix(std::min(line.find_first_not_of("#%/ "), line.size()));
  for (const std::string_view cell : split(line, separator)) {
    Heading heading = heading_of(cell);
    if (separator == ' ' && heading.name.empty() && !heading.unit.empty() && !headings.empty()) {
      headings.back().unit = heading.unit;
    } else {
      headings.push_back(std::move(heading));
    }
  }
  while (!headings.empty() && headings.back().name.empty()) headings.pop_back();
  return headings;
}

std::size_t count_numbers(const Cells& cells) {
  return std::count_if(cells.begin(), cells.end(), [](std::string_view cell) {
    std::string with_point(cell);
    std::replace(with_point.begin(), with_point.end(), ',', '.');
    return parse_number(with_point).has_value();
  });
}

bool is_blank_or_comment(std::string_view line) {
  if (line.find_first_not_of(" \t;,|\"") == std::string_view::npos) return true;
  line = trimmed(line);
  // A row that starts with a spreadsheet's error is still a row.
  for (const std::string_view error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"}) {
    if (line.starts_with(error)) return false;
  }
  return line.starts_with('#') || line.starts_with('%') || line.starts_with("//");
}

}  // namespace

Heading heading_of(std::string_view cell) {
  const std::string text = lower_case(trimmed(cell));
  Heading heading;
  std::size_t end = text.find_first_of("([");
  if (end != std::string::npos) {
    heading.unit = trimmed(std::string_view(text).substr(end + 1, text.find_first_of(")]", end) - end - 1));
  } else if (const std::size_t last = text.find_last_of("_ ./");
             last != std::string::npos && parse_unit(text.substr(last + 1))) {
    heading.unit = text.substr(last + 1);
    end = last;
  }
  for (const char letter : text.substr(0, end)) {
    const bool ascii = static_cast<unsigned char>(letter) < 0x80;
    if (!ascii || (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9'))
      heading.name += letter;
  }
  return heading;
}

bool is_missing(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lower_case(cell);
  return word.empty() || word == "na" || word == "nan" || word == "n/a" || word == "#n/a" || word == "null" ||
         word == "none" || word == "-";
}

Table::Table(TextFile& file, const std::function<bool(const std::string&)>& is_known, std::size_t enough,
             bool has_numbers)
    : file_(file) {
  find_header(is_known, enough);
  file_.rewind();
  if (headings.empty()) {
    find_numbers();
    return;
  }
  while (file_.line_number() < header_line) file_.next_line();
  next_row();
  if (has_numbers) read_units();
  // R gives each row a quoted name, and that column no heading.
  if (line_.starts_with('"') && filled_width() == headings.size() + 1 && separator_ != ',') {
    headings.insert(headings.begin(), Heading{});
  }
}

void Table::find_header(const std::function<bool(const std::string&)>& is_known, std::size_t enough) {
  std::size_t best = enough - 1;
  while (const auto line = file_.next_line()) {
    if (file_.line_number() > most_title_lines || line->size() > longest_header) break;
    for (const char separator : separators) {
      std::vector<Heading> found = headings_of(*line, separator);
      const std::size_t known = std::count_if(found.begin(), found.end(),
                                              [&](const Heading& heading) { return is_known(heading.name); });
      // Names with spaces in them fall into more known words than there are columns.
      const bool parted_already = separator == ' ' && header_line == file_.line_number();
      if (known <= best || parted_already) continue;
      best = known;
      headings = std::move(found);
      header_line = file_.line_number();
      separator_ = separator;
    }
  }
}

void Table::find_numbers() {
  while (const auto line = file_.next_line()) {
    if (is_blank_or_comment(*line)) continue;
    for (const char separator : separators) {
      cells = split(*line, separator);
      separator_ = separator;
      const std::size_t numbers = count_numbers(cells);
      if (numbers >= 4 && 2 * numbers > filled_width()) return;
    }
    header_line = file_.line_number();
    if (header_line > most_title_lines) break;
  }
  cells.clear();
  header_line = 0;
}

void Table::read_units() {
  for (int row = 0; row < most_rows_under_header && !cells.empty() && count_numbers(cells) == 0; ++row) {
    for (std::size_t i = 0; row == 0 && i < std::min(cells.size(), headings.size()); ++i) {
      const std::string bracketed = heading_of(cells[i]).unit;
      if (headings[i].unit.empty()) headings[i].unit = bracketed.empty() ? lower_case(cells[i]) : bracketed;
    }
    next_row();
  }
}

void Table::next_row() {
  cells.clear();
  while (const auto line = file_.next_line()) {
    if (is_blank_or_comment(*line)) continue;
    line_ = *line;
    cells = split(line_, separator_);
    return;
  }
}

std::size_t Table::filled_width() const {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

void Table::check_width() const {
  if (cells.size() >= headings.size() && filled_width() <= headings.size()) return;
  const bool too_many = filled_width() > headings.size();
  file_.fail(fmt::format("the table has {} columns, and this row has {}{}", headings.size(), filled_width(),
                         too_many && separator_ == ',' ? "; a value with a comma in it needs quotes" : ""));
}

std::optional<std::size_t> Table::find(std::string_view name) const {
  std::optional<std::size_t> found;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    if (headings[i].name != name) continue;
    if (found) {
      file_.fail_at(header_line, fmt::format("columns {} and {} are both named {}; rename one", *found + 1,
                                             i + 1, excerpt(name)));
    }
    found = i;
  }
  return found;
}

}  // namespace aspen

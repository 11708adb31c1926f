#include "tools/link_test/trace.h"

#include <fmt/format.h>

#include <utility>

#include "aspen/authoring/error.h"
#include "formats/io/cells.h"

namespace aspen::links {
namespace {

using Cells = std::vector<std::string_view>;

/// What a line of Mahimahi's lets pass.
constexpr double packet_bits = 8 * 1500;

/// Where a table has its numbers, and in what units. Without a heading they come in this order.
struct Columns {
  static constexpr std::size_t absent = SIZE_MAX;

  std::size_t time = 0, rate = 1, round_trip = 2, loss = 3;
  double seconds = 1, bits = 1000;
  bool are_named = false;
};

/// A spreadsheet's #N/A is no comment.
std::string_view without_comment(std::string_view line) {
  const std::size_t mark = line.find('#');
  const bool is_cell = mark != std::string_view::npos && mark + 1 < line.size() && line[mark + 1] >= 'A' &&
                       line[mark + 1] <= 'Z';
  return trimmed(is_cell ? line : line.substr(0, mark));
}

Cells cells_of(std::string_view line) {
  for (const char separator : {';', '\t'}) {
    if (line.find(separator) != std::string_view::npos) return split_cells(line, separator);
  }
  // A comma within numbers that stand apart is a decimal comma.
  Cells words = split_words(line);
  const auto is_number = [](std::string_view word) {
    return word.find_first_not_of("0123456789.,eE+-") == std::string_view::npos && !word.starts_with(',') &&
           !word.ends_with(',');
  };
  const bool stand_apart = words.size() > 1 && std::all_of(words.begin(), words.end(), is_number);
  return stand_apart || line.find(',') == std::string_view::npos ? words : split_cells(line, ',');
}

/// Empty unless it names a time and a rate.
std::optional<Columns> read_heading(const Cells& cells) {
  Columns columns{Columns::absent, Columns::absent, Columns::absent, Columns::absent};
  for (std::size_t i = cells.size(); i-- > 0;) {
    const std::string name = lower_case(cells[i]);
    const auto has = [&](auto... words) { return ((name.find(words) != std::string::npos) || ...); };
    if (has("loss", "lost")) {
      columns.loss = i;
    } else if (has("rtt", "round")) {
      columns.round_trip = i;
    } else if (has("bit", "bps", "rate", "bandwidth")) {
      columns.rate = i;
      columns.bits = has("mbit", "mbps") ? 1e6 : has("kbit", "kbps") || !has("bit/s", "bps") ? 1e3 : 1;
    } else if (has("time", "sec") || name == "t" || name == "s" || name == "ms") {
      columns.time = i;
      columns.seconds = has("milli") || name.ends_with("ms") || name.ends_with("ms)") ? 1e-3 : 1;
    }
  }
  columns.are_named = true;
  return columns.time != Columns::absent && columns.rate != Columns::absent ? std::optional(columns)
                                                                            : std::nullopt;
}

double number_within(TextFile& file, std::string_view cell, std::string_view what, double most) {
  const double number = file.number(cell, what);
  if (number < 0 || number > most)
    file.fail(fmt::format("{} is {}, but must be from 0 to {:g}", what, excerpt(cell), most));
  return number;
}

Trace::Interval read_row(TextFile& file, const Cells& cells, const Columns& columns, Conditions conditions) {
  if (!columns.are_named && cells.size() == 1)
    return {std::round(number_within(file, cells[0], "the millisecond", 1e9)) / 1000, conditions};
  if (!columns.are_named && cells.size() > 4)
    file.fail("a row has more than four numbers; name the columns seconds, kbit/s, rtt and loss");
  if (std::max(columns.time, columns.rate) >= cells.size()) file.fail("the row lacks its time or its rate");
  const double start = columns.seconds * number_within(file, cells[columns.time], "the time", 1e13);
  conditions.rate = columns.bits * number_within(file, cells[columns.rate], "the rate", 1e11 / columns.bits);
  if (columns.round_trip < cells.size())
    conditions.round_trip = number_within(file, cells[columns.round_trip], "the round trip", 1e4) / 1000;
  if (columns.loss < cells.size())
    conditions.loss = number_within(file, cells[columns.loss], "the loss", 100) / 100;
  return {start, conditions};
}

/// Spreads each packet over the time since the one before. `moments` has an interval for each, at its own
/// time.
Trace spread(const std::vector<Trace::Interval>& moments) {
  Trace trace{{}, 0};
  double bits = 0;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    auto [time, conditions] = moments[i];
    bits += packet_bits;
    if (time == 0 || (i + 1 < moments.size() && moments[i + 1].start == time)) continue;
    conditions.rate = std::exchange(bits, 0) / (time - trace.period);
    trace.intervals.push_back({std::exchange(trace.period, time), conditions});
  }
  return trace;
}

}  // namespace

Trace read_trace(TextFile& file, const Conditions& usual, Notes& notes) {
  std::vector<Trace::Interval> rows;
  Columns columns;
  std::size_t width = 0;
  bool has_text = false;
  while (const std::optional<std::string_view> line = file.next_line()) {
    Cells cells = cells_of(without_comment(*line));
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty()) continue;
    if (rows.empty()) {
      const auto starts_as_number = [](std::string_view cell) {
        return cell.find_first_of("0123456789.") == 0;
      };
      if (std::none_of(cells.begin(), cells.end(), starts_as_number)) {
        if (!columns.are_named) columns = read_heading(cells).value_or(columns);
        has_text = true;
        continue;
      }
      width = cells.size();
      if (has_text && !columns.are_named && width > 1)
        file.fail("the heading names no time and rate; call the columns seconds, kbit/s, rtt and loss");
    }
    if (cells.size() != width)
      file.fail(fmt::format("this row has {} cells, but the first has {}", cells.size(), width));
    if (rows.size() == most_intervals)
      file.fail(fmt::format("a trace may have at most {} rows", most_intervals));
    const Trace::Interval row = read_row(file, cells, columns, usual);
    if (!rows.empty() && row.start < rows.back().start) file.fail("the time goes back; sort the rows by it");
    rows.push_back(row);
  }
  file.finish(notes);
  if (rows.empty() || (width == 1 && rows.back().start == 0))
    throw Error(file.name() +
                ": it holds no trace; give rows of seconds and kbit/s, or Mahimahi's milliseconds");
  if (width == 1) return spread(rows);
  const double first = rows.front().start;
  for (Trace::Interval& row : rows) row.start -= first;
  return {std::move(rows)};
}

}  // namespace aspen::links

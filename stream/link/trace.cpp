#include "stream/link/trace.h"

#include <fmt/core.h>

#include <utility>

#include "codec/error.h"

namespace aspen::links {
namespace {

using Cells = std::vector<std::string_view>;

/// What a line of Mahimahi's lets pass.
constexpr double packet_bits = 8 * 1500;

Cells cells_of(std::string_view line) {
  // A comma among semicolons, or within words that stand apart, is a decimal comma.
  if (line.find(';') != std::string_view::npos) return split_cells(line, ';');
  Cells words = split_words(line);
  const auto is_cut = [](std::string_view word) { return word.starts_with(',') || word.ends_with(','); };
  if (words.size() > 1 && words[0].front() != '"' && std::none_of(words.begin(), words.end(), is_cut))
    return words;
  return split_cells(line, line.find('\t') != std::string_view::npos ? '\t' : ',');
}

double number_within(TextFile& file, std::string_view cell, std::string_view what, double most) {
  const double number = file.number(cell, what);
  if (number < 0 || number > most)
    file.fail(fmt::format("{} is {}, but must be from 0 to {:g}", what, excerpt(cell), most));
  return number;
}

Trace::Stretch read_row(TextFile& file, const Cells& cells, Conditions conditions) {
  const double start = number_within(file, cells[0], "the time", 1e12);
  conditions.rate = 1000 * number_within(file, cells[1], "the rate", 1e8);
  if (cells.size() > 2) conditions.round_trip = number_within(file, cells[2], "the round trip", 1e4) / 1000;
  if (cells.size() > 3) conditions.loss = number_within(file, cells[3], "the loss", 100) / 100;
  return {start, conditions};
}

/// Spreads each packet over the time since the one before. `moments` has a stretch for each, at its own time.
Trace spread(const std::vector<Trace::Stretch>& moments) {
  Trace trace{{}, 0};
  double bits = 0;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    auto [time, conditions] = moments[i];
    bits += packet_bits;
    if (time == 0 || (i + 1 < moments.size() && moments[i + 1].start == time)) continue;
    conditions.rate = std::exchange(bits, 0) / (time - trace.period);
    trace.stretches.push_back({std::exchange(trace.period, time), conditions});
  }
  return trace;
}

}  // namespace

Trace read_trace(TextFile& file, const Conditions& usual, Notes& notes) {
  std::vector<Trace::Stretch> rows;
  std::size_t columns = 0;
  bool has_heading = false;
  while (const std::optional<std::string_view> whole = file.next_line()) {
    const std::string_view line = trimmed(whole->substr(0, whole->find('#')));
    if (line.empty()) continue;
    Cells cells = cells_of(line);
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    if (cells.empty()) continue;
    const bool has_digit =
        !cells[0].empty() && cells[0].find_first_of("0123456789") != std::string_view::npos;
    if (rows.empty() && !has_digit && !std::exchange(has_heading, true)) continue;
    if (rows.empty()) columns = cells.size();
    if (columns > 4)
      file.fail("a row has at most four numbers: seconds, kbit/s, round trip in ms and loss in %");
    if (cells.size() != columns)
      file.fail(fmt::format("this row has {} numbers, but the first has {}", cells.size(), columns));
    if (rows.size() == most_stretches)
      file.fail(fmt::format("a trace may have at most {} rows", most_stretches));
    const Trace::Stretch row =
        columns > 1
            ? read_row(file, cells, usual)
            : Trace::Stretch{std::round(number_within(file, cells[0], "the millisecond", 1e9)) / 1000, usual};
    if (!rows.empty() && row.start < rows.back().start) file.fail("the time goes back; sort the rows by it");
    rows.push_back(row);
  }
  file.finish(notes);
  if (rows.empty() || (columns == 1 && rows.back().start == 0))
    throw Error(file.name() +
                ": it holds no trace; give rows of seconds and kbit/s, or Mahimahi's milliseconds");
  if (columns == 1) return spread(rows);
  const double first = rows.front().start;
  for (Trace::Stretch& row : rows) row.start -= first;
  return {std::move(rows)};
}

}  // namespace aspen::links

#include "formats/text/timestamps.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace aspen {
namespace {

constexpr double minute = 60, hour = 3600, day = 86400;
constexpr std::string_view numerals = "0123456789";
constexpr std::size_t no_place = std::string_view::npos;

constexpr std::array<std::pair<std::string_view, double>, 7> time_units{{
    {"ms msec millis milliseconds millisecond", 1e-3},
    {"us µs usec micros microseconds", 1e-6},
    {"ns nsec nanos nanoseconds", 1e-9},
    {"s sec secs second seconds", 1},
    {"min mins minute minutes", minute},
    {"h hr hrs hour hours", hour},
    {"d day days doy jd datenum", day},
}};

/// A time of day as it is written, and all that stands around it.
struct Clock {
  std::vector<double> fields;
  bool has_fraction = false;
  std::string half;  ///< am, pm or empty.
  double zone = 0;   ///< In seconds east.
  std::string date;
};

std::size_t digits_at(std::string_view text, std::size_t at) {
  return at >= text.size() ? 0 : std::min(text.find_first_not_of(numerals, at), text.size()) - at;
}

/// Gives colons to 20240301120000, 20240301T120000, 12.00.00 and 12h00, and leaves other text as it is.
std::string with_colons(std::string text) {
  if (text.empty()) return text;
  const std::size_t run = digits_at(text, 0);
  const bool is_dated =
      (text.starts_with("19") || text.starts_with("20")) && run >= 8 && text.substr(4, 2) <= "12";
  if (is_dated && (run == 12 || run == 14 || run == 17)) text.insert(8, 1, ' ');
  const std::size_t colon = text.find(':');
  // A colon that follows a sign is the zone's.
  if (colon != no_place &&
      !(colon >= 9 && (text[colon - 3] == '+' || text[colon - 3] == '-') && digits_at(text, colon - 7) >= 4))
    return text;
  const std::size_t start = text.find_last_of(" t_", text.find_last_of(numerals)) + 1,
                    size = digits_at(text, start);
  if (start > 0 && (size == 4 || size == 6 || size == 9)) {
    if (size == 9) text.insert(start + 6, 1, '.');
    if (size > 4) text.insert(start + 4, 1, ':');
    return text.insert(start + 2, 1, ':');
  }
  const std::size_t mark = start + size;
  if (size == 0 || size > 2 || digits_at(text, mark + 1) != 2) return text;
  const bool has_seconds =
      digits_at(text, mark + 4) == 2 && (text[mark + 3] == text[mark] || text[mark + 3] == 'm');
  const bool is_clock = text[mark] == 'h' || (text[mark] == '.' && (has_seconds || start > 0)) ||
                        (text[mark] == '-' && has_seconds && start > 0);
  if (is_clock) text[mark] = ':';
  if (is_clock && has_seconds) text[mark + 3] = ':';
  return text;
}

std::optional<Clock> parse_clock(std::string_view given) {
  const std::string text = with_colons(lower_case(given.substr(0, 100)));
  std::size_t colon = text.find(':');
  if (colon == no_place || colon == 0) return std::nullopt;
  // In 01/Mar/2024:12:00:00 the first colon follows the year.
  if (colon >= 4 && digits_at(text, colon - 4) == 4 && text.find(':', colon + 1) != no_place)
    colon = text.find(':', colon + 1);
  const std::size_t begin = text.find_last_not_of(numerals, colon - 1) + 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789:.,", colon), text.size());
  std::string digits = text.substr(begin, end - begin);
  std::ranges::replace(digits, ',', '.');
  Clock clock{.has_fraction = digits.find('.') != no_place};
  for (const std::string_view part : split_cells(digits, ':')) {
    const std::optional<double> number = parse_number(part);
    if (!number || clock.fields.size() > 3 || (clock.fields.size() == 3 && clock.has_fraction))
      return std::nullopt;
    if (clock.fields.size() < 3) {
      clock.fields.push_back(*number);
    } else {
      // A fourth field counts milliseconds, or the parts that its digits say.
      clock.fields.back() += *number / std::pow(10, std::max<std::size_t>(part.size(), 3));
    }
  }
  if (clock.fields.size() < 2 || clock.fields[1] >= 60 || clock.fields.back() >= 61) return std::nullopt;
  std::string rest = text.substr(end);
  std::erase_if(rest, [](char letter) { return letter == '.' || letter == ' ' || letter == ':'; });
  if (rest.starts_with("am") || rest.starts_with("pm")) {
    clock.half = rest.substr(0, 2);
    rest.erase(0, 2);
  }
  const std::size_t sign = rest.find_first_of("+-"),
                    zone_digits = sign == no_place ? 0 : digits_at(rest, sign + 1);
  if ((zone_digits == 2 || zone_digits == 4) && digits_at(rest, 0) == 0) {
    const auto part = [&](std::size_t at) {
      return parse_number(rest.substr(std::min(at, sign + 1 + zone_digits), 2)).value_or(0);
    };
    clock.zone = (rest[sign] == '-' ? -1 : 1) *
                 (hour * part(sign + 1) + (zone_digits == 4 ? minute * part(sign + 3) : 0));
    rest.erase(sign, zone_digits + 1);
  }
  // Without the letters, a zone's name may change while the day does not.
  for (const char letter : text.substr(0, begin) + rest) {
    if (numerals.find(letter) != no_place) clock.date += letter;
  }
  return clock;
}

}  // namespace

Timestamps::Timestamps(const Heading& heading, std::span<const std::string> sample) {
  const std::optional<Clock> first = sample.empty() ? std::nullopt : parse_clock(sample[0]);
  if (!first) {
    settle_numbers(heading, sample);
    return;
  }
  if (first->fields.size() > 2 || !first->date.empty() || !first->half.empty()) return;
  const std::string said = lower_case(heading.text) + heading.unit;
  if (said.find("h:m") != no_place) return;
  // Spreadsheets show a time with tenths as 59:59.9.
  const auto is_no_hour = [](const std::string& cell) {
    const std::optional<Clock> clock = parse_clock(cell);
    return clock && (clock->has_fraction || clock->fields[0] > 24);
  };
  starts_with_minutes_ = said.find("m:s") != no_place || std::ranges::any_of(sample, is_no_hour);
  if (starts_with_minutes_ || first->fields[0] != 0 || first->fields[1] > 1 ||
      heading.has_word("timestamp datetime utc local"))
    return;
  starts_with_minutes_ = true;
  assumption_ =
      "its times start at 00:00, so they are taken as minutes and seconds; a heading of 'time (hh:mm)' says "
      "otherwise";
}

void Timestamps::settle_numbers(const Heading& heading, std::span<const std::string> sample) {
  const auto says = [&](std::string_view words) {
    return is_among(heading.unit, words) || is_among(heading.unit_below, words) || heading.has_word(words);
  };
  clock_digits_ = says("hhmmss") ? 6 : says("hhmm") ? 4 : 0;
  for (const auto& [names, seconds] : time_units) {
    if (!says(names)) continue;
    unit_ = seconds;
    return;
  }
  if (sample.size() < 2 || clock_digits_ > 0) return;
  const double first = number_in(sample[0]).value_or(0);
  const double step =
      std::abs(number_in(sample.back()).value_or(0) - first) / static_cast<double>(sample.size() - 1);
  // Unix time has passed 10^9 seconds. Spreadsheets count days from 1900, and MATLAB from the year 0.
  const bool is_serial = (first > 3e4 && first < 7e4) || (first > 7.2e5 && first < 7.6e5);
  unit_ = first > 1e17                 ? 1e-9
          : first > 1e14               ? 1e-6
          : first > 1e11               ? 1e-3
          : is_serial && step < 0.0009 ? day
                                       : 1;
  if (unit_ != 1)
    assumption_ = fmt::format("its times are taken to count {}", unit_ == day    ? "days"
                                                                 : unit_ == 1e-3 ? "milliseconds"
                                                                 : unit_ == 1e-6 ? "microseconds"
                                                                                 : "nanoseconds");
}

double Timestamps::continued(double time, double period, std::string date) {
  if (before_ && (date.empty() || date != date_)) {
    const double step = time - *before_;
    passed_ += step > period / 2 ? -period : step < -period / 2 || date != date_ ? period : 0;
  }
  before_ = time;
  date_ = std::move(date);
  return passed_ + time;
}

double Timestamps::seconds(std::string_view text, std::string_view date, TextFile& file) {
  const std::optional<Clock> clock = parse_clock(text);
  if (!clock) {
    if (!number_in(text))
      file.fail(fmt::format("{} is not a time; --wind-rate spaces the rows evenly instead", excerpt(text)));
    const double number = file.number(text, "the time");
    if (std::abs(number * unit_) > 1e13) file.fail(fmt::format("{} is too large for a time", excerpt(text)));
    if (clock_digits_ == 0) return number * unit_;
    const double packed = clock_digits_ == 4 ? 100 * number : number;
    return continued(hour * std::floor(packed / 1e4) + minute * std::fmod(std::floor(packed / 100), 100) +
                         std::fmod(packed, 100),
                     day, std::string(date));
  }
  const std::vector<double>& fields = clock->fields;
  if (fields[0] > 1e9) file.fail(fmt::format("{} is too large for a time", excerpt(text)));
  if (fields.size() == 2 && starts_with_minutes_ && date.empty())
    return continued(minute * fields[0] + fields[1], hour, {});
  double time = hour * fields[0] + minute * fields[1] + (fields.size() > 2 ? fields[2] : 0);
  if (!clock->half.empty()) time = std::fmod(time, day / 2) + (clock->half == "pm" ? day / 2 : 0);
  return continued(time, day, clock->date + std::string(date)) - clock->zone;
}

}  // namespace aspen

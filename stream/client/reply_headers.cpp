#include "stream/client/reply_headers.h"

#include <algorithm>

namespace aspen {
namespace {

std::optional<std::uint64_t> number_at(std::string_view text, std::size_t first) {
  constexpr std::size_t most_digits = 18;
  std::uint64_t number = 0;
  std::size_t digits = 0;
  for (std::size_t i = first; i < text.size() && text[i] >= '0' && text[i] <= '9' && digits <= most_digits;
       ++i, ++digits)
    number = 10 * number + (text[i] - '0');
  return digits > 0 && digits <= most_digits ? std::optional(number) : std::nullopt;
}

/// The seconds since some start, of a date such as `Sun, 06 Nov 1994 08:49:37 GMT`.
std::optional<double> seconds_of_date(std::string_view text) {
  constexpr std::size_t size = 29;
  if (text.size() != size) return std::nullopt;
  // In a year that starts with March, the leap day comes last.
  const std::size_t name = std::string_view("MarAprMayJunJulAugSepOctNovDecJanFeb").find({&text[8], 3});
  const std::uint64_t stated = number_at(text, 12).value_or(0);
  if (name == std::string_view::npos || stated == 0 || stated > 9999) return std::nullopt;
  const std::uint64_t month = name / 3, year = stated - (month >= 10 ? 1 : 0);
  const std::uint64_t days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5;
  const auto field = [&](std::size_t at) { return static_cast<double>(number_at(text, at).value_or(0)); };
  return ((static_cast<double>(days) + field(5)) * 24 + field(17)) * 3600 + field(20) * 60 + field(23);
}

}  // namespace

ContentRange parse_content_range(std::string_view header) {
  const auto after = [&](char mark) {
    return number_at(header, std::min(header.find(mark), header.size()) + 1);
  };
  return {after(' '), after('-'), after('/')};
}

double seconds_to_wait(const ReplyHead& head) {
  if (const std::optional<std::uint64_t> seconds = number_at(head.retry_after, 0))
    return static_cast<double>(*seconds);
  const std::optional<double> then = seconds_of_date(head.retry_after), now = seconds_of_date(head.date);
  return then && now ? std::max(*then - *now, 0.0) : 0;
}

}  // namespace aspen

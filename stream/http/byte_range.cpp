#include "stream/http/byte_range.h"

#include <algorithm>
#include <charconv>

#include "formats/io/text_file.h"

namespace aspen {
namespace {

/// A number too large to hold is still a sound way to say "to the end".
std::optional<std::uint64_t> position(std::string_view digits) {
  if (digits.empty() || digits.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  std::uint64_t value = UINT64_MAX;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

}  // namespace

std::optional<ByteRange> parse_range(std::string_view header, std::uint64_t size) {
  constexpr std::string_view unit = "bytes=";
  const std::size_t dash = header.find('-');
  if (lower_case(header.substr(0, unit.size())) != unit || dash == std::string_view::npos)
    return std::nullopt;
  const std::string_view before = header.substr(unit.size(), dash - unit.size()),
                         after = header.substr(dash + 1);
  const auto first = position(before), last = position(after);
  if (before.empty() && last) return ByteRange{size - std::min(*last, size), std::min(*last, size)};
  if (!first || (!after.empty() && (!last || *last < *first))) return std::nullopt;
  if (*first >= size) return ByteRange{size, 0};
  return ByteRange{*first, std::min(last.value_or(size), size - 1) - *first + 1};
}

}  // namespace aspen

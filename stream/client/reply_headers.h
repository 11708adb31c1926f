#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "aspen/fetch.h"

// What a reply's headers say. Safe on any text.

namespace aspen {

/// Of `bytes first-last/size`. Any may be absent.
struct ContentRange {
  std::optional<std::uint64_t> first, last, size;
};

ContentRange parse_content_range(std::string_view header);

/// The seconds that Retry-After asks for, or zero.
double seconds_to_wait(const ReplyHead& head);

}  // namespace aspen

#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "aspen/fetch.h"

namespace aspen {

/// What an HTTP Range header asks of `size` bytes. An empty range means that it lies past the end.
/// Gives nothing for a header that is to be ignored, as RFC 9110 allows: a malformed one, or several ranges.
std::optional<ByteRange> parse_range(std::string_view header, std::uint64_t size);

}  // namespace aspen

#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "aspen/types.h"

namespace aspen {

/// Turns each `%20` and its like into the byte that it names. Any other `%` stays.
std::string percent_decoded(std::string_view text);

/// What a `data:` URI of any media type holds. Nothing unless that is in base64.
std::optional<Bytes> data_of(std::string_view uri);

}  // namespace aspen

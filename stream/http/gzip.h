#pragma once

#include <string>
#include <string_view>

namespace aspen {

/// Whether an HTTP Accept-Encoding header names gzip, with a weight above zero.
bool accepts_gzip(std::string_view header);

/// `text` is under 4 GB.
std::string gzipped(std::string_view text);

}  // namespace aspen

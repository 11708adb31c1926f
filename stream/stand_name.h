#pragma once

#include <string_view>

namespace aspen {

/// A folder that holds a file of this name is a stand of plants, and the file is its manifest.
inline constexpr std::string_view manifest_name = "aspen.stand";

}  // namespace aspen

#pragma once

#include <map>
#include <string_view>

namespace aspen {

/// The text of each recipe that was in samples/ at build time, by file name.
std::map<std::string_view, std::string_view> sample_recipes();

}  // namespace aspen

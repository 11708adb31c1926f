#pragma once

#include <map>
#include <string_view>

namespace aspen {

/// The text of samples/species.csv at build time, under its name.
std::map<std::string_view, std::string_view> species_table();

}  // namespace aspen

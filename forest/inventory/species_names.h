#pragma once

#include <map>
#include <string>
#include <string_view>

namespace aspen {

/// The text of samples/species_names.csv at build time, under its name.
std::map<std::string_view, std::string_view> species_name_table();

}  // namespace aspen

namespace aspen::forest {

/// The same for all spellings of a species that differ only in case, spaces and underscores.
std::string species_key(std::string_view name);

/// The species or the genus that a common name or a code stands for, or nothing. A number is a code only if
/// it `is_fia`, from the United States' forest inventory.
std::string latin_name(std::string_view name, bool is_fia);

}  // namespace aspen::forest

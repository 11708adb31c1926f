#pragma once

#include <string>
#include <string_view>
#include <vector>

// Pieces of HTML. Whatever they take is HTML already, so a user's text goes through `escaped` first.

namespace aspen::comparison {

std::string escaped(std::string_view text);

/// `<tag class="classes">content</tag>`.
std::string element(std::string_view tag, std::string_view content, std::string_view classes = {});

/// With commas between the thousands.
std::string grouped(std::size_t number);

/// The first row and the first column are headings.
std::string table(const std::vector<std::vector<std::string>>& rows);

/// `graphic` under a caption.
std::string figure(std::string_view caption, std::string_view graphic);

}  // namespace aspen::comparison

#pragma once

#include <string>
#include <string_view>
#include <vector>

// Pieces of HTML. Whatever they take is HTML already, so a user's text goes through `escaped` first.

namespace aspen::charts {

std::string escaped(std::string_view text);

/// `<tag class="classes">content</tag>`.
std::string element(std::string_view tag, std::string_view content, std::string_view classes = {});

/// With commas between the thousands.
std::string grouped(std::size_t number);

/// The first row and the first column are headings.
std::string table(const std::vector<std::vector<std::string>>& rows);

/// `graphic` under a caption.
std::string figure(std::string_view caption, std::string_view graphic);

std::string section(std::string_view title, std::string_view lead, std::string_view body);

/// A whole report, with its style sheet inside.
std::string page(std::string_view kind, std::string_view subject, std::string_view facts,
                 std::string_view body);

}  // namespace aspen::charts

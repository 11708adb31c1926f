#pragma once

#include <map>
#include <string_view>

namespace aspen {

/// The report's style sheet, by its file's name. The build defines this.
std::map<std::string_view, std::string_view> report_files();

}  // namespace aspen

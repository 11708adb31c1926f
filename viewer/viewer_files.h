#pragma once

#include <map>
#include <string_view>

namespace aspen {

/// The content of the viewer's page, script, style and WebAssembly module, by file name.
std::map<std::string_view, std::string_view> viewer_files();

}  // namespace aspen

#pragma once

#include <filesystem>
#include <string>

#include "formats/io/text_file.h"

namespace aspen {

/// The text of a table, from a text file or from a workbook's `sheet`. Throws Error.
TextFile open_table(const std::filesystem::path& path, const std::string& sheet, Notes& notes);

}  // namespace aspen

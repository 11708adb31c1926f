#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "formats/io/text_file.h"

namespace aspen {

/// One sheet of an .xlsx file as a table of text, with a line for each of its rows. Dates are written as
/// ISO 8601 has them. `sheet` is a name or a number from 1, or empty for the largest. Throws Error.
TextFile read_workbook(const std::string& name, std::string_view bytes, const std::string& sheet,
                       Notes& notes);

/// The parts of a workbook's archive, by their paths.
struct WorkbookParts {
  std::function<std::optional<std::size_t>(const std::string&)> size;
  std::function<std::string(const std::string&)> read;
};

/// The same, once the archive is open.
TextFile read_workbook(const std::string& name, const WorkbookParts& parts, const std::string& sheet,
                       Notes& notes);

}  // namespace aspen

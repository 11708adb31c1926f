#include "formats/text/table_file.h"

#include "formats/io/foreign_files.h"
#include "formats/io/input_file.h"
#include "formats/text/workbook.h"

namespace aspen {

TextFile open_table(const std::filesystem::path& path, const std::string& sheet, Notes& notes) {
  InputFile file(path);
  std::string bytes = read_all(file);
  refuse_impostor(file.name(), bytes);
  // A text table is read whatever it is called.
  if (bytes.find('\0') != std::string::npos || bytes.starts_with('<')) refuse_foreign_format(path);
  if (bytes.starts_with("PK\3\4")) return read_workbook(file.name(), bytes, sheet, notes);
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw Error(file.name() +
                ": it is an old workbook, or has a password; save it as .xlsx with none, or as CSV");
  return {file.name(), std::move(bytes)};
}

}  // namespace aspen

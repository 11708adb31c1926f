#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"

namespace aspen {

/// A text file as people really save it, given line by line as UTF-8. It takes byte-order marks, UTF-16,
/// UTF-32, legacy code pages and any line ends, and turns typographic spaces and minus signs into plain ones.
class TextFile {
 public:
  explicit TextFile(const std::filesystem::path& path);
  /// A file that is already in memory. `name` is for messages.
  TextFile(std::string name, std::string bytes);

  /// The next line without its end, or nothing after the last. It lives as long as the file.
  std::optional<std::string_view> next_line();

  /// Goes back to before the first line.
  void rewind() { position_ = line_number_ = 0; }

  [[nodiscard]] const std::string& name() const { return name_; }
  /// Of the latest line, from 1.
  [[nodiscard]] std::size_t line_number() const { return line_number_; }
  /// The latest line is the last and has no line end, as when a file was cut off.
  [[nodiscard]] bool ends_abruptly() const { return position_ > text_.size(); }

  /// The finite number that `word` spells, with a decimal point or comma. `what` names it in an error.
  double number(std::string_view word, std::string_view what);

  /// Call after the last line. Throws if the file's commas could be separators of thousands, and notes a
  /// missing last line end.
  void finish(Notes& notes) const;

  /// Throws an Error that names the file and the latest line.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_number_, cause); }
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const;

 private:
  std::string name_, text_;
  std::size_t position_ = 0, line_number_ = 0;
  std::size_t first_point_line_ = 0, first_comma_line_ = 0;
  bool comma_is_decimal_ = false;
};

class InputFile;

/// The rest of a text file's bytes, as they are. Throws Error beyond 2 GiB.
std::string read_all(InputFile& file);

/// What TextFile makes of a file's bytes: UTF-8 with plain line ends. `name` is for messages.
std::string plain_text(std::string bytes, const std::string& name);

std::string_view trimmed(std::string_view text);

bool is_utf8(std::string bytes);

/// Lowers ASCII letters only.
std::string lower_case(std::string_view text);

/// The runs of `line` between spaces and tabs.
std::vector<std::string_view> split_words(std::string_view line);

/// The cells of a spreadsheet row, trimmed and without their quotes. Empty ones are kept.
std::vector<std::string_view> split_cells(std::string_view line, char separator);

/// `text` in quotes, short and printable enough for a message.
std::string excerpt(std::string_view text);

/// The number that the whole of `word` spells, with a decimal point. It may be infinite or NaN.
std::optional<double> parse_number(std::string_view word);

}  // namespace aspen

#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/files.h"

namespace aspen {

/// How messages name a file's lines. A table that was made from another format has rows or features instead.
struct LineNames {
  std::string file;
  std::string noun = "line";
  std::size_t skipped = 0;  ///< Lines at the top that the original does not have.

  /// `oak.csv, line 4`.
  [[nodiscard]] std::string of(std::size_t line) const { return of(std::vector{line}); }
  /// `oak.csv, lines 4, 7`, and beyond twenty how many more.
  [[nodiscard]] std::string of(const std::vector<std::size_t>& lines) const;
};

/// A text file as people really save it, given line by line as UTF-8. It takes byte-order marks, UTF-16,
/// UTF-32, legacy code pages and any line ends, and turns typographic spaces and minus signs into plain ones.
class TextFile {
 public:
  explicit TextFile(const std::filesystem::path& path);
  /// A file that is already in memory. `name` is for messages.
  TextFile(std::string name, std::string bytes);
  TextFile(LineNames names, std::string bytes);

  /// The next line without its end, or nothing after the last. It lives as long as the file.
  std::optional<std::string_view> next_line();

  /// All that follows the latest line.
  [[nodiscard]] std::string_view rest() const;

  /// Goes back to before the first line.
  void rewind() { position_ = line_number_ = 0; }

  [[nodiscard]] const std::string& name() const { return names_.file; }
  [[nodiscard]] const LineNames& names() const { return names_; }
  /// Of the latest line, from 1.
  [[nodiscard]] std::size_t line_number() const { return line_number_; }
  /// The latest line is the last and has no line end, as when a file was cut off.
  [[nodiscard]] bool ends_abruptly() const { return position_ > text_.size(); }

  /// The finite number that `word` spells, with a decimal point or comma. `what` names it in an error,
  /// which ends with `remedy`.
  double number(std::string_view word, std::string_view what, std::string_view remedy = {});

  /// Call after the last line. Throws if the file's commas could be separators of thousands, and notes a
  /// missing last line end.
  void finish(Notes& notes) const;

  /// Throws an Error that names the file and the latest line.
  [[noreturn]] void fail(std::string_view cause) const { fail_at(line_number_, cause); }
  [[noreturn]] void fail_at(std::size_t line, std::string_view cause) const;

 private:
  LineNames names_;
  std::string text_;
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

/// Whether `word` is one of `words`, which have single spaces between them.
bool is_among(std::string_view word, std::string_view words);

/// The first few, between commas, and how many more there are.
std::string listed(const std::vector<std::string>& items, std::size_t most);

/// `text` in quotes, short and printable enough for a message.
std::string excerpt(std::string_view text);

/// The number that the whole of `word` spells, with a decimal point. It may be infinite or NaN.
std::optional<double> parse_number(std::string_view word);

}  // namespace aspen

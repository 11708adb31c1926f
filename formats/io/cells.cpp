#include "formats/io/cells.h"

#include <algorithm>

#include "formats/io/text_file.h"

namespace aspen {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

class CellScanner {
 public:
  CellScanner(std::string_view text, char separator) : text_(text), separator_(separator) {}

  Row scan(bool unescapes) {
    Row row;
    for (std::size_t first = 0;; first = row.size + 1) {
      first = after_blanks(first);
      if (separator_ == ' ' && ends_row(first)) {
        row.size = first;
        return row;
      }
      const bool opens = first < text_.size() && text_[first] == '"';
      const std::size_t closing = opens ? closing_quote(first) : nowhere;
      if (closing != nowhere && (ends_cell(closing + 1) || ends_cell(after_blanks(closing + 1)))) {
        const std::string_view inner = text_.substr(first + 1, closing - first - 1);
        row.line_breaks += std::ranges::count(inner, '\n');
        const bool has_quotes = unescapes && inner.find('"') != nowhere;
        row.cells.push_back(trimmed(has_quotes ? row.unescaped.emplace_back(undoubled(inner)) : inner));
        row.size = cell_end(closing);
      } else {
        // Outside the RFC, as in `"old" oak`, quotes are part of the text.
        const bool closes = closing != nowhere && text_.substr(first, closing - first).find('\n') == nowhere;
        row.has_open_quote = row.has_open_quote || (opens && !closes);
        row.size = cell_end(closes ? closing : first);
        row.cells.push_back(trimmed(text_.substr(first, row.size - first)));
      }
      if (ends_row(row.size)) return row;
    }
  }

 private:
  [[nodiscard]] bool ends_row(std::size_t at) const { return at >= text_.size() || text_[at] == '\n'; }

  [[nodiscard]] bool ends_cell(std::size_t at) const {
    return ends_row(at) || text_[at] == separator_ || (separator_ == ' ' && text_[at] == '\t');
  }

  [[nodiscard]] std::size_t cell_end(std::size_t at) const {
    while (!ends_cell(at)) ++at;
    return at;
  }

  [[nodiscard]] std::size_t after_blanks(std::size_t at) const {
    while (at < text_.size() && (text_[at] == ' ' || (text_[at] == '\t' && separator_ != '\t'))) ++at;
    return at;
  }

  [[nodiscard]] std::size_t closing_quote(std::size_t opening) const {
    std::size_t at = text_.find('"', opening + 1);
    while (at != nowhere && text_.substr(at).starts_with("\"\"")) at = text_.find('"', at + 2);
    return at;
  }

  static std::string undoubled(std::string_view inner) {
    std::string text;
    for (std::size_t i = 0; i < inner.size(); i += inner[i] == '"' ? 2 : 1) text += inner[i];
    return text;
  }

  std::string_view text_;
  char separator_;
};

}  // namespace

Row first_row(std::string_view text, char separator) { return CellScanner(text, separator).scan(true); }

std::vector<std::string_view> split_cells(std::string_view line, char separator) {
  return CellScanner(line, separator).scan(false).cells;
}

std::string quoted_cell(std::string_view text) {
  std::string cell = "\"";
  for (const char letter : text) {
    cell += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    if (letter == '"') cell += letter;
  }
  return cell + '"';
}

}  // namespace aspen

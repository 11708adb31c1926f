#include "formats/io/text_file.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>

#include "aspen/authoring/error.h"
#include "formats/io/input_file.h"

namespace aspen {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_text = std::size_t{2} << 30;
constexpr std::string_view blanks = " \t\f\v";

std::optional<std::string> to_utf8(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text;
  std::array<char, 1 << 16> block{};
  char* in = bytes.data();
  bool sound = true;
  for (std::size_t left = bytes.size(); left > 0 && sound;) {
    char* out = block.data();
    std::size_t room = block.size();
    sound = iconv(converter, &in, &left, &out, &room) != static_cast<std::size_t>(-1) || errno == E2BIG;
    text.append(block.data(), out);
  }
  iconv_close(converter);
  return sound ? std::optional(std::move(text)) : std::nullopt;
}

/// Null where the bytes show no sign of a wide encoding. Without a mark, the zeros of ASCII betray one.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0 ? 1 : 0;
  if (zeros[1] > start.size() / 4 && zeros[1] > 8 * zeros[0]) return "UTF-16LE";
  if (zeros[0] > start.size() / 4 && zeros[0] > 8 * zeros[1]) return "UTF-16BE";
  return nullptr;
}

std::string decode(std::string bytes, const std::string& name) {
  if (const char* encoding = wide_encoding(bytes)) {
    if (auto text = to_utf8(bytes, encoding)) return std::move(*text);
    throw Error(fmt::format("{}: its {} text is damaged or cut off; save it again", name, encoding));
  }
  if (bytes.starts_with("\uFEFF")) bytes.erase(0, 3);  // What follows may still be in a code page.
  // Keywords and numbers are ASCII in every code page, so a wrong guess can only garble comments and names.
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto text = to_utf8(bytes, encoding)) return std::move(*text);
  }
  return bytes;
}

std::string plain(std::string_view text) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 10> replacements{{
      {"\r\r\n", "\n"},
      {"\r\n", "\n"},
      {"\r", "\n"},
      {"\x1A", ""},    // The end-of-file mark of DOS.
      {"\uFEFF", ""},  // A byte-order mark, also where files were joined.
      {"\u200B", ""},
      {"\u00A0", " "},
      {"\u202F", " "},
      {"\u2212", "-"},
      {"\u2013", "-"},
  }};
  std::string result;
  result.reserve(text.size());
  while (!text.empty()) {
    std::pair from_to{text.substr(0, 1), text.substr(0, 1)};
    if (text[0] < ' ' || text[0] > '~') {
      const auto found = std::find_if(replacements.begin(), replacements.end(),
                                      [&](const auto& pair) { return text.starts_with(pair.first); });
      if (found != replacements.end()) from_to = *found;
    }
    result += from_to.second;
    text.remove_prefix(from_to.first.size());
  }
  return result;
}

/// As in 1,234 or -12,500, but not 0,125 or 1,25.
bool may_group_thousands(std::string_view word) {
  if (word.starts_with('-') || word.starts_with('+')) word.remove_prefix(1);
  const std::size_t comma = word.find(',');
  return comma >= 1 && comma <= 3 && word.size() == comma + 4 && word[0] != '0';
}

}  // namespace

std::string read_all(InputFile& file) {
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = file.read(std::as_writable_bytes(std::span(block)))) {
    bytes.append(block.data(), count);
    if (bytes.size() > largest_text) throw Error(file.name() + ": a text file may hold 2 GiB at most");
  }
  return bytes;
}

std::string plain_text(std::string bytes, const std::string& name) {
  std::string text = plain(decode(std::move(bytes), name));
  if (text.find_first_not_of(" \t\n") == std::string::npos) throw Error(name + ": the file is empty");
  if (text.find('\0') != std::string::npos) {
    throw Error(name + ": it holds binary data, and its extension names a text format");
  }
  return text;
}

std::string LineNames::of(const std::vector<std::size_t>& lines) const {
  constexpr std::size_t most_shown = 20;
  if (lines.empty() || lines[0] <= skipped) return file;
  std::vector<std::string> numbers(lines.size());
  for (std::size_t i = 0; i < std::min(lines.size(), most_shown); ++i)
    numbers[i] = std::to_string(lines[i] - skipped);
  return fmt::format("{}, {}{} {}", file, noun, lines.size() > 1 ? "s" : "", listed(numbers, most_shown));
}

TextFile::TextFile(const std::filesystem::path& path) {
  InputFile file(path);
  names_.file = file.name();
  text_ = plain_text(read_all(file), name());
}

TextFile::TextFile(std::string name, std::string bytes)
    : TextFile(LineNames{std::move(name)}, std::move(bytes)) {}

TextFile::TextFile(LineNames names, std::string bytes)
    : names_(std::move(names)), text_(plain_text(std::move(bytes), names_.file)) {}

std::string_view TextFile::rest() const {
  return std::string_view(text_).substr(std::min(position_, text_.size()));
}

std::optional<std::string_view> TextFile::next_line() {
  if (position_ >= text_.size()) return std::nullopt;
  const std::size_t end = std::min(text_.find('\n', position_), text_.size());
  const std::string_view line = std::string_view(text_).substr(position_, end - position_);
  position_ = end + 1;
  ++line_number_;
  return line;
}

double TextFile::number(std::string_view word, std::string_view what, std::string_view remedy) {
  std::optional<double> value;
  if (const std::size_t comma = word.find(','); comma != std::string_view::npos) {
    std::string with_point(word);
    with_point[comma] = '.';
    value = parse_number(with_point);
    if (first_comma_line_ == 0) first_comma_line_ = line_number_;
    comma_is_decimal_ = comma_is_decimal_ || !may_group_thousands(word);
  } else {
    value = parse_number(word);
    if (first_point_line_ == 0 && word.find('.') != std::string_view::npos) first_point_line_ = line_number_;
  }
  if (!value) fail(fmt::format("{} is {}, which is not a number{}", what, excerpt(word), remedy));
  if (!std::isfinite(*value)) {
    fail(fmt::format("{} is {}; it must be finite", what, std::isnan(*value) ? "NaN" : "infinite"));
  }
  return *value;
}

void TextFile::finish(Notes& notes) const {
  if (first_comma_line_ != 0 && first_point_line_ != 0) {
    fail_at(first_comma_line_, fmt::format("a number here has a comma, and one on {} {} has a point; write "
                                           "them all with a decimal point and no other separator",
                                           names_.noun, first_point_line_ - names_.skipped));
  }
  if (first_comma_line_ != 0 && !comma_is_decimal_) {
    fail_at(first_comma_line_,
            "a comma here may mark decimals or thousands; write numbers with a decimal point and no other "
            "separator");
  }
  if (ends_abruptly())
    notes.push_back(name() + ": the last line has no line end, so the file may be cut off");
}

void TextFile::fail_at(std::size_t line, std::string_view cause) const {
  const bool cut = line == line_number_ && ends_abruptly() && line > 1;
  throw Error(fmt::format("{}: {}{}", names_.of(line), cause,
                          cut ? " (the file ends within this line, so it seems to be cut off)" : ""));
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::vector<std::string_view> split_words(std::string_view line) {
  std::vector<std::string_view> words;
  for (std::size_t first = line.find_first_not_of(blanks); first != std::string_view::npos;) {
    const std::size_t end = line.find_first_of(blanks, first);
    words.push_back(line.substr(first, end - first));
    first = line.find_first_not_of(blanks, end);
  }
  return words;
}

bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t at = 0; !word.empty() && (at = words.find(word, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' '))
      return word.find(' ') == std::string_view::npos;
  }
  return false;
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  std::string list;
  for (std::size_t i = 0; i < std::min(most, items.size()); ++i)
    list.append(i > 0 ? ", " : "").append(items[i]);
  return items.size() > most ? fmt::format("{} and {} more", list, items.size() - most) : list;
}

bool is_utf8(std::string bytes) {
  // iconv still takes the long forms that Unicode has given up.
  return to_utf8(bytes, "UTF-8") &&
         std::ranges::none_of(bytes, [](unsigned char byte) { return byte >= 0xF4; });
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 40);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;  // Do not split a character.
  std::string shown(text.substr(0, size));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, size < text.size() ? "..." : "");
}

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = fast_float::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size()) return std::nullopt;
  return value;
}

}  // namespace aspen

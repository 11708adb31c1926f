#include "formats/text/heading.h"

#include <algorithm>

#include "formats/io/text_file.h"
#include "formats/text/units.h"

namespace aspen {
namespace {

enum class Glyph : std::uint8_t { mark, digit, small, capital };

Glyph glyph_of(char letter) {
  if (letter >= '0' && letter <= '9') return Glyph::digit;
  if (letter >= 'A' && letter <= 'Z') return Glyph::capital;
  const bool is_small = (letter >= 'a' && letter <= 'z') || static_cast<unsigned char>(letter) >= 0x80;
  return is_small ? Glyph::small : Glyph::mark;
}

/// Whether some of the words in a row spell `known`.
bool spell(const std::vector<std::string>& words, std::string_view known) {
  for (std::size_t first = 0; first < words.size(); ++first) {
    std::string_view rest = known;
    for (std::size_t i = first; i < words.size() && rest.starts_with(words[i]); ++i)
      rest.remove_prefix(words[i].size());
    if (rest.empty()) return true;
  }
  return false;
}

}  // namespace

std::vector<std::string> words_in(std::string_view text) {
  std::vector<std::string> words;
  Glyph before = Glyph::mark;
  for (std::size_t i = 0; i < text.size(); before = glyph_of(text[i++])) {
    const Glyph now = glyph_of(text[i]);
    if (now == Glyph::mark) continue;
    // A run of capitals ends before the one that starts a word, as in DBHClass, but not before a unit.
    const bool starts_word =
        now == Glyph::capital && i + 3 < text.size() &&
        std::ranges::all_of(text.substr(i + 1, 3), [](char c) { return glyph_of(c) == Glyph::small; });
    if (starts_word || (now != before && !(before == Glyph::capital && now == Glyph::small)))
      words.emplace_back();
    words.back() += now == Glyph::capital ? static_cast<char>(text[i] - 'A' + 'a') : text[i];
  }
  return words;
}

Heading heading_of(std::string_view cell) {
  Heading heading{.text = std::string(trimmed(cell)), .words = words_in(cell)};
  const std::string text = lower_case(heading.text);
  std::size_t end = text.find_first_of("([");
  if (end != std::string::npos) {
    heading.unit = trimmed(std::string_view(text).substr(end + 1, text.find_first_of(")]", end) - end - 1));
  } else if (const std::size_t last = text.find_last_of("_ ./\n");
             last != std::string::npos && parse_unit(text.substr(last + 1))) {
    heading.unit = text.substr(last + 1);
    end = last;
  }
  for (const char letter : text.substr(0, end)) {
    if (glyph_of(letter) != Glyph::mark) heading.name += letter;
  }
  return heading;
}

bool Heading::has_word(std::string_view any) const {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, any); });
}

bool Heading::extends(std::string_view known) const {
  if (known.size() == 1) {
    // One letter means too many things to be trusted beside just any word.
    return std::ranges::count(words, known) == 1 && std::ranges::all_of(words, [&](const std::string& word) {
             return word == known || glyph_of(word[0]) == Glyph::digit || parse_unit(word) ||
                    is_among(word, "tot total tree stem trunk mean avg smp wind sonic");
           });
  }
  // A short name is the start or the end of too many other words.
  const bool is_distinct = known.size() >= 5 || is_among(known, "dbh bhd diam wspd wdir");
  return spell(words, known) || (is_distinct && (name.starts_with(known) || name.ends_with(known)));
}

}  // namespace aspen

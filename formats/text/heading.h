#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace aspen {

/// The name of a column, free of letter case and punctuation: `Start_X (mm)` is `startx` in `mm`.
struct Heading {
  std::string name, unit;
  std::string text;  ///< As it is written.
  /// All of it in lower case, parted at punctuation, capitals and digits: `WindDir_D1` is wind, dir, d and 1.
  std::vector<std::string> words;
  std::string unit_below;  ///< From a row of units under the header.

  /// Whether one of its words is among these.
  [[nodiscard]] bool has_word(std::string_view any) const;
  /// Whether it is `known` with a prefix or a suffix, as `tree_dbh` and `DBH2019` are `dbh`.
  [[nodiscard]] bool extends(std::string_view known) const;
};

Heading heading_of(std::string_view cell);

/// The words of any text, as a Heading has them.
std::vector<std::string> words_in(std::string_view text);

}  // namespace aspen

#include "forest/inventory/species_names.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <vector>

#include "formats/text/table.h"

namespace aspen::forest {
namespace {

struct Glossary {
  std::set<std::string> genera;
  std::map<std::string, std::string> codes;
  std::vector<std::pair<std::string, std::string>> common_names;
  std::vector<std::tuple<double, double, std::string>> fia_ranges;
};

/// With a space on both sides of each word.
std::string spaced(std::string_view text) {
  std::string result = " ";
  for (const std::string& word : words_in(lower_case(text))) result.append(word) += ' ';
  return result;
}

void add_row(Glossary& glossary, const std::vector<std::string_view>& cells) {
  const std::string genus(cells[0]), stem = lower_case(genus);
  glossary.genera.insert(stem);
  // USDA PLANTS takes five letters for a genus, and others four.
  for (const std::size_t size : {4, 5}) glossary.codes.try_emplace(stem.substr(0, size), genus);
  for (const std::string_view name : split_cells(cells[1], '|'))
    glossary.common_names.emplace_back(spaced(name), genus);
  for (const std::string_view epithet : split_words(cells[2])) {
    for (const auto& [first, second] : {std::pair(2, 2), {3, 2}, {3, 3}, {4, 2}, {4, 3}, {4, 4}})
      glossary.codes.try_emplace(stem.substr(0, first).append(epithet.substr(0, second)),
                                 genus + " " + std::string(epithet));
  }
  for (const std::string_view code : split_words(cells[3])) {
    const std::vector<std::string_view> ends = split_cells(code, '-');
    if (const auto first = parse_number(ends[0])) {
      glossary.fia_ranges.emplace_back(*first, parse_number(ends.back()).value_or(0), genus);
    } else {
      glossary.codes.try_emplace(lower_case(code), genus);
    }
  }
}

const Glossary& built_in_glossary() {
  static const Glossary built = [] {
    const auto [name, text] = *species_name_table().begin();
    TextFile file{std::string(name), std::string(text)};
    Glossary glossary;
    for (Table table(file, {[](const Heading& heading) {
                              return is_among(heading.name, "genus names epithets codes");
                            },
                            4, 0});
         !table.cells.empty(); table.next_row()) {
      table.check_width();
      add_row(glossary, table.cells);
    }
    return glossary;
  }();
  return built;
}

/// The noun comes last, as in willow oak, and the longest name that ends there counts, as in mountain ash.
std::string by_common_name(std::string_view name) {
  const std::string text = spaced(name);
  std::pair<std::size_t, std::size_t> best;
  std::string genus;
  for (const auto& [common, own] : built_in_glossary().common_names) {
    // A longer one may end a compound, as Buche does Rotbuche, or be in the plural.
    const std::string word = common.substr(common.size() > 6 ? 1 : 0);
    for (const std::string& form : {word, word.substr(0, word.size() - 1) + "s "}) {
      const std::size_t at = text.rfind(form);
      if (at == std::string::npos || std::pair(at + form.size(), common.size()) <= best) continue;
      best = {at + form.size(), common.size()};
      genus = own;
    }
  }
  return genus;
}

}  // namespace

std::string species_key(std::string_view name) {
  std::string plain = lower_case(name), key;
  std::ranges::replace_if(
      plain, [](unsigned char letter) { return letter == '_' || letter < ' '; }, ' ');
  for (const std::string_view word : split_words(plain)) key.append(key.empty() ? "" : " ").append(word);
  return key;
}

std::string latin_name(std::string_view name, bool is_fia) {
  const Glossary& glossary = built_in_glossary();
  name = name.substr(0, 200);
  if (const std::optional<double> number = parse_number(name)) {
    for (const auto& [first, last, genus] : glossary.fia_ranges) {
      if (is_fia && *number >= first && *number <= last) return genus;
    }
    return {};
  }
  std::vector<std::string> words = words_in(lower_case(name));
  // A Latin name may follow a sign for a hybrid, or a common name.
  for (const std::string& word : words) {
    if (glossary.genera.contains(word)) return static_cast<char>(word[0] - 'a' + 'A') + word.substr(1);
  }
  // Cities write `Oak, willow` and `Maple - Norway`.
  for (const std::string_view part :
       {name.substr(0, std::min(name.find_first_of(",(:'"), name.find(" - "))), name}) {
    if (std::string genus = by_common_name(part); !genus.empty()) return genus;
  }
  // USDA PLANTS numbers the codes that would be the same, as in ACSA3.
  std::erase_if(words, [](const std::string& word) { return word[0] <= '9' && word[0] >= '0'; });
  std::string code;
  for (const std::string& word : words) code += word;
  if (const auto found = glossary.codes.find(code); found != glossary.codes.end()) return found->second;
  // A code such as quersp has four letters of its genus.
  const auto stem = glossary.codes.find(code.substr(0, 4));
  const bool is_genus = code.size() == 6 && code.ends_with("sp") && stem != glossary.codes.end();
  return is_genus ? stem->second : "";
}

}  // namespace aspen::forest

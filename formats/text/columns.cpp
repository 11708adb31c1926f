#include "formats/text/columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/text/units.h"

namespace aspen {
namespace {

/// Beside a known name, these make a column say something about a quantity, and not give it.
constexpr std::string_view qualifiers =
    "err error errors sd std stdev stddev sigma var variance cov rmse min max minimum maximum flag flags qc "
    "qa qf quality class cls range category cat method source unit units accuracy precision diff change "
    "ratio";
constexpr std::size_t most_named_columns = 8;

std::string_view own_name(std::string_view names) { return names.substr(0, names.find(' ')); }

/// From 0, for text that gives a column by its number from 1.
std::optional<std::size_t> column_number(std::string_view text) {
  const double number = parse_number(text).value_or(0);
  if (!(number >= 1 && number <= 1e6) || number != std::floor(number)) return std::nullopt;
  return static_cast<std::size_t>(number) - 1;
}

/// The words of a heading such as dbh_2019 without its year, and the year.
std::pair<std::string, double> series_of(const Heading& heading) {
  std::pair<std::string, double> series;
  for (const std::string& word : heading.words) {
    const double number = parse_number(word).value_or(0);
    if (number >= 1900 && number <= 2200) {
      series.second = number;
    } else {
      series.first += word;
    }
  }
  return series;
}

}  // namespace

std::optional<ColumnChoices> parse_pairs(std::string_view text) {
  ColumnChoices pairs;
  for (const std::string_view pair : split_cells(text, ',')) {
    const std::size_t equals = pair.find('=');
    if (equals == 0 || equals == std::string_view::npos) return std::nullopt;
    pairs.emplace_back(trimmed(pair.substr(0, equals)), split_cells(pair.substr(equals + 1), '\n')[0]);
  }
  return pairs;
}

void take_choices(ColumnChoices& given, RoleNames roles, ColumnChoices& taken) {
  std::erase_if(given, [&](const auto& choice) {
    const std::string role = heading_of(choice.first).name;
    const auto found = std::ranges::find(roles, role, own_name);
    if (found != roles.end()) taken.emplace_back(role, choice.second);
    return found != roles.end();
  });
}

std::string list_roles(RoleNames roles) {
  std::string list;
  for (const std::string_view names : roles) list.append(list.empty() ? "" : ", ").append(own_name(names));
  return list;
}

std::function<bool(const Heading&)> known_names(RoleNames roles, const ColumnChoices& choices) {
  std::vector<std::string> names;
  for (const std::string_view all : roles) {
    for (const std::string_view name : split_words(all)) names.emplace_back(name);
  }
  for (const auto& [role, column] : choices) {
    if (!column_number(column) && !heading_of(column).name.empty()) names.push_back(heading_of(column).name);
  }
  return [names](const Heading& heading) {
    // A longer text is a sentence of a title.
    constexpr std::size_t most_words = 6;
    const bool may_extend =
        heading.words.size() <= most_words && heading.text.find_first_of(",;|\t") == std::string::npos;
    return !heading.name.empty() && !number_in(heading.text) &&
           std::ranges::any_of(names, [&](const std::string& name) {
             return heading.name == name || (may_extend && heading.extends(name));
           });
  };
}

std::size_t column_called(const Table& table, std::string_view name, std::string_view flag) {
  if (const auto number = column_number(name); number && *number < table.headings.size()) return *number;
  // The whole heading tells `dbh (cm)` from `dbh (in)`.
  const auto is_written_so = [&](const Heading& heading) { return heading.text == name; };
  if (std::ranges::count_if(table.headings, is_written_so) == 1)
    return std::ranges::find_if(table.headings, is_written_so) - table.headings.begin();
  if (const auto found = table.find(heading_of(name).name)) return *found;
  std::vector<std::string> all;
  for (const Heading& heading : table.headings) {
    if (!heading.text.empty()) all.push_back(excerpt(heading.text));
  }
  table.fail_on_header(
      fmt::format("{} names the column {}, and the table has no such column; it has {}", flag, excerpt(name),
                  all.empty() ? fmt::format("{}, with no names", table.headings.size()) : listed(all, 30)));
}

Columns::Columns(Table& table, RoleNames roles, const ColumnChoices& choices)
    : table_(table), roles_(roles), places_(roles.size()) {
  if (table.headings.empty() && !choices.empty()) table.headings.resize(table.cells.size());
  for (const auto& [name, column] : choices) {
    const std::optional<std::size_t> role = role_named(name);
    if (!role) {
      table.fail_on_header(fmt::format("--columns gives the role {}, and this table's roles are {}",
                                       excerpt(name), list_roles(roles)));
    }
    const bool is_off = column.empty() || (is_among(lower_case(column), "none off - 0") &&
                                           !table.find(heading_of(column).name));
    places_[*role] = {is_off ? std::nullopt : std::optional(column_called(table, column, "--columns")), true};
  }
}

std::string_view Columns::name_of(RoleIndex role) const { return own_name(roles_[role.value]); }

std::optional<std::size_t> Columns::role_named(std::string_view name) const {
  const auto found = std::ranges::find(roles_, name, own_name);
  return found == roles_.end() ? std::nullopt : std::optional<std::size_t>(found - roles_.begin());
}

bool Columns::is_free(std::size_t column) const {
  return std::ranges::none_of(places_, [&](const Place& place) { return place.column == column; });
}

bool Columns::holds_numbers(std::size_t column) const {
  const std::span<const std::string> sample = table_.sample(column);
  const auto is_number = [](const std::string& cell) { return number_in(cell) || parse_length(cell); };
  return 2 * std::ranges::count_if(sample, is_number) > std::ssize(sample);
}

bool Columns::find(RoleIndex role, std::string_view preferred) {
  const std::string names = fmt::format("{} {}", preferred, roles_[role.value]);
  for (const std::string_view name : split_words(names)) {
    if (!is_open(role)) break;
    if (const auto found = table_.find(name); found && is_free(*found)) place(role, found);
  }
  return has(role);
}

void Columns::assume(RoleIndex role, std::size_t column) { places_[role.value] = {column, false, true}; }

bool Columns::may_be_guessed(std::size_t column, std::string_view barred, bool needs_numbers) const {
  const Heading& heading = table_.headings[column];
  if (!is_free(column) || heading.has_word(qualifiers) || heading.has_word(barred)) return false;
  // A heading may be written as one word, as `crowndiameter` is.
  const auto is_inside = [&](std::string_view word) {
    return word.size() >= 5 && heading.name.find(word) != std::string::npos;
  };
  return std::ranges::none_of(split_words(barred), is_inside) &&
         std::ranges::none_of(split_words(qualifiers), is_inside) &&
         (needs_numbers ? holds_numbers(column) : !table_.sample(column).empty());
}

bool Columns::guess(RoleIndex role, std::string_view barred, bool needs_numbers) {
  for (const std::string_view name : split_words(roles_[role.value])) {
    if (!is_open(role)) break;
    for (std::size_t column = 0; column < table_.headings.size(); ++column) {
      const Heading& other = table_.headings[column];
      if (!other.extends(name) || !may_be_guessed(column, barred, needs_numbers)) continue;
      // Of the same measurement in several years, the latest counts.
      const auto [stem, year] = series_of(other);
      if (!has(role) || (stem == series_of(heading(role)).first && year > series_of(heading(role)).second))
        assume(role, column);
    }
  }
  return has(role);
}

bool Columns::guess_vector(RoleIndex first, std::size_t count, std::string_view barred) {
  if (!is_open(first) || !is_open(first.value + 1)) return has(first) && has(first.value + 1);
  // For each role, the columns that could play it, by what they have before and after its name.
  using Affixes = std::pair<std::string_view, std::string_view>;
  std::vector<std::map<Affixes, std::size_t>> fitting(count);
  for (std::size_t column = 0; column < table_.headings.size(); ++column) {
    const std::string_view whole = table_.headings[column].name;
    for (std::size_t i = 0; i < count; ++i) {
      for (const std::string_view name : split_words(roles_[first.value + i])) {
        // Two letters end too many words, as ex does node_x.
        if (name.size() == 2 && !table_.headings[column].has_word(name)) continue;
        for (const std::size_t at : {whole.find(name), whole.rfind(name)}) {
          if (at != std::string_view::npos && may_be_guessed(column, barred, true))
            fitting[i].try_emplace({whole.substr(0, at), whole.substr(at + name.size())}, column);
        }
      }
    }
  }
  std::optional<Affixes> best;
  for (const auto& [affixes, column] : fitting[0]) {
    const auto second = fitting[1].find(affixes);
    if (second != fitting[1].end() && second->second != column && (!best || column < fitting[0][*best]))
      best = affixes;
  }
  for (std::size_t i = 0; best && i < count; ++i) {
    if (fitting[i].contains(*best) && is_open(first.value + i)) assume(first.value + i, fitting[i][*best]);
  }
  return best.has_value();
}

std::string Columns::unit_of(RoleIndex role) const {
  if (!has(role)) return {};
  const Heading& own = heading(role);
  if (parse_unit(own.unit_below) && !parse_unit(own.unit)) return own.unit_below;
  if (!is_guessed(role) || own.text.find_first_of("([") != std::string::npos)
    return is_missing(own.unit) ? "" : own.unit;
  for (std::size_t i = own.words.size(); i-- > 1;) {
    // In `dbh_1.3_m` the length is where it was measured, and in `height in 2019` there is none.
    const bool is_place = own.words[i - 1].size() <= 3 && parse_number(own.words[i - 1]);
    if (parse_unit(own.words[i]) && !is_place &&
        (own.words[i] != "in" || own.text.find(" in ") == std::string::npos))
      return own.words[i];
  }
  for (const std::string_view name : split_words(roles_[role.value])) {
    if (own.name.starts_with(name) && parse_unit(own.name.substr(name.size())))
      return own.name.substr(name.size());
  }
  return is_missing(own.unit_below) ? "" : own.unit_below;
}

std::string_view Columns::cell(RoleIndex role) const {
  return has(role) ? table_.cells[(*this)[role]] : std::string_view();
}

double Columns::number(RoleIndex role, bool may_be_off) const {
  const bool is_sound = !may_be_off || number_in(cell(role));
  return table_.file.number(
      cell(role), name_of(role),
      is_sound ? "" : fmt::format("; --columns {}=none switches that column off", name_of(role)));
}

void Columns::note(Notes& notes, const std::function<bool(const Heading&)>& matters) const {
  std::vector<std::string> guesses, passed;
  std::string switched_off;
  for (std::size_t role = 0; role < places_.size(); ++role) {
    if (has(role) && is_guessed(role))
      guesses.push_back(fmt::format("{} as {}", excerpt(heading(role).text), name_of(role)));
    if (is_stated(role) && !has(role)) switched_off.append(roles_[role]) += ' ';
  }
  for (std::size_t column = 0; column < table_.headings.size(); ++column) {
    const Heading& other = table_.headings[column];
    if (is_free(column) && !is_among(other.name, switched_off) && !table_.sample(column).empty() &&
        matters(other))
      passed.push_back(excerpt(other.text));
  }
  const std::string& file = table_.file.name();
  if (!guesses.empty())
    notes.push_back(fmt::format("{}: taking {}; --columns overrides", file, listed(guesses, guesses.size())));
  if (!passed.empty()) {
    notes.push_back(fmt::format("{}: passed over {}; --columns can give {} a role", file,
                                listed(passed, most_named_columns), passed.size() == 1 ? "it" : "them"));
  }
}

}  // namespace aspen

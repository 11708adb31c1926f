#include "formats/scans/mtg_entities.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <initializer_list>
#include <map>
#include <string>
#include <tuple>

#include "aspen/authoring/error.h"
#include "formats/io/cells.h"

namespace aspen {
namespace {

using RowCells = std::vector<std::string_view>;
constexpr std::size_t absent = std::string_view::npos;
constexpr std::size_t most_entities = 20'000'000;

/// A comment runs from '#' to the end of its cell. A row that starts with one is all comment.
RowCells cells_of(std::string_view line, char separator) {
  RowCells cells = split_cells(line, separator);
  if (cells[0].starts_with('#')) return {};
  for (std::string_view& cell : cells) {
    // A spreadsheet writes a failed formula as #VALUE! or #NAME?, which must not pass for an empty cell.
    if (cell.starts_with('#') && cell.find(' ') == absent && (cell.ends_with('!') || cell.ends_with('?'))) {
      continue;
    }
    cell = trimmed(cell.substr(0, cell.find('#')));
  }
  return cells;
}

/// The words of a header row, whichever separator the file has.
RowCells header_words(std::string& line) {
  line.resize(std::min(line.find('#'), line.size()));
  std::replace_if(
      line.begin(), line.end(), [](char c) { return c == ';' || c == ',' || c == ':' || c == '"'; }, ' ');
  return split_words(line);
}

struct Layout {
  std::map<std::string, int, std::less<>> scales;  ///< Of each class.
  char separator = '\t';
  std::size_t code_begin = 0, code_end = 0, width = 0;
  std::array<std::size_t, 3> coordinates{};
  std::size_t thickness = absent, alias = absent;
  bool holds_radii = false;
};

void read_columns(TextFile& file, std::string_view line, Layout& layout) {
  if (const std::size_t found = line.find_first_of("\t;,"); found != absent) layout.separator = line[found];
  const RowCells cells = cells_of(line, layout.separator);
  std::vector<std::string> names;
  std::vector<std::size_t> named;
  for (const std::string_view cell : cells) {
    if (!cell.empty()) named.push_back(names.size());
    names.push_back(lower_case(cell));
  }
  const auto column = [&](std::initializer_list<std::string_view> spellings) {
    for (const std::string_view spelling : spellings) {
      const auto found = std::find(names.begin(), names.end(), spelling);
      if (found == names.end()) continue;
      if (std::count(found, names.end(), spelling) > 1) {
        file.fail(fmt::format("two columns are named {}; remove one", excerpt(spelling)));
      }
      return static_cast<std::size_t>(found - names.begin());
    }
    return absent;
  };
  if (column({"entity-code", "topo"}) == absent) {
    file.fail("the columns must be separated by tabs, and here they are not");
  }
  layout.coordinates = {column({"xx", "x"}), column({"yy", "y"}), column({"zz", "z"})};
  if (std::count(layout.coordinates.begin(), layout.coordinates.end(), absent) > 0) {
    file.fail("the MTG has no coordinates; it needs the columns XX, YY and ZZ");
  }
  layout.code_begin = named[0];
  layout.code_end = named[1];
  layout.width = named.back() + 1;
  layout.alias = column({"alias"});
  layout.thickness = column({"topdiameter", "topdia", "topdiam", "diameter", "diam", "dia"});
  if (layout.thickness == absent) layout.thickness = column({"radius"});
  layout.holds_radii = layout.thickness != absent && names[layout.thickness] == "radius";
  if (layout.thickness == absent) layout.thickness = column({"bottomdiameter", "botdia", "botdiam"});
}

Layout read_header(TextFile& file) {
  Layout layout;
  std::string section;
  while (const auto line = file.next_line()) {
    std::string text(*line);
    const RowCells words = header_words(text);
    if (words.empty()) continue;
    const std::string first = lower_case(words[0]);
    if (first == "entity-code" || first == "topo") {
      if (layout.scales.empty()) file.fail("no CLASSES section comes before the entities; an MTG needs one");
      // The root of all plants, which OpenAlea calls $ and MultiScaleTreeGraph.jl Scene.
      for (const char* root : {"$", "Scene"}) layout.scales.try_emplace(root, 0);
      read_columns(file, *line, layout);
      return layout;
    }
    if (first == "code" && words.size() == 2 && lower_case(words[1]) == "form-b") {
      file.fail("FORM-B codes are not read; save the MTG in FORM-A");
    }
    if (words.size() == 1) {
      section = first;
    } else if (section == "classes" && first != "symbol") {
      const double scale = file.number(words[1], fmt::format("the scale of class {}", excerpt(words[0])));
      layout.scales.emplace(words[0], static_cast<int>(std::clamp(scale, 0.0, 1000.0)));
    }
  }
  throw Error(file.name() + ": no row starts with ENTITY-CODE or TOPO, so this is not an MTG, or is cut off");
}

/// One relation and label of a code, such as `+U96`, or the range `<<E35`.
struct Step {
  char relation = 0;
  bool range = false;
  std::string_view symbol;
  int index = -1;
};

class Body {
 public:
  Body(TextFile& file, Layout layout) : file_(file), layout_(std::move(layout)) {}

  MtgEntities read() {
    while (const auto line = file_.next_line()) read_row(cells_of(*line, layout_.separator));
    return {std::move(entities_), layout_.holds_radii};
  }

 private:
  void read_row(RowCells cells) {
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    const std::size_t cell_count = cells.size();
    const auto column = static_cast<std::size_t>(std::ranges::find_if(cells, filled) - cells.begin());
    if (column == cell_count) return;
    cells.resize(std::max(cell_count, layout_.width));
    if (column >= layout_.code_end) file_.fail("this row has values and no entity code");
    if (column < layout_.code_begin) file_.fail("this row starts left of the ENTITY-CODE column");
    for (std::size_t i = column + 1; i < cells.size(); ++i) {
      if (filled(cells[i]) && (i < layout_.code_end || i >= layout_.width)) {
        file_.fail(fmt::format("{} stands under no feature's name; check the row's tabs", excerpt(cells[i])));
      }
    }
    // A star observes the latest entity again, at a later date.
    if (cells[column] != "*") read_code(cells[column], column - layout_.code_begin);
    if (latest_ < 0) file_.fail("'*' repeats the entity before it, and there is none");
    read_features(cells, entities_[latest_]);
    check_whole(cell_count);
  }

  /// A last row with no line end, and shorter than many others of its scale, has lost its end.
  void check_whole(std::size_t cell_count) {
    constexpr std::size_t many = 10;
    auto& [rows, fewest_cells] = rows_by_scale_[entities_[latest_].scale];
    if (file_.ends_abruptly() && rows >= many && cell_count < fewest_cells) {
      file_.fail("this row is shorter than all others");
    }
    fewest_cells = rows++ == 0 ? cell_count : std::min(fewest_cells, cell_count);
  }

  void read_features(const RowCells& cells, MtgEntity& entity) {
    const auto value = [&](std::size_t column, std::string_view what) -> std::optional<double> {
      if (column == absent || cells[column].empty() || cells[column] == "NA") return std::nullopt;
      return file_.number(cells[column], what);
    };
    const auto x = value(layout_.coordinates[0], "XX");
    const auto y = value(layout_.coordinates[1], "YY");
    const auto z = value(layout_.coordinates[2], "ZZ");
    if (x && y && z) {
      entity.position = Vec3{*x, *y, *z};
    } else if (x || y || z) {
      file_.fail("this row has only some of XX, YY and ZZ; give all three, or none");
    }
    const std::string_view what = layout_.holds_radii ? "the radius" : "the diameter";
    entity.thickness = value(layout_.thickness, what).value_or(entity.thickness);
    if (entity.thickness < 0) file_.fail(fmt::format("{} is negative; leave it empty if unknown", what));
    if (layout_.alias != absent && !cells[layout_.alias].empty()) aliases_[cells[layout_.alias]] = latest_;
  }

  void read_code(std::string_view code, std::size_t column) {
    std::string_view rest = code;
    const bool spelled_out = code.starts_with('(') || (column == 0 && !code.starts_with('^'));
    latest_ = starting_point(rest, column);
    while (!(rest = trimmed(rest)).empty()) {
      const Step step = take_step(rest, code);
      // The entities inside a range have no features, so one stands for all of them.
      if (step.range) add({step.relation, true, step.symbol}, false);
      // Files give one label to several laterals of a node, so only a full name refers to an earlier one.
      add(step, step.index >= 0 && (step.relation != '+' || (spelled_out && !rest.empty())));
    }
    if (latest_ < 0) file_.fail(fmt::format("{} names no entity", excerpt(code)));
    columns_.resize(column + 1, -1);
    columns_[column] = latest_;
  }

  /// Takes a leading `^` or `(alias)` off `code`, and returns the entity from which the rest goes on.
  std::int32_t starting_point(std::string_view& code, std::size_t column) const {
    if (code.starts_with('(')) {
      const std::size_t close = code.find(')');
      const auto found = aliases_.find(code.substr(1, close - 1));
      if (close == absent || found == aliases_.end()) {
        file_.fail(fmt::format("{} starts with an alias that no earlier row defines", excerpt(code)));
      }
      code.remove_prefix(close + 1);
      return found->second;
    }
    const bool continues = code.starts_with('^');
    if (!continues && column == 0) return -1;
    const std::size_t from = continues ? column : column - 1;
    if (from >= columns_.size() || columns_[from] < 0) {
      file_.fail(fmt::format("{} goes on from an entity above it in {}, and there is none; check its tabs",
                             excerpt(code), continues ? "its own column" : "the column to its left"));
    }
    code.remove_prefix(continues ? 1 : 0);
    return columns_[from];
  }

  Step take_step(std::string_view& rest, std::string_view code) const {
    const std::string_view sign = rest.substr(0, rest.find_first_not_of("/<+."));
    rest = trimmed(rest.substr(sign.size()));
    const std::string_view label = trimmed(rest.substr(0, rest.find_first_of("/<+")));
    rest.remove_prefix(label.size());
    Step step{sign.empty() ? '\0' : sign[0], sign == "<<" || sign == "++" || sign == "<.<" || sign == "+.+"};
    step.symbol = label.substr(0, label.find_last_not_of("0123456789") + 1);
    std::from_chars(label.data() + step.symbol.size(), label.data() + label.size(), step.index);
    if (!(step.range || sign == "/" || sign == "<" || sign == "+") || step.symbol.empty()) {
      file_.fail(fmt::format("{} is not an entity code, such as /A1, ^<S2 or +U3", excerpt(code)));
    }
    return step;
  }

  /// Moves `latest_` on by one step, to a new entity unless `may_exist` and it does.
  void add(const Step& step, bool may_exist) {
    const auto known = layout_.scales.find(step.symbol);
    if (known == layout_.scales.end()) {
      file_.fail(fmt::format("the class {} is not in the CLASSES section", excerpt(step.symbol)));
    }
    const int scale = known->second;
    if (step.relation != '/') {
      // Some writers state a lateral at a coarse scale in its bearer's column, and then go on with the
      // bearer. A successor is never finer than what it follows, so it belongs to that bearer.
      while (latest_ >= 0 && entities_[latest_].scale < scale && entities_[latest_].relation == '+') {
        latest_ = entities_[latest_].previous;
      }
      if (latest_ < 0) file_.fail("the first code must start with '/'");
    }
    const auto next = static_cast<std::int32_t>(entities_.size());
    const auto named = names_.try_emplace({latest_, step.relation, step.symbol, step.index}, next);
    if (may_exist && !named.second) {
      latest_ = named.first->second;
      return;
    }
    if (entities_.size() == most_entities) file_.fail("an MTG may hold 20 million entities at most");
    entities_.push_back({latest_, step.relation, scale});
    latest_ = named.first->second = next;
  }

  TextFile& file_;
  Layout layout_;
  std::vector<MtgEntity> entities_;
  std::int32_t latest_ = -1;
  std::vector<std::int32_t> columns_;  ///< The latest entity in each column of codes.
  std::map<std::tuple<std::int32_t, char, std::string_view, int>, std::int32_t> names_;
  std::map<std::string_view, std::int32_t> aliases_;
  std::map<int, std::pair<std::size_t, std::size_t>> rows_by_scale_;
};

}  // namespace

MtgEntities read_mtg_entities(TextFile& file) { return Body(file, read_header(file)).read(); }

}  // namespace aspen

#include "forest/build/plant_list.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "animation/geometry/anchor.h"
#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"
#include "formats/text/table.h"
#include "formats/text/units.h"

namespace aspen::forest {
namespace {

enum Role : std::uint8_t { x, y, z, ax, ay, az, sx, sy, sz, species, height, diameter, genus, role_count };

/// The first name of each is the role's own, and earlier ones are preferred. ForestGEO's gx and gy are places
/// in the plot, where its x and y would be places in a quadrat.
constexpr std::array<std::string_view, role_count> names{
    "x gx px easting east xcoord coordx xpos posx utmx xutm",
    "y gy py northing north ycoord coordy ypos posy utmy yutm",
    "z gz elevation elev altitude zcoord coordz zpos posz",
    "ax",
    "ay",
    "az rotation",
    "sx scale",
    "sy",
    "sz",
    "species latin scientificname speciesname taxon name rname sp spp spcode speciescode spcd mnemonic",
    "height treeheight totalheight ht h",
    "diameter dbh diam dia d130 d13 d",
    "genus",
};

/// In metres. The stoutest tree is 12 m across, and the tallest 116 m high.
constexpr double stoutest = 15, tallest = 150;
constexpr std::size_t lines_shown = 20;

bool is_known(const std::string& name) {
  return std::ranges::any_of(names, [&](auto all) { return std::ranges::count(split_words(all), name) > 0; });
}

class ListReader {
 public:
  ListReader(TextFile& file, const ReadOptions& options, Notes& notes)
      : file_(file),
        options_(options),
        notes_(notes),
        is_description_(starts_with_descr(file)),
        table_(
            file, [&](const std::string& name) { return is_known(name) || is_stated(name); }, 2) {
    if (!table_.headings.empty() && table_.headings[0].name == "descr")
      table_.headings.erase(table_.headings.begin());
    find_columns();
  }

  PlantList read() {
    for (; !table_.cells.empty(); table_.next_row()) read_row();
    file_.finish(notes_);
    if (!unplaced_.empty()) {
      const std::string lines =
          fmt::format("{} {}", unplaced_.size() == 1 ? "line" : "lines", listed(unplaced_, lines_shown));
      if (list_.plants.empty())
        throw Error(fmt::format("{}, {}: no row has a position", file_.name(), lines));
      notes_.push_back(fmt::format("{}, {}: left out for want of a position", file_.name(), lines));
    }
    if (list_.plants.empty()) throw Error(file_.name() + ": it lists no plants");
    if (list_.has_sizes) convert_sizes();
    return std::move(list_);
  }

 private:
  static bool starts_with_descr(TextFile& file) {
    bool found = false;
    for (int line = 0; line < 100 && !found; ++line) {
      const std::string_view text = trimmed(file.next_line().value_or(""));
      found = text.find('%') < 2 && heading_of(text.substr(0, text.find(':'))).name == "descr";
    }
    file.rewind();
    return found;
  }

  [[nodiscard]] bool is_stated(const std::string& name) const {
    return std::ranges::any_of(options_.columns,
                               [&](auto& pair) { return heading_of(pair.second).name == name; });
  }
  [[nodiscard]] bool has(int role) const { return columns_[role].has_value(); }
  [[nodiscard]] std::string_view cell(int role) const { return table_.cells[*columns_[role]]; }

  [[nodiscard]] std::optional<std::size_t> find(int role) const {
    std::vector<std::string_view> words = split_words(names[role]);
    for (const auto& [stated, name] : options_.columns) {
      if (stated != words[0]) continue;
      if (const auto column = table_.find(heading_of(name).name)) return column;
      file_.fail_at(std::max<std::size_t>(table_.header_line, 1), "no column is named " + excerpt(name));
    }
    if (role <= y) std::swap(words[0], words[1]);
    for (const std::string_view name : words) {
      if (const auto column = table_.find(name)) return column;
    }
    return std::nullopt;
  }

  void find_columns() {
    for (int role = 0; role < role_count; ++role) columns_[role] = find(role);
    if (!has(x) || !has(y)) {
      file_.fail_at(
          std::max<std::size_t>(table_.header_line, 1),
          "no header names the positions, as x and y or easting and northing; name their columns "
          "with --columns x=NAME,y=NAME (degrees of latitude and longitude must be projected first)");
    }
    for (const Role role : {x, y, z})
      units_[role] = options_.unit.value_or(stated_unit(role).value_or(role == x ? 1 : units_[x]));
    list_.name = file_.name();
    list_.has_sizes = has(height) || has(diameter);
    if (list_.has_sizes) list_.parameters = {"height", "diameter"};
    for (std::size_t column = 0; is_description_ && column < table_.headings.size(); ++column) {
      if (std::ranges::count(columns_, std::optional(column)) > 0 || table_.headings[column].name.empty())
        continue;
      further_.push_back(*table_.find(table_.headings[column].name));
      list_.parameters.push_back(table_.headings[column].name);
    }
    if (list_.parameters.size() > most_parameters)
      file_.fail_at(table_.header_line,
                    fmt::format("a plant may have at most {} parameters", most_parameters));
    if (!is_description_ && !list_.has_sizes && !has(sx))
      notes_.push_back(file_.name() +
                       ": no column gives a height or a diameter, so all plants are full-grown");
  }

  [[nodiscard]] std::optional<double> stated_unit(Role role) const {
    if (!has(role) || is_missing(table_.headings[*columns_[role]].unit)) return std::nullopt;
    const Heading& heading = table_.headings[*columns_[role]];
    if (const std::optional<double> unit = parse_unit(heading.unit)) return unit;
    if (role == diameter ? options_.diameter_unit : options_.unit) return std::nullopt;
    file_.fail_at(table_.header_line,
                  fmt::format("{} is in {}, which is not a unit of length; give {}", heading.name,
                              excerpt(heading.unit), role == diameter ? "--diameter-units" : "--units"));
  }

  double number(int role, double otherwise) {
    if (!has(role) || is_missing(cell(role))) return otherwise;
    return file_.number(cell(role), names[role].substr(0, names[role].find(' ')));
  }

  /// Where spaces part the cells, a name at the end of a row may take several.
  void join_last_name() {
    std::vector<std::string_view>& cells = table_.cells;
    const std::size_t last = table_.headings.size() - 1;
    if (columns_[species] != last || cells.size() <= last + 1 || parse_number(cells[last])) return;
    const std::string_view name(cells[last].begin(), cells.back().end());
    if (name.find_first_of("\t;,|") != std::string_view::npos) return;
    cells.resize(last + 1);
    cells[last] = name;
  }

  void read_row() {
    join_last_name();
    table_.check_width();
    if (is_missing(cell(x)) || is_missing(cell(y)) || (has(z) && is_missing(cell(z))))
      return unplaced_.push_back(std::to_string(file_.line_number()));
    if (list_.plants.size() == most_plants)
      file_.fail(fmt::format("a list may have at most {} plants", most_plants));
    const auto row = static_cast<std::uint32_t>(list_.plants.size());
    ListedPlant plant{.species = species_of_row(), .line = static_cast<std::uint32_t>(file_.line_number())};

    plant.position = {number(x, 0) * units_[x], number(y, 0) * units_[y], number(z, 0) * units_[z]};
    plant.angles = {number(ax, 0), number(ay, 0), number(az, std::floor(360 * scatter(row, 0)))};
    plant.scale.x = number(sx, 1);
    plant.scale = {plant.scale.x, number(sy, plant.scale.x), number(sz, plant.scale.x)};
    for (int axis = 0; axis < 3; ++axis) {
      if (plant.scale[axis] < 1e-3 || plant.scale[axis] > 1e3)
        file_.fail(fmt::format("a scale is {}; it must be from 0.001 to 1000", plant.scale[axis]));
    }
    list_.plants.push_back(plant);
    // Inventories mark a lost measurement with -1 or -999.
    if (list_.has_sizes)
      list_.values.insert(list_.values.end(),
                          {std::max(number(height, 0), 0.0), std::max(number(diameter, 0), 0.0)});
    for (const std::size_t column : further_) {
      list_.values.push_back(file_.number(table_.cells[column], table_.headings[column].name));
      if (std::abs(list_.values.back()) > 1e15) file_.fail(table_.headings[column].name + " is too large");
    }
  }

  std::uint32_t species_of_row() {
    std::string name(has(species) && !is_missing(cell(species)) ? cell(species) : "");
    if (has(genus) && !is_missing(cell(genus)) && !species_key(name).starts_with(species_key(cell(genus))))
      name = fmt::format("{} {}", cell(genus), name);
    std::string key = species_key(name);
    if (key.empty()) name = key = "unnamed";
    const auto [found, is_new] = species_.try_emplace(std::move(key), list_.species.size());
    if (is_new) list_.species.emplace_back(trimmed(name));
    if (species_.size() > most_species)
      file_.fail(
          fmt::format("this is species number {}; if its column holds the plants' own names, give "
                      "--columns species=NAME",
                      species_.size()));
    return found->second;
  }

  [[nodiscard]] double largest(std::size_t parameter) const {
    double most = 0;
    for (std::size_t i = 0; i < list_.plants.size(); ++i)
      most = std::max(most, list_.values_of(i)[parameter]);
    return most;
  }

  double diameter_unit() {
    const std::optional<double> stated =
        options_.diameter_unit ? options_.diameter_unit : stated_unit(diameter);
    const double most = largest(diameter_parameter);
    if (stated || most == 0) return stated.value_or(1);
    const double unit = most > 300 ? 0.001 : most > 3 ? 0.01 : 1;
    notes_.push_back(fmt::format(
        "{}: diameters are taken to be in {}, so the largest is {}; --diameter-units states otherwise",
        file_.name(), format_unit(unit), format_length(most * unit)));
    return unit;
  }

  void convert_sizes() {
    const double of_height = stated_unit(height).value_or(options_.unit.value_or(1)),
                 of_diameter = diameter_unit();
    for (std::size_t i = 0; i < list_.plants.size(); ++i) {
      double* const sizes = &list_.values[i * list_.parameters.size()];
      const auto convert = [&](std::size_t parameter, double unit, double limit, const char* remedy) {
        if ((sizes[parameter] *= unit) <= limit) return;
        file_.fail_at(list_.plants[i].line,
                      fmt::format("no plant has a {} of {}; {}", list_.parameters[parameter],
                                  format_length(sizes[parameter]), remedy));
      };
      convert(height_parameter, of_height, tallest, "state the unit in the header, as in height_cm");
      convert(diameter_parameter, of_diameter, stoutest, "state the unit with --diameter-units");
    }
  }

  TextFile& file_;
  const ReadOptions& options_;
  Notes& notes_;
  /// In an inventory, further columns are tags and dates, and not parameters.
  bool is_description_;
  Table table_;
  std::array<std::optional<std::size_t>, role_count> columns_;
  std::vector<std::size_t> further_;
  std::array<double, 3> units_{};
  std::unordered_map<std::string, std::uint32_t> species_;
  std::vector<std::string> unplaced_;
  PlantList list_;
};

}  // namespace

PlantList read_plant_list(TextFile& file, const ReadOptions& options, Notes& notes) {
  return ListReader(file, options, notes).read();
}

std::string list_roles() {
  std::string roles;
  for (const std::string_view all : names)
    roles += fmt::format("{}{}", roles.empty() ? "" : ", ", split_words(all)[0]);
  return roles;
}

std::string species_key(std::string_view name) {
  std::string spaced = lower_case(name), key;
  std::ranges::replace_if(
      spaced, [](unsigned char letter) { return letter == '_' || letter < ' '; }, ' ');
  for (const std::string_view word : split_words(spaced)) key.append(key.empty() ? "" : " ").append(word);
  return key;
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
  const std::span shown = std::span(items).first(std::min(most, items.size()));
  return fmt::format("{}{}", fmt::join(shown, ", "),
                     items.size() > most ? fmt::format(" and {} more", items.size() - most) : "");
}

}  // namespace aspen::forest

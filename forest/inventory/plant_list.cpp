#include "forest/inventory/plant_list.h"

#include <fmt/format.h>

#include <limits>
#include <numbers>
#include <unordered_map>

#include "codec/hash.h"
#include "forest/inventory/censuses.h"
#include "forest/inventory/geojson.h"
#include "forest/inventory/list_columns.h"
#include "forest/inventory/positions.h"
#include "forest/inventory/row_filter.h"
#include "forest/inventory/sizes.h"
#include "forest/inventory/species_names.h"
#include "formats/text/units.h"
#include "plants/measures.h"

namespace aspen::forest {
namespace {

/// Gives each text a number, in the order in which they are first met.
class Numbering {
 public:
  std::uint32_t of(std::string key) {
    return numbers_.try_emplace(std::move(key), numbers_.size()).first->second;
  }

 private:
  std::unordered_map<std::string, std::uint32_t> numbers_;
};

bool starts_with_descr(TextFile& file) {
  bool found = false;
  for (int line = 0; line < 100 && !found; ++line) {
    const std::string_view text = trimmed(file.next_line().value_or(""));
    found = text.find('%') < 2 && heading_of(text.substr(0, text.find(':'))).name == "descr";
  }
  file.rewind();
  return found;
}

/// Field books have more ways than programs do to say that nothing was measured.
bool is_unmeasured(std::string_view cell) {
  return is_missing(cell) ||
         (cell.size() <= 8 && is_among(lower_case(cell), "? . -- nd n.d. n.a. nil unknown missing <null>"));
}

Table& without_descr(Table& table) {
  if (!table.headings.empty() && table.headings[0].name == "descr")
    table.headings.erase(table.headings.begin());
  return table;
}

class ListReader {
 public:
  ListReader(TextFile& file, const ListOptions& options, Notes& notes)
      : options_(options),
        notes_(notes),
        is_description_(starts_with_descr(file)),
        table_(file, {known_names(list_role_names(), options.columns)}),
        columns_(find_list_columns(without_descr(table_), options.columns, is_description_, notes)),
        filter_(table_, columns_, options.only),
        thickness_(thickness_field(columns_)),
        inventory_{file.names()},
        list_{file.names()} {
    find_units();
    find_parameters();
    find_statuses();
    tags_.of("");
  }

  PlantList read() {
    for (; !table_.cells.empty(); table_.next_row()) {
      if (columns_.has(Field::species) && columns_[Field::species] + 1 == table_.headings.size())
        table_.join_last_words();
      table_.check_width();
      if (filter_.passes()) read_row();
    }
    table_.finish(notes_);
    filter_.finish();
    place_stems(inventory_, notes_);
    const bool has_rounds =
        columns_.has(Field::census) && columns_.heading(Field::census).name.starts_with("census");
    keep_standing(inventory_, has_rounds, notes_);
    part_plots(inventory_, notes_);
    convert_sizes(inventory_, size_units_, notes_);
    if (!is_description_) {
      check_spacing(inventory_, notes_);
      note_missing_sizes();
    }
    return finished_list();
  }

 private:
  /// Where the header gives one. `stated` is what the user gave with `flag`.
  [[nodiscard]] std::optional<double> unit_of(Field field, std::optional<double> stated,
                                              std::string_view flag) const {
    const std::string unit = columns_.unit_of(field);
    if (unit.empty() || parse_unit(unit) || stated) return parse_unit(unit);
    // What has a digit, as `DBH (1.3 m)` and `X (EPSG 2056)` do, says where or how, and not in what.
    if (unit.find_first_of("0123456789") != std::string::npos || is_among(unit, "deg degrees ° dd utm"))
      return std::nullopt;
    table_.fail_on_header(fmt::format("{} is in {}, which is not a unit of length; give {}",
                                      columns_.heading(field).name, excerpt(unit), flag));
  }

  void find_units() {
    const std::optional<double> given = options_.unit;
    const std::optional<double> own =
        unit_of(columns_.has(Field::x) ? Field::x : Field::distance, given, "--units");
    inventory_.knows_unit = given || own || is_description_;
    for (const Field field : {Field::x, Field::y, Field::z, Field::distance})
      units_[field] = given.value_or(unit_of(field, given, "--units").value_or(own.value_or(1)));
    if (columns_.has(Field::azimuth)) {
      const Heading& heading = columns_.heading(Field::azimuth);
      const auto is_in = [&](std::string_view unit) {
        return heading.has_word(unit) || is_among(heading.unit, unit);
      };
      units_[Field::azimuth] = is_in("gon grad grades") ? 0.9
                               : is_in("rad radians")   ? 180 / std::numbers::pi
                                                        : 1;
    }
    const std::optional<double> for_heights = options_.height_unit ? options_.height_unit : given;
    const std::optional<double> of_heights = unit_of(Field::height, for_heights, "--height-units");
    size_units_ = {
        options_.height_unit || !of_heights ? for_heights : of_heights,
        options_.diameter_unit ? options_.diameter_unit : unit_of(thickness_, {}, "--diameter-units"),
        thickness_ == Field::radius          ? 2
        : thickness_ == Field::circumference ? 1 / std::numbers::pi
                                             : 1};
    if (thickness_ != Field::diameter) {
      inventory_.note(notes_, fmt::format("diameters come from the {} in {}", columns_.name_of(thickness_),
                                          excerpt(columns_.heading(thickness_).text)));
    }
  }

  void find_parameters() {
    list_.has_sizes = columns_.has(Field::height) || columns_.has(thickness_);
    if (list_.has_sizes) list_.parameters = {"height", "diameter"};
    // In an inventory, further columns are tags and dates, and not parameters.
    for (std::size_t column = 0; is_description_ && column < table_.headings.size(); ++column) {
      if (!columns_.is_free(column) || table_.headings[column].name.empty()) continue;
      further_.push_back(*table_.find(table_.headings[column].name));
      list_.parameters.push_back(table_.headings[column].name);
      if (list_.parameters.size() > most_parameters)
        table_.fail_on_header(fmt::format("a plant may have at most {} parameters", most_parameters));
    }
  }

  void find_statuses() {
    for (const Field field : {Field::status, Field::condition}) {
      if (!columns_.has(field) || filter_.tests(columns_[field])) continue;
      const Heading& heading = columns_.heading(field);
      if (!statuses_.emplace_back(field, StatusCodes(heading, table_.sample(columns_[field])))
               .second.is_obscure())
        continue;
      inventory_.note(
          notes_,
          fmt::format("the codes in {} are not known, so all count as living; --only status=CODE picks rows",
                      excerpt(heading.text)));
    }
  }

  [[nodiscard]] std::string_view text(Field field) const {
    return is_missing(columns_.cell(field)) ? "" : columns_.cell(field);
  }

  [[nodiscard]] double number(Field field, double otherwise = NAN) const {
    if (is_unmeasured(columns_.cell(field))) return otherwise;
    const double value = columns_.number(field, field == Field::z || field > Field::distance);
    if (std::abs(value) > 1e15) table_.file.fail(fmt::format("{} is too large", columns_.name_of(field)));
    return units_.contains(field) ? value * units_.at(field) : value;
  }

  [[nodiscard]] double degrees(Field field) const {
    const std::string_view cell = columns_.cell(field);
    const std::optional<double> spelled =
        is_unmeasured(cell) || number_in(cell) ? std::nullopt : parse_degrees(cell);
    return spelled ? *spelled : number(field);
  }

  [[nodiscard]] Vec3 position() const {
    const Vec3 plain{number(Field::x), number(Field::y), number(Field::z)};
    const std::string_view cell = text(Field::point);
    if (cell.empty() || lower_case(cell).ends_with("empty")) return plain;
    const std::optional<Vec3> point = parse_point(cell);
    if (!point) table_.file.fail(fmt::format("{} is not a point, such as POINT (8.4 49.0)", excerpt(cell)));
    const Vec3 scaled = *point * units_.at(Field::x);
    return {scaled.x, scaled.y, columns_.has(Field::z) ? plain.z : scaled.z};
  }

  void read_row() {
    TextFile& file = table_.file;
    if (inventory_.stems.size() == most_plants)
      file.fail(fmt::format("a list may have at most {} plants", most_plants));
    const auto row = static_cast<std::uint32_t>(inventory_.stems.size());
    Stem stem{.plant = {.position = position(), .line = static_cast<std::uint32_t>(file.line_number())},
              .longitude = degrees(Field::lon),
              .latitude = degrees(Field::lat),
              .azimuth = number(Field::azimuth),
              .distance = number(Field::distance),
              .row = row};
    ListedPlant& plant = stem.plant;
    plant.angles = {number(Field::ax, 0), number(Field::ay, 0), number(Field::az)};
    plant.scale.x = number(Field::sx, 1);
    plant.scale = {plant.scale.x, number(Field::sy, plant.scale.x), number(Field::sz, plant.scale.x)};
    for (int axis = 0; axis < 3; ++axis) {
      if (plant.scale[axis] < 1e-3 || plant.scale[axis] > 1e3)
        file.fail(fmt::format("a scale is {}; it must be from 0.001 to 1000", plant.scale[axis]));
    }
    read_identity(stem);
    // A dead stem's sizes are often a remark.
    for (std::size_t size = 0; size < stem.sizes.size() && stem.is_living; ++size) {
      const Field field = size == height_parameter ? Field::height : thickness_;
      const std::optional<double> length = number_in(text(field)) ? std::nullopt : parse_length(text(field));
      stem.in_metres[size] = length.has_value();
      stem.sizes[size] = length ? *length : number(field);
    }
    for (const std::size_t column : further_) {
      further_values_.push_back(file.number(table_.cells[column], table_.headings[column].name));
      if (std::abs(further_values_.back()) > 1e15) file.fail(table_.headings[column].name + " is too large");
    }
    inventory_.stems.push_back(stem);
  }

  void read_identity(Stem& stem) {
    std::string plot(text(Field::plot));
    // Distances are measured from a subplot's own centre.
    if (columns_.has(Field::azimuth) && columns_.has(Field::subplot))
      plot.append(plot.empty() ? "" : "/").append(text(Field::subplot));
    stem.plot = plots_.of(plot);
    if (stem.plot == inventory_.plots.size()) inventory_.plots.push_back(plot);
    if (columns_.has(Field::census)) {
      stem.census = census_order(text(Field::census));
      stem.tag = tags_.of(std::string(text(Field::id)));
    }
    stem.plant.species = species_of_row();
    stem.is_living = is_plant_[stem.plant.species] && std::ranges::all_of(statuses_, [&](const auto& status) {
                       return status.second.is_living(text(status.first));
                     });
  }

  std::uint32_t species_of_row() {
    const std::string_view genus = text(Field::genus), common = text(Field::common);
    std::string name(text(Field::species));
    if (!species_key(name).starts_with(species_key(genus))) name = fmt::format("{} {}", genus, name);
    if (species_key(name).empty()) name = species_key(common).empty() ? "unnamed" : common;
    const std::uint32_t species = species_.of(species_key(name));
    if (species < list_.species.size()) return species;
    if (species == most_species) {
      table_.file.fail(
          fmt::format("this is species number {}; if its column holds the plants' own names, give --columns "
                      "species=NAME or species=none",
                      species + 1));
    }
    list_.species.emplace_back(trimmed(name));
    const std::string latin = latin_name(
        name, columns_.has(Field::species) && columns_.heading(Field::species).has_word("spcd fia"));
    list_.latin.push_back(latin.empty() ? latin_name(common, false) : latin);
    is_plant_.push_back(is_description_ || !names_no_plant(name));
    return species;
  }

  /// Programs that find treetops in a scan give their heights as z.
  [[nodiscard]] bool z_may_be_heights() const {
    if (!columns_.has(Field::z) || columns_.is_stated(Field::z) || columns_.has(Field::height)) return false;
    const std::vector<double> tops = inventory_.coordinates(2);
    const double lowest = quantile(tops, 0), highest = quantile(tops, 1);
    if (lowest <= 0 || highest >= 120 || highest <= 1.3 * lowest) return false;
    // The ground differs little from a plant to the nearest one, where their tops may differ a lot.
    constexpr std::size_t most_samples = 64;
    const std::vector<Stem>& stems = inventory_.stems;
    double steps = 0, count = 0;
    for (std::size_t i = 0; i < stems.size(); i += stems.size() / most_samples + 1, ++count) {
      const auto& here = stems[i].plant.position;
      const Stem& nearest = *std::ranges::min_element(stems, {}, [&](const Stem& other) {
        const double x = other.plant.position.x - here.x, y = other.plant.position.y - here.y;
        return &other == &stems[i] ? std::numeric_limits<double>::infinity() : x * x + y * y;
      });
      steps += std::abs(nearest.plant.position.z - here.z);
    }
    return steps / count > 0.05 * (highest - lowest);
  }

  void note_missing_sizes() {
    if (!list_.has_sizes && !columns_.has(Field::sx))
      inventory_.note(notes_, "no column gives a height or a diameter, so all plants are full-grown");
    if (!z_may_be_heights()) return;
    const std::string& name = columns_.heading(Field::z).text;
    inventory_.note(
        notes_,
        fmt::format("{} is taken as the ground; if it is the plants' height, give --columns height={}",
                    excerpt(name), name));
  }

  /// Leaves out the species that have no plant left.
  PlantList finished_list() {
    const std::vector<std::string> species = std::exchange(list_.species, {}),
                                   latin = std::exchange(list_.latin, {});
    std::vector<std::uint32_t> places(species.size(), UINT32_MAX);
    for (const Stem& stem : inventory_.stems) {
      std::uint32_t& place = places[stem.plant.species];
      if (place == UINT32_MAX) {
        place = list_.species.size();
        list_.species.push_back(species[stem.plant.species]);
        list_.latin.push_back(latin[stem.plant.species]);
      }
      ListedPlant& plant = list_.plants.emplace_back(stem.plant);
      plant.species = place;
      if (std::isnan(plant.angles.z)) plant.angles.z = std::floor(360 * scatter(list_.plants.size() - 1, 0));
      if (list_.has_sizes) list_.values.insert(list_.values.end(), stem.sizes.begin(), stem.sizes.end());
      const std::span own = std::span(further_values_).subspan(stem.row * further_.size(), further_.size());
      list_.values.insert(list_.values.end(), own.begin(), own.end());
    }
    return std::move(list_);
  }

  const ListOptions& options_;
  Notes& notes_;
  bool is_description_;
  Table table_;
  Columns columns_;
  RowFilter filter_;
  Field thickness_;
  std::map<Field, double> units_;
  SizeUnits size_units_;
  std::vector<std::pair<Field, StatusCodes>> statuses_;
  std::vector<std::size_t> further_;
  std::vector<double> further_values_;
  Numbering species_, plots_, tags_;
  std::vector<bool> is_plant_;  ///< By species, since cities list a stump or a vacant site as one.
  Inventory inventory_;
  PlantList list_;
};

}  // namespace

PlantList read_plant_list(TextFile& file, const ListOptions& options, Notes& notes) {
  if (file.rest()[file.rest().find_first_not_of(" \t\n")] != '{')
    return ListReader(file, options, notes).read();
  FeatureTable features = read_geojson(file, notes);
  ListOptions own = options;
  const bool states_positions = std::ranges::any_of(
      options.columns, [](const auto& choice) { return is_among(choice.first, "x y lon lat point"); });
  // Of two choices for a role, the later counts.
  if (!states_positions)
    own.columns.insert(own.columns.begin(), features.columns.begin(), features.columns.end());
  return ListReader(features.text, own, notes).read();
}

}  // namespace aspen::forest

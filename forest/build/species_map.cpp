#include "forest/build/species_map.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "aspen/authoring/plants.h"
#include "forest/build/species_table.h"
#include "forest/inventory/species_names.h"
#include "formats/io/file_kind.h"
#include "formats/text/table.h"
#include "formats/text/units.h"

namespace aspen::forest {
namespace {

constexpr double breast_height = 1.3;
constexpr double usual_full_height = 30;
/// Height over diameter, for a plant whose height alone is known.
constexpr double usual_slenderness = 70;
constexpr std::size_t species_shown = 80;

bool is_map_column(const Heading& heading) {
  return is_among(heading.name, "species name model recipe file height weight leafcolour leafcolor");
}

class MapReader {
 public:
  MapReader(TextFile& file, std::filesystem::path folder)
      : file_(file), folder_(std::move(folder)), table_(file, {is_map_column, 2, 0}) {
    if (!column("species name") || !column("model recipe file"))
      table_.fail_on_header("a species map needs the header 'species,model'");
  }

  SpeciesMap read(Notes& notes) {
    SpeciesMap map;
    for (; !table_.cells.empty(); table_.next_row()) {
      // Settings at the end of a row may be left off.
      table_.cells.resize(std::max(table_.cells.size(), table_.headings.size()));
      table_.check_width();
      const std::string key = species_key(cell("species name"));
      if (key.empty()) file_.fail("this row names no species");
      Habit& habit = map[key];
      add_model(habit);
      if (const auto height = number("height", height_unit(), 0.05, 150)) habit.height = height;
      habit.weight = number("weight", 1, 0.01, 100).value_or(habit.weight);
      if (const std::string_view text = cell("leafcolour leafcolor"); !text.empty())
        habit.leaf_colour = colour(text);
    }
    table_.finish(notes);
    return map;
  }

 private:
  [[nodiscard]] std::optional<std::size_t> column(std::string_view names) const {
    for (const std::string_view name : split_words(names)) {
      if (const auto found = table_.find(name)) return found;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::string_view cell(std::string_view names) const {
    const auto found = column(names);
    return found && !is_missing(table_.cells[*found]) ? table_.cells[*found] : "";
  }

  [[nodiscard]] double height_unit() const {
    const auto found = column("height");
    return found ? parse_unit(table_.headings[*found].unit).value_or(1) : 1;
  }

  std::optional<double> number(std::string_view name, double unit, double least, double most) {
    if (cell(name).empty()) return std::nullopt;
    const double value = unit * file_.number(cell(name), name);
    if (value < least || value > most)
      file_.fail(fmt::format("{} is {}; it must be from {} to {}", name, value, least, most));
    return value;
  }

  [[nodiscard]] Colour colour(std::string_view text) const {
    const std::string_view digits = text.substr(text.starts_with('#') ? 1 : 0);
    std::uint32_t packed = 0;
    const char* const end = digits.data() + digits.size();
    if (digits.size() != 6 || std::from_chars(digits.data(), end, packed, 16).ptr != end)
      file_.fail(fmt::format("the leaf colour is {}; write it like #56802c", excerpt(text)));
    return {static_cast<std::uint8_t>(packed >> 16), static_cast<std::uint8_t>(packed >> 8),
            static_cast<std::uint8_t>(packed)};
  }

  void add_model(Habit& habit) {
    std::string model(cell("model recipe file"));
    const bool is_sample = growth::is_sample_recipe(lower_case(model));
    if (std::error_code unused; !is_sample && !is_regular_file(folder_ / model, unused)) {
      file_.fail(
          fmt::format("{} is neither a built-in recipe, such as hardwood, oak, conifer, understorey or "
                      "shrub, nor a file beside this one",
                      excerpt(model)));
    }
    model = is_sample ? lower_case(model) : ("." / folder_ / model).string();
    const bool is_scanned = !is_sample && kind_of(model).has_value();
    if (!habit.models.empty() && is_scanned != habit.is_scanned)
      file_.fail("a species takes either recipes, or scanned trees and meshes, and this one has both");
    habit.is_scanned = is_scanned;
    if (std::ranges::count(habit.models, model) == 0) habit.models.push_back(std::move(model));
  }

  TextFile& file_;
  std::filesystem::path folder_;
  Table table_;
};

/// The species' own row, or else that of its genus, as it is spelled or else in Latin.
const Habit* look_up(const SpeciesMap& map, const PlantList& list, std::size_t species) {
  const std::string key = species_key(list.species[species]), latin = species_key(list.latin[species]);
  const auto genus_of = [](const std::string& name) { return name.substr(0, name.find_first_of(" .")); };
  for (const std::string& name : {key, genus_of(key), latin, genus_of(latin)}) {
    if (const auto found = map.find(name); found != map.end()) return &found->second;
  }
  return nullptr;
}

/// The median of each species' diameters, or zero.
std::vector<double> usual_diameters(const PlantList& list) {
  std::vector<std::vector<double>> diameters(list.species.size());
  for (std::size_t i = 0; i < list.plants.size(); ++i) {
    if (const double diameter = list.values_of(i)[diameter_parameter]; diameter > 0)
      diameters[list.plants[i].species].push_back(diameter);
  }
  std::vector<double> medians;
  for (std::vector<double>& all : diameters) {
    std::ranges::nth_element(all, all.begin() + all.size() / 2);
    medians.push_back(all.empty() ? 0 : all[all.size() / 2]);
  }
  return medians;
}

}  // namespace

SpeciesMap read_species_map(TextFile& file, const std::filesystem::path& folder, Notes& notes) {
  return MapReader(file, folder).read(notes);
}

std::vector<Habit> habits_of(const PlantList& list, const SpeciesMap& map, Notes& notes) {
  const auto [name, text] = *species_table().begin();
  TextFile table{std::string(name), std::string(text)};
  const SpeciesMap genera = read_species_map(table, {}, notes);
  const auto own_default = map.find("*");
  std::vector<Habit> habits;
  std::vector<std::string> defaulted;
  std::map<std::string, std::vector<std::string>> by_genus;
  for (std::size_t species = 0; species < list.species.size(); ++species) {
    const Habit* own = look_up(map, list, species);
    const Habit* genus = look_up(genera, list, species);
    if (own != nullptr || own_default != map.end()) {
      habits.push_back(own != nullptr ? *own : own_default->second);
    } else {
      habits.push_back(genus != nullptr ? *genus : genera.at("*"));
    }
    Habit& habit = habits.back();
    // Only a list of sizes needs it. Without one, a user's recipe keeps its own height.
    if (!habit.height && list.has_sizes) habit.height = genus != nullptr ? genus->height : usual_full_height;
    if (own != nullptr) continue;
    const std::string &spelled = list.species[species], &latin = list.latin[species];
    const bool is_translated = !species_key(spelled).starts_with(species_key(latin));
    (genus != nullptr && own_default == map.end() ? by_genus[habit.models[0]] : defaulted)
        .push_back(is_translated ? fmt::format("{} ({})", excerpt(spelled), latin) : excerpt(spelled));
  }
  for (const auto& [model, species] : by_genus)
    notes.push_back(fmt::format("not in a species map, so drawn as {} by their genus: {}", model,
                                listed(species, species_shown)));
  if (!defaulted.empty()) {
    notes.push_back(fmt::format("not in a species map, so drawn as the default, {}: {}",
                                (own_default != map.end() ? own_default->second : genera.at("*")).models[0],
                                listed(defaulted, species_shown)));
  }
  return habits;
}

/// A Weibull curve that starts alike for all species, and levels off at the full height.
double height_from_diameter(double diameter, double full_height) {
  const double base = std::min(breast_height, full_height / 2), rise = full_height - base;
  return base + rise * (1 - std::exp(-1.35 * std::pow(100 * diameter, 0.9) / rise));
}

void fill_sizes(PlantList& list, const std::vector<Habit>& habits, Notes& notes) {
  if (!list.has_sizes) return;
  const std::vector<double> usual = usual_diameters(list);
  std::size_t derived = 0;
  std::vector<std::size_t> unmeasured;
  for (std::size_t i = 0; i < list.plants.size(); ++i) {
    double& height = list.values[i * list.parameters.size() + height_parameter];
    double& diameter = list.values[i * list.parameters.size() + diameter_parameter];
    const std::uint32_t species = list.plants[i].species;
    const double full_height = habits[species].height.value_or(usual_full_height);
    if (height == 0 && diameter == 0) {
      unmeasured.push_back(list.plants[i].line);
      diameter = usual[species] > 0 ? usual[species] : full_height / 2 / usual_slenderness;
    } else if (height == 0) {
      ++derived;
    }
    height = height == 0 ? height_from_diameter(diameter, full_height) : std::max(height, 0.05);
    diameter = std::max(diameter == 0 ? height / usual_slenderness : diameter, 0.001);
  }
  if (derived > 0)
    notes.push_back(fmt::format("{}: {} of {} heights come from diameters", list.lines.file, derived,
                                list.plants.size()));
  if (!unmeasured.empty())
    notes.push_back(list.lines.of(unmeasured) + ": no size is given, so the species' usual one is taken");
}

}  // namespace aspen::forest

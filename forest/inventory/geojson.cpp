#include "forest/inventory/geojson.h"

#include <fmt/format.h>

#include <GeographicLib/Constants.hpp>
#include <map>
#include <nlohmann/json.hpp>
#include <numbers>

#include "forest/inventory/plant_list.h"
#include "plants/measures.h"

// RFC 7946, with the `crs` member of the older specification, which mapping programs still write. It is
// parsed as a stream of events, since a city's file would take ten times its size as a tree of values.

namespace aspen::forest {
namespace {

constexpr std::size_t deepest_json = 64, most_properties = 1024;
/// Of the table, in which every feature has a cell for every property.
constexpr std::size_t most_feature_cells = 1 << 30;

struct Feature {
  Box box;
  std::size_t points = 0;
  bool has_z = false;
  std::map<std::size_t, std::string> cells;  ///< By column.
};

/// The handler of nlohmann's SAX interface.
class FeatureReader {
 public:
  explicit FeatureReader(const std::string& name) : name_(name) {}

  bool null() { return true; }
  bool boolean(bool value) { return take(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) {
    return number_float(static_cast<double>(value), std::to_string(value));
  }
  bool number_unsigned(std::uint64_t value) {
    return number_float(static_cast<double>(value), std::to_string(value));
  }
  bool number_float(double value, const std::string& text) {
    if (is_within("geometry") && std::ranges::count(keys_, "coordinates") > 0) position_.push_back(value);
    return take(text);
  }
  bool string(const std::string& text) {
    // Some servers write coordinates in quotes.
    const double value = parse_number(text).value_or(NAN);
    return std::isfinite(value) ? number_float(value, text) : take(text);
  }
  bool binary(const nlohmann::json::binary_t& /*bytes*/) { return true; }
  bool key(const std::string& text) { return keys_.back() = text, true; }

  bool start_object(std::size_t /*size*/) {
    if (feature_depth_ == 0 && (keys_.empty() || (keys_.size() == 2 && keys_[0] == "features")))
      feature_ = {};
    if (keys_.size() == 2 && keys_[0] == "features") feature_depth_ = 2;
    return start_array(0);
  }

  bool end_object() {
    keys_.pop_back();
    // A file may also be one feature, or one on each line.
    const bool ends_feature =
        keys_.size() == feature_depth_ && (feature_depth_ > 0 || std::exchange(is_feature_, false));
    if (!ends_feature) return true;
    if (features.size() == most_plants) fail(fmt::format("a list may have at most {} plants", most_plants));
    features.push_back(std::exchange(feature_, {}));
    feature_depth_ = 0;
    return true;
  }

  bool start_array(std::size_t /*size*/) {
    if (keys_.size() == deepest_json) fail(fmt::format("its values nest more than {} deep", deepest_json));
    keys_.emplace_back();
    return true;
  }

  bool end_array() {
    keys_.pop_back();
    if (position_.size() >= 2) {
      feature_.box.add({position_[0], position_[1], position_.size() > 2 ? position_[2] : 0});
      feature_.has_z = position_.size() > 2;
      ++feature_.points;
    }
    position_.clear();
    return true;
  }

  bool parse_error(std::size_t /*place*/, const std::string& /*token*/, const std::exception& error) {
    const std::string_view cause = error.what();
    fail(fmt::format("it is not sound JSON: {}", cause.substr(cause.find(' ') + 1, 200)));
  }

  [[noreturn]] void fail(std::string_view cause) const { throw Error(fmt::format("{}: {}", name_, cause)); }

  std::vector<Feature> features;
  std::vector<std::string> properties;
  std::string crs;

 private:
  [[nodiscard]] bool is_within(std::string_view member) const {
    return keys_.size() > feature_depth_ + 1 && keys_[feature_depth_] == member;
  }

  bool take(const std::string& text) {
    if (keys_.size() == 1 && keys_[0] == "type") is_feature_ = text == "Feature";
    if (keys_.size() == 3 && keys_[0] == "crs" && (keys_[2] == "name" || keys_[2] == "code")) crs = text;
    if (!is_within("properties") || keys_.back().empty()) return true;
    // OpenStreetMap's exports keep the properties one level down, among their tags.
    const auto [found, is_new] = columns_.try_emplace(keys_.back(), properties.size());
    if (is_new) properties.push_back(keys_.back());
    if (properties.size() > most_properties)
      fail(fmt::format("its features may have at most {} properties", most_properties));
    feature_.cells[found->second] = text;
    return true;
  }

  const std::string& name_;
  std::vector<std::string> keys_;  ///< For each open value, its latest key. An array has none.
  std::size_t feature_depth_ = 0;
  bool is_feature_ = false;
  Feature feature_;
  std::vector<double> position_;
  std::map<std::string, std::size_t> columns_;
};

/// The projection of web maps stretches lengths by the secant of the latitude, so it is undone.
Vec3 from_web_mercator(Vec3 place) {
  const double radius = GeographicLib::Constants::WGS84_a(), degrees = 180 / std::numbers::pi;
  return {place.x / radius * degrees, std::atan(std::sinh(place.y / radius)) * degrees, place.z};
}

}  // namespace

FeatureTable read_geojson(const TextFile& file, Notes& notes) {
  FeatureReader reader(file.name());
  const std::string_view text = file.rest();
  const std::string_view first_line = text.substr(0, text.find('\n'));
  const bool is_sequence =
      first_line.find("\"features\"") == std::string_view::npos && trimmed(first_line).ends_with('}');
  for (std::string_view rest = text; rest.find_first_not_of(" \t\n") != std::string_view::npos;) {
    const std::string_view value = is_sequence ? rest.substr(0, rest.find('\n')) : rest;
    if (!trimmed(value).empty()) nlohmann::json::sax_parse(value.begin(), value.end(), &reader);
    rest.remove_prefix(std::min(value.size() + 1, rest.size()));
  }
  if (reader.features.empty())
    reader.fail("it has no GeoJSON features; save the list as a FeatureCollection of points, or as CSV");
  if (reader.features.size() * reader.properties.size() > most_feature_cells)
    reader.fail("its features have too many properties; keep those of size and species");

  const std::string code = reader.crs.substr(reader.crs.find_last_not_of("0123456789") + 1);
  const bool is_web_map = is_among(code, "3857 3785 900913 102100");
  const auto is_global = [](const Feature& feature) {
    return feature.points == 0 || length(feature.box.high - Vec3{0, 0, feature.box.high.z}) < 400;
  };
  const bool in_degrees =
      is_web_map || 2 * std::ranges::count_if(reader.features, is_global) > std::ssize(reader.features);
  std::string table = "feature lon\tfeature lat\tfeature z";
  for (const std::string& property : reader.properties) table += '\t' + quoted_cell(property);
  std::size_t shapes = 0;
  for (const Feature& feature : reader.features) {
    const Vec3 middle = lerp(feature.box.low, feature.box.high, 0.5),
               place = is_web_map ? from_web_mercator(middle) : middle;
    table += feature.points == 0 ? "\nNaN\tNaN\t" : fmt::format("\n{}\t{}\t", place.x, place.y);
    if (feature.has_z) table += fmt::format("{}", place.z);
    for (std::size_t column = 0; column < reader.properties.size(); ++column) {
      table += '\t';
      if (const auto found = feature.cells.find(column); found != feature.cells.end())
        table += quoted_cell(found->second);
    }
    shapes += feature.points > 1 ? 1 : 0;
  }
  if (shapes > 0)
    notes.push_back(
        fmt::format("{}: {} of its features have several points, and each is one plant in their middle",
                    file.name(), shapes));
  if (!in_degrees) {
    notes.push_back(fmt::format(
        "{}: its coordinates are projected{}, and are taken as metres unless --units says otherwise",
        file.name(), code.empty() ? "" : " as EPSG " + code));
  }
  ColumnChoices columns{{in_degrees ? "lon" : "x", "1"}, {in_degrees ? "lat" : "y", "2"}};
  if (std::ranges::any_of(reader.features, &Feature::has_z)) columns.emplace_back("z", "3");
  return {TextFile(LineNames{file.name(), "feature", 1}, table + '\n'), std::move(columns)};
}

}  // namespace aspen::forest

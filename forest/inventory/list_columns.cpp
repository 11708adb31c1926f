#include "forest/inventory/list_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "forest/inventory/plant_list.h"
#include "forest/inventory/positions.h"

namespace aspen::forest {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Field::count)> field_names{
    "x gx px easting east xcoord coordx xpos posx utmx xutm utme utmeasting rechtswert",
    "y gy py northing north ycoord coordy ypos posy utmy yutm utmn utmnorthing hochwert",
    "z gz elevation elev altitude zcoord coordz zpos posz",
    "lon longitude long lng longitud laengengrad längengrad",
    "lat latitude latitud breitengrad",
    "point geometry geom thegeom wkt shape geopoint geopoint2d coordinates location position latlon latlng",
    "azimuth azimut azi azim azm bearing",
    "distance dist distanz hdist entfernung",
    "ax",
    "ay",
    "az rotation",
    "sx scale",
    "sy",
    "sz",
    "species latin scientificname speciesname taxon name rname sp spp spcode speciescode spcd mnemonic "
    "latinname scientific botanical botanicalname sciname taxonid artbot baumart espece espèce essence "
    "especie",
    "genus gattung genre",
    "common commonname vernacularname artdtsch",
    "height treeheight totalheight ht h hgt höhe hoehe baumhoehe baumhöhe hauteur altura",
    "diameter dbh diam dia d130 d13 d bhd dap dhp durchmesser diametre diamètre",
    "radius rad r",
    "circumference girth gbh cbh circ c130 perimeter umfang stammumfang stammumfg circonference "
    "circonférence",
    "status statuscd dfstatus alive live living dead mortality vacant",
    "condition health vitality",
    "id stemid stemtag individualid treeid treeno treenumber tag tagno tree stem",
    "census censusid censusno censusnumber invyr measyear inventoryyear surveyyear year exactdate surveydate "
    "date",
    "plot plotid plotno plotnumber plotname plotcode pltcn",
    "subplot subp subplotid",
};

constexpr std::array thickness_fields{Field::diameter, Field::circumference, Field::radius};

/// These make a size that of something else, or no size at all.
constexpr std::string_view other_sizes =
    "crown canopy krone kronen couronne spread branch branches base bole clear first lowest live merch "
    "merchantable plot pit measurement measured measure pom hom date year code id rank growth increment root "
    "ground sea buffer search protection";
constexpr std::string_view other_places = "crown canopy top quadrat offset size scale tilt lean";

bool may_be_size_or_place(const Heading& heading) {
  constexpr std::string_view telling =
      "dbh bhd diam diameter dia radius girth gbh cbh circ circumference umfang height ht hoehe höhe hauteur "
      "width length size spread lon lng longitude lat latitude easting northing elevation altitude coord "
      "azimuth distance";
  return heading.has_word("x y z qx qy lx ly") ||
         std::ranges::any_of(split_words(telling),
                             [&](std::string_view name) { return heading.extends(name); }) ||
         std::ranges::any_of(std::array{"mm", "cm", "m", "ft"},
                             [&](const char* unit) { return heading.unit == unit; });
}

bool holds_points(const Table& table, std::size_t column) {
  const std::span<const std::string> sample = table.sample(column);
  const auto is_point = [](const std::string& cell) { return parse_point(cell).has_value(); };
  return 2 * std::ranges::count_if(sample, is_point) > std::ssize(sample);
}

/// Two columns whose values are degrees, whatever they are called. Only a longitude can pass 90.
void find_degrees(Table& table, Columns& columns) {
  std::vector<std::pair<std::size_t, bool>> found;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    std::vector<double> values;
    for (const std::string& cell : table.sample(column)) values.push_back(number_in(cell).value_or(0));
    if (columns.is_free(column) && look_like_degrees(values))
      found.emplace_back(column, std::abs(values[0]) > 90);
  }
  if (found.size() != 2) return;
  if (found[0].second == found[1].second) {
    table.fail_on_header(
        fmt::format("columns {0} and {1} seem to hold degrees, and nothing says which is the longitude; give "
                    "--columns lon={0},lat={1} or lon={1},lat={0}",
                    found[0].first + 1, found[1].first + 1));
  }
  columns.assume(Field::lon, found[found[0].second ? 0 : 1].first);
  columns.assume(Field::lat, found[found[0].second ? 1 : 0].first);
}

/// Both x and y and the degrees, unless the user has chosen between them.
void find_coordinates(Columns& columns, bool is_description) {
  const bool states_plane = columns.is_given(Field::x) || columns.is_given(Field::y);
  const bool states_globe =
      columns.is_given(Field::lon) || columns.is_given(Field::lat) || columns.is_given(Field::point);
  const bool seeks_plane = states_plane || !states_globe;
  if (seeks_plane) {
    // ForestGEO's gx and gy are places in the plot, where its x and y would be places in a quadrat.
    columns.find(Field::x, "gx");
    columns.find(Field::y, "gy");
  }
  if (is_description) return;
  if (!states_plane && !columns.has(Field::point)) {
    for (const Field field : {Field::lon, Field::lat}) columns.find(field);
    if (!(columns.has(Field::x) && columns.has(Field::y)) &&
        !columns.guess_vector(Field::lon, 2, other_places)) {
      for (const Field field : {Field::lon, Field::lat}) columns.guess(field, other_places);
    }
  }
  if (seeks_plane) columns.guess_vector(Field::x, 3, other_places);
}

void find_polar(const Table& table, Columns& columns) {
  for (const Field field : {Field::azimuth, Field::distance}) {
    if (!columns.find(field)) columns.guess(field, other_places);
  }
  // Beside a distance and without x, az is an azimuth and not a turn about z.
  if (columns.has(Field::distance) && !columns.has(Field::azimuth) && !columns.has(Field::x)) {
    if (const auto found = table.find("az")) columns.assume(Field::azimuth, *found);
  }
}

void find_positions(Table& table, Columns& columns, bool is_description) {
  find_coordinates(columns, is_description);
  if (!is_description) find_polar(table, columns);
  for (const int first :
       {static_cast<int>(Field::x), static_cast<int>(Field::lon), static_cast<int>(Field::azimuth)}) {
    if (columns.has(first) && columns.has(first + 1)) continue;
    for (const int field : {first, first + 1}) columns.place(field, std::nullopt);
  }
  const auto is_placed = [&] {
    return columns.has(Field::x) || columns.has(Field::lon) || columns.has(Field::point);
  };
  for (std::size_t column = 0; column < table.headings.size() && !is_placed(); ++column) {
    if (!columns.is_stated(Field::point) && columns.is_free(column) && holds_points(table, column))
      columns.assume(Field::point, column);
  }
  if (is_placed() || columns.has(Field::azimuth)) return;
  find_degrees(table, columns);
  if (is_placed()) return;
  table.fail_on_header(
      "no header names the positions, as x and y, lon and lat, or azimuth and distance; name their columns, "
      "as in --columns x=NAME,y=NAME");
}

void find_sizes(Columns& columns, bool is_description) {
  columns.find(Field::height);
  const auto has_thickness = [&] { return columns.has(thickness_field(columns)); };
  if (!has_thickness()) columns.find(Field::diameter);
  if (is_description) return;
  for (const Field field : thickness_fields) {
    if (!has_thickness()) columns.find(field);
  }
  for (const Field field : thickness_fields) {
    if (!has_thickness()) columns.guess(field, other_sizes);
  }
  // As in diameter_at_breast_height.
  columns.guess(Field::height, fmt::format("{} breast dbh diameter", other_sizes));
}

}  // namespace

RoleNames list_role_names() { return field_names; }

Field thickness_field(const Columns& columns) {
  const auto found = std::ranges::find_if(thickness_fields, [&](Field field) { return columns.has(field); });
  return found == thickness_fields.end() ? Field::diameter : *found;
}

Columns find_list_columns(Table& table, const ColumnChoices& choices, bool is_description, Notes& notes) {
  Columns columns(table, field_names, choices);
  find_positions(table, columns, is_description);
  for (const Field field : {Field::z, Field::ax, Field::ay, Field::az, Field::sx, Field::sy, Field::sz,
                            Field::species, Field::genus})
    columns.find(field);
  find_sizes(columns, is_description);
  if (is_description) return columns;
  for (const Field field : {Field::common, Field::status, Field::condition, Field::id, Field::census,
                            Field::plot, Field::subplot})
    columns.find(field);
  columns.guess(Field::common, {}, false);
  columns.guess(Field::genus, {}, false);
  // Any column may end in name.
  const auto is_species = [](const Heading& heading) {
    return std::ranges::any_of(std::array{"latin", "scientific", "botanic", "species", "taxon"},
                               [&](const char* name) { return heading.extends(name); });
  };
  for (std::size_t column = 0;
       !columns.has(Field::species) && !columns.is_stated(Field::species) && column < table.headings.size();
       ++column) {
    if (columns.is_free(column) && is_species(table.headings[column]) && !columns.holds_numbers(column))
      columns.assume(Field::species, column);
  }
  columns.guess(Field::status, "crown canopy branch branches wood legal conservation native", false);
  columns.guess(Field::condition, "crown canopy soil site", false);
  columns.note(notes, may_be_size_or_place);
  return columns;
}

}  // namespace aspen::forest

#include "formats/scans/table_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "aspen/authoring/error.h"

namespace aspen {
namespace {

/// For each role, its own name and then its others, the most telling first.
constexpr std::array<std::string_view, static_cast<std::size_t>(Role::count)> role_names{
    "id cylid cylinderid idcyl nodeid pointid vertexid cylinder cyl node",
    "parent parentid parentcylid parentcylinderid parentnodeid idparent parentcylinder parentnode "
    "parentindex "
    "cpar pid",
    "extension cext",
    "tree treeid",
    "radius radiuscyl cylradius cylinderradius rad r rawradius unmodradius",
    "diameter diam dia",
    "length len cyllength lengthcyl",
    "x posx positionx xpos xcoord coordx xx easting",
    "y posy positiony ypos ycoord coordy yy northing",
    "z posz positionz zpos zcoord coordz zz elevation",
    "startx xstart startpointx start1 sta1 sx basex",
    "starty ystart startpointy start2 sta2 sy basey",
    "startz zstart startpointz start3 sta3 sz basez",
    "endx xend endpointx end1 ex topx",
    "endy yend endpointy end2 ey topy",
    "endz zend endpointz end3 ez topz",
    "axisx xaxis axisdirectionx directionx dirx axis1 axe1 ax",
    "axisy yaxis axisdirectiony directiony diry axis2 axe2 ay",
    "axisz zaxis axisdirectionz directionz dirz axis3 axe3 az",
};

/// TreeQSM's header has one name for the three columns of a vector.
std::string_view vector_named(std::string_view name) {
  if (name == "start" || name == "startpoint" || name == "sta") return "start";
  if (name == "axis" || name == "axisdirection" || name == "axe") return "axis";
  return {};
}

/// The columns that every version of TreeQSM writes first.
constexpr std::array tree_qsm_layout{Role::radius,  Role::length,   Role::start_x, Role::start_y,
                                     Role::start_z, Role::axis_x,   Role::axis_y,  Role::axis_z,
                                     Role::parent,  Role::extension};

std::optional<Role> role_named(std::string_view name) {
  for (Role role{}; role != Role::count; role = role + 1) {
    if (name_of(role) == name) return role;
  }
  return std::nullopt;
}

/// From 0, for text that gives a column by its number from 1.
std::optional<int> column_number(std::string_view text) {
  const double number = parse_number(text).value_or(0);
  if (!(number >= 1 && number <= 1e6) || number != std::floor(number)) return std::nullopt;
  return static_cast<int>(number) - 1;
}

void spread_vectors(Table& table) {
  std::vector<Heading> spread;
  for (const Heading& heading : table.headings) {
    const std::string vector(vector_named(heading.name));
    if (vector.empty()) {
      spread.push_back(heading);
    } else {
      for (const char axis : {'x', 'y', 'z'}) spread.push_back({vector + axis, heading.unit});
    }
  }
  if (table.filled_width() > table.headings.size()) table.headings = std::move(spread);
}

/// `x1` is the start beside `x2`, and the end beside `x0`.
void name_numbered_ends(Table& table) {
  const char first = table.find("x0") ? '0' : '1';
  if (table.find("x0") && table.find("x2")) return;
  for (Heading& heading : table.headings) {
    const std::string name = heading.name;
    if (name.size() != 2 || name[0] < 'x' || name[0] > 'z') continue;
    if (name[1] == first) heading.name = std::string("start") + name[0];
    if (name[1] == first + 1) heading.name = std::string("end") + name[0];
  }
}

}  // namespace

std::string_view name_of(Role role) {
  const std::string_view all = role_names[static_cast<std::size_t>(role)];
  return all.substr(0, all.find(' '));
}

bool parse_columns(std::string_view text, ReadOptions& options) {
  for (const std::string_view pair : split_cells(text, ',')) {
    const std::vector<std::string_view> sides = split_cells(pair, '=');
    if (sides.size() != 2 || heading_of(sides[1]).name.empty()) return false;
    const std::string role = heading_of(sides[0]).name;
    if (!role_named(role)) return false;
    options.columns.emplace_back(role, sides[1]);
  }
  return true;
}

bool is_column_name(const std::string& name, const ReadOptions& options) {
  for (const auto& [role, column] : options.columns) {
    if (!column_number(column) && heading_of(column).name == name) return true;
  }
  for (const std::string_view all : role_names) {
    if (std::ranges::count(split_words(all), name) > 0) return true;
  }
  const bool numbered_end =
      name.size() == 2 && name[0] >= 'x' && name[0] <= 'z' && name[1] >= '0' && name[1] <= '2';
  return numbered_end || !vector_named(name).empty();
}

Columns::Columns(Table& table, const TextFile& file, const ReadOptions& options) {
  places_.fill(-1);
  assumed_ = table.headings.empty() && options.columns.empty();
  if (table.headings.empty()) table.headings.resize(table.filled_width());
  if (assumed_) {
    if (table.headings.size() < tree_qsm_layout.size()) fail_on_unknown_columns(table, file);
    for (std::size_t i = 0; i < tree_qsm_layout.size(); ++i) place(tree_qsm_layout[i]) = static_cast<int>(i);
    return;
  }
  spread_vectors(table);
  take_stated(table, file, options);
  if (!has(Role::x) && !has(Role::start_x) && !table.find("startx")) name_numbered_ends(table);
  take_named(table);
  settle_positions(table, file);
}

void Columns::take_stated(const Table& table, const TextFile& file, const ReadOptions& options) {
  for (const auto& [role_name, column] : options.columns) {
    std::optional<std::size_t> found = column_number(column);
    if (!found) found = table.find(heading_of(column).name);
    const std::optional<Role> role = role_named(role_name);
    if (!role || !found || *found >= table.headings.size()) {
      throw Error(fmt::format("{}: --columns gives {} as {}, and the table has no such column", file.name(),
                              role_name, excerpt(column)));
    }
    place(*role) = static_cast<int>(*found);
  }
}

void Columns::take_named(const Table& table) {
  const bool thickness_stated = has(Role::radius) || has(Role::diameter);
  const bool points_stated = has(Role::x);
  for (Role role{}; role != Role::count; role = role + 1) {
    if (thickness_stated && (role == Role::radius || role == Role::diameter)) continue;
    if (points_stated && role >= Role::start_x) continue;
    for (const std::string_view name : split_words(role_names[static_cast<std::size_t>(role)])) {
      if (has(role)) break;
      const auto found = table.find(name);
      if (found && std::ranges::count(places_, static_cast<int>(*found)) == 0)
        place(role) = static_cast<int>(*found);
    }
  }
}

void Columns::settle_positions(const Table& table, const TextFile& file) {
  const auto lack = [&](std::string_view what, Role role) {
    file.fail_at(std::max<std::size_t>(table.header_line, 1),
                 fmt::format("no column gives {}; name it with --columns {}=NAME", what, name_of(role)));
  };
  if (!has(Role::parent)) lack("each row's parent", Role::parent);
  for (const Role first : {Role::x, Role::start_x, Role::end_x, Role::axis_x}) {
    const bool any = has(first) || has(first + 1) || has(first + 2);
    const bool needless =
        (first == Role::x && has(Role::start_x)) || (first == Role::axis_x && has(Role::end_x));
    for (int i = 0; i < 3; ++i) {
      if (needless) place(first + i) = -1;
      if (any && !needless && !has(first + i)) lack(name_of(first + i), first + i);
    }
  }
  // A plain position is a cylinder's start where more columns lead to its end, and otherwise a node.
  const bool leads_on = has(Role::end_x) || (has(Role::axis_x) && has(Role::length));
  for (int i = 0; i < 3 && has(Role::x + i); ++i)
    place((leads_on ? Role::start_x : Role::end_x) + i) = place(Role::x + i);
  if (has(Role::end_x)) return;
  if (!has(Role::start_x)) lack("a position", Role::x);
  if (!has(Role::axis_x)) lack("a cylinder's end or its axis", Role::end_x);
  if (!has(Role::length)) lack("a cylinder's length", Role::length);
}

void fail_on_unknown_columns(const Table& table, const TextFile& file) {
  file.fail_at(
      std::max<std::size_t>(table.header_line, 1),
      "there is no header of known names, and the columns are not those of TreeQSM; give their names "
      "or numbers, as in --columns id=1,parent=2,x=3,y=4,z=5,radius=6");
}

}  // namespace aspen

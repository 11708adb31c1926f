#include "formats/scans/table_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/io/foreign_files.h"

namespace aspen {
namespace {

/// For each role, its own name and then its others, the most telling first.
constexpr std::array<std::string_view, static_cast<std::size_t>(Role::count)> role_names{
    "id cylid cylinderid idcyl nodeid pointid vertexid cylinder cyl node p1",
    "parent parentid parentcylid parentcylinderid parentnodeid idparent parentcylinder parentnode "
    "parentindex cpar pid p2",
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

constexpr std::size_t least_known_names = 3;
/// These make a radius or a position that of something other than the row's own cylinder.
constexpr std::string_view other_parts = "parent segment branch crown tree median mean avg plot";

void spread_vectors(Table& table) {
  std::vector<Heading> spread;
  for (const Heading& heading : table.headings) {
    const std::string vector(vector_named(heading.name));
    if (vector.empty()) {
      spread.push_back(heading);
    } else {
      for (const char axis : {'x', 'y', 'z'}) spread.push_back({vector + axis, heading.unit, heading.text});
    }
  }
  if (!spread.empty() && table.filled_width() > table.headings.size()) table.headings = std::move(spread);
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

void take_named(Table& table, Columns& columns) {
  const bool thickness_stated = columns.has(Role::radius) || columns.has(Role::diameter);
  const bool points_stated = columns.has(Role::x);
  if (!points_stated && !columns.has(Role::start_x) && !table.find("startx")) name_numbered_ends(table);
  for (Role role{}; role != Role::count; role = role + 1) {
    if (thickness_stated && (role == Role::radius || role == Role::diameter)) continue;
    if (!points_stated || role < Role::start_x) columns.find(role);
  }
}

void take_guessed(Columns& columns) {
  const bool lacks_parent = !columns.has(Role::parent);
  columns.guess(Role::parent, "segment branch radius", false);
  if (lacks_parent && columns.has(Role::parent))
    columns.guess(Role::id, "parent segment branch tree plot", false);
  if (!columns.has(Role::x) && !columns.has(Role::start_x) && !columns.has(Role::end_x)) {
    for (const Role first : {Role::start_x, Role::end_x, Role::axis_x})
      columns.guess_vector(first, 3, "parent");
    if (!columns.has(Role::start_x) && !columns.has(Role::end_x)) columns.guess_vector(Role::x, 3, "parent");
  }
  if (columns.has(Role::axis_x) && !columns.has(Role::end_x))
    columns.guess(Role::length, fmt::format("{} growth", other_parts));
  if (!columns.has(Role::diameter) && !columns.guess(Role::radius, other_parts))
    columns.guess(Role::diameter, other_parts);
}

void settle_positions(const Table& table, Columns& columns) {
  const auto has = [&](Role role) { return columns.has(role); };
  const auto lack = [&](std::string_view what, Role role) {
    const bool may_be_cloud =
        role == Role::parent && has(Role::x) && !has(Role::radius) && !has(Role::diameter);
    table.fail_on_header(
        fmt::format("no column gives {}; name it with --columns {}=NAME{}", what, columns.name_of(role),
                    may_be_cloud ? fmt::format(". If this is a point cloud, {}", point_cloud_advice) : ""));
  };
  if (!has(Role::parent)) lack("each row's parent", Role::parent);
  for (const Role first : {Role::x, Role::start_x, Role::end_x, Role::axis_x}) {
    const bool any = has(first) || has(first + 1) || has(first + 2);
    const bool needless =
        (first == Role::x && has(Role::start_x)) || (first == Role::axis_x && has(Role::end_x));
    for (int i = 0; i < 3; ++i) {
      if (needless) columns.place(first + i, std::nullopt);
      if (any && !needless && !has(first + i)) lack(columns.name_of(first + i), first + i);
    }
  }
  // A plain position is a cylinder's start where more columns lead to its end, and otherwise a node.
  const bool leads_on = has(Role::end_x) || (has(Role::axis_x) && has(Role::length));
  for (int i = 0; i < 3 && has(Role::x + i); ++i)
    columns.place((leads_on ? Role::start_x : Role::end_x) + i, columns[Role::x + i]);
  if (has(Role::end_x)) return;
  if (!has(Role::start_x)) lack("a position", Role::x);
  if (!has(Role::axis_x)) lack("a cylinder's end or its axis", Role::end_x);
  if (!has(Role::length)) lack("a cylinder's length", Role::length);
}

bool may_be_radius_or_place(const Heading& heading) {
  const bool is_thickness =
      heading.extends("radius") || heading.extends("diam") || heading.has_word("rad dia thickness width");
  return !heading.has_word(other_parts) &&
         (is_thickness || (heading.has_word("x y z") && !heading.has_word("axis dir direction")));
}

}  // namespace

RoleNames scan_role_names() { return role_names; }

TableShape scan_table_shape(const ColumnChoices& choices) {
  const auto is_known = [is_role = known_names(role_names, choices)](const Heading& heading) {
    return is_role(heading) || !vector_named(heading.name).empty();
  };
  return {is_known, least_known_names, 4};
}

ScanColumns find_scan_columns(Table& table, const ColumnChoices& choices, Notes& notes) {
  const bool is_assumed =
      choices.empty() && std::ranges::count_if(table.headings, scan_table_shape({}).is_known) <
                             std::ptrdiff_t{least_known_names};
  if (is_assumed) table.headings.assign(table.filled_width(), {});
  spread_vectors(table);
  ScanColumns columns{{table, role_names, choices}, is_assumed};
  if (is_assumed) {
    if (table.headings.size() < tree_qsm_layout.size()) fail_on_unknown_columns(table);
    for (std::size_t i = 0; i < tree_qsm_layout.size(); ++i) columns.place(tree_qsm_layout[i], i);
    return columns;
  }
  take_named(table, columns);
  take_guessed(columns);
  settle_positions(table, columns);
  columns.note(notes, may_be_radius_or_place);
  return columns;
}

void fail_on_unknown_columns(const Table& table) {
  table.fail_on_header(fmt::format(
      "there is no header of known names, and the columns are not those of TreeQSM; give their names or "
      "numbers, as in --columns id=1,parent=2,x=3,y=4,z=5,radius=6. If this is a point cloud, {}",
      point_cloud_advice));
}

}  // namespace aspen

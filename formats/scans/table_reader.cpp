#include "formats/scans/table_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>
#include <unordered_map>
#include <utility>

#include "aspen/authoring/error.h"
#include "formats/scans/cylinders.h"
#include "formats/scans/table_columns.h"
#include "formats/text/table_file.h"
#include "formats/text/units.h"

namespace aspen {
namespace {

using Cells = std::span<const std::string_view>;

/// One spelling for `7`, `7.0` and `7e0`, and none for a missing id. Ids may also be words.
std::string id_of(std::string_view cell) {
  if (is_missing(cell)) return {};
  if (cell[0] != '0' && cell.find_first_not_of("0123456789") == std::string_view::npos)
    return std::string(cell);
  std::string with_point(cell);
  std::replace(with_point.begin(), with_point.end(), ',', '.');
  const double number = parse_number(with_point).value_or(0.5);
  return number == std::floor(number) ? fmt::format("{:.0f}", number) : std::string(cell);
}

bool marks_root(const std::string& parent) { return parent.empty() || parent == "-1"; }

/// What a row says of its place in the tree.
struct Links {
  std::size_t line = 0;
  std::string id, parent, extension;
};

class TableReader {
 public:
  TableReader(TextFile& file, Table& table, const ReadOptions& options, Notes& notes)
      : file_(file),
        table_(table),
        options_(options),
        notes_(notes),
        columns_(find_scan_columns(table, options.columns, notes)) {}

  Skeleton read() {
    scan_.name = file_.name();
    scan_.describe = [this](std::size_t row) {
      return fmt::format("{}: {} {}", file_.names().of(links_[row].line),
                         columns_.has(Role::start_x) ? "cylinder" : "node",
                         links_[row].id.empty() ? std::to_string(row + 1) : links_[row].id);
    };
    read_units();
    if (holds_a_tree_a_line()) {
      read_tree_line();
    } else {
      read_rows();
    }
    table_.finish(notes_);
    if (!columns_.has(Role::id)) number_rows();
    if (columns_.is_assumed) check_layout();
    resolve_links();
    if (!columns_.has(Role::radius) && !columns_.has(Role::diameter)) {
      notes_.push_back(scan_.name + ": no column is known to hold radii; --columns radius=NAME names one");
    }
    return plant_of(std::move(scan_), options_, notes_);
  }

 private:
  std::optional<double> unit_of(Role role) const {
    if (!columns_.has(role)) return std::nullopt;
    const std::string unit = columns_.unit_of(role);
    if (unit.empty()) return std::nullopt;
    const std::optional<double> metres = parse_unit(unit);
    if (!metres && !options_.unit) {
      file_.fail_at(table_.header_line, fmt::format("{} is in {}, which is not a known unit; give --units",
                                                    columns_.name_of(role), excerpt(unit)));
    }
    return metres;
  }

  void read_units() {
    for (Role role = Role::start_x; role != Role::axis_x; role = role + 1) {
      const std::optional<double> unit = unit_of(role);
      if (unit && scan_.unit && unit != scan_.unit) {
        file_.fail_at(table_.header_line, "its coordinates are in different units; convert them to one");
      }
      if (unit) scan_.unit = unit;
    }
    const double coordinate_unit = options_.unit.value_or(scan_.unit.value_or(1));
    if (!columns_.has(Role::end_x))
      length_scale_ = unit_of(Role::length).value_or(coordinate_unit) / coordinate_unit;
    scan_.radius_unit = unit_of(columns_.has(Role::radius) ? Role::radius : Role::diameter);
  }

  /// raycloudtools writes a tree's own values, and then the columns from `x` on for each of its segments.
  [[nodiscard]] bool holds_a_tree_a_line() const {
    if (!columns_.has(Role::x) || columns_.has(Role::id) || columns_[Role::parent] < columns_[Role::x])
      return false;
    return table_.filled_width() >= 2 * table_.headings.size() - columns_[Role::x];
  }

  void read_tree_line() {
    const std::size_t first = columns_[Role::x];
    const std::size_t group = table_.headings.size() - first;
    std::size_t trees = 0;
    for (; !table_.cells.empty(); table_.next_row()) {
      if (++trees != std::max<std::size_t>(options_.tree, 1)) continue;
      const std::size_t width = table_.filled_width();
      if (width <= first || (width - first) % group != 0) {
        file_.fail(fmt::format("its {} values are not {} for the tree and {} for each segment", width, first,
                               group));
      }
      for (std::size_t skip = 0; first + skip < width; skip += group) add(Cells(table_.cells).subspan(skip));
    }
    choose_tree(trees, options_, scan_.name, notes_);
  }

  void read_rows() {
    std::unordered_map<std::string, std::size_t> trees;
    for (; !table_.cells.empty(); table_.next_row()) {
      table_.check_width();
      const std::string tree = columns_.has(Role::tree) ? id_of(table_.cells[columns_[Role::tree]]) : "";
      // A name that stands on a tree's first row only holds for the rows below.
      if (!tree.empty() || trees.empty()) tree_ = trees.try_emplace(tree, trees.size() + 1).first->second;
      if (tree_ == std::max<std::size_t>(options_.tree, 1)) add(table_.cells);
    }
    choose_tree(trees.size(), options_, scan_.name, notes_);
  }

  void add(Cells cells) {
    if (links_.size() == most_cylinders) file_.fail("a table may hold 20 million rows at most");
    const auto cell = [&](Role role) {
      return columns_.has(role) ? cells[columns_[role]] : std::string_view();
    };
    const auto number = [&](Role role) {
      const bool plain = columns_.has(Role::x) && role >= Role::start_x && role < Role::axis_x;
      const Role named =
          plain ? Role::x + (static_cast<int>(role) - static_cast<int>(Role::start_x)) % 3 : role;
      if (cell(role).empty()) file_.fail(fmt::format("{} is empty", columns_.name_of(named)));
      return file_.number(cell(role), columns_.name_of(named));
    };
    const auto vector = [&](Role first) { return Vec3{number(first), number(first + 1), number(first + 2)}; };
    links_.push_back({file_.line_number(), id_of(cell(Role::id)), id_of(cell(Role::parent)),
                      id_of(cell(Role::extension))});
    if (columns_.has(Role::id) && links_.back().id.empty()) file_.fail("this row has no id");
    Cylinder& cylinder = scan_.cylinders.emplace_back();
    if (columns_.has(Role::start_x)) cylinder.start = vector(Role::start_x);
    if (!is_missing(cell(Role::radius))) {
      cylinder.radius = number(Role::radius);
    } else if (!is_missing(cell(Role::diameter))) {
      const double scale = unit_of(Role::diameter).value_or(1) / scan_.radius_unit.value_or(1);
      cylinder.radius = number(Role::diameter) / 2 * scale;
    }
    if (columns_.has(Role::end_x)) {
      cylinder.end = vector(Role::end_x);
    } else if (columns_.is_assumed && number(Role::length) < 0) {
      fail_on_unknown_columns(table_);
    } else {
      scan_.aim_last(vector(Role::axis_x), number(Role::length) * length_scale_);
    }
  }

  /// Without ids, rows count from 1 and parent 0 marks a root, unless roots have a mark of their own.
  void number_rows() {
    const auto any = [&](auto test) { return std::any_of(links_.begin(), links_.end(), test); };
    // rTwig keeps ids in TreeQSM's column of extensions, where otherwise tips have 0 and no row has the root.
    if (any([](const Links& row) { return row.extension == "1" && row.parent == "0"; }) &&
        !any([](const Links& row) { return marks_root(row.extension) || row.extension == "0"; })) {
      for (Links& row : links_) row.id = std::exchange(row.extension, {});
      return;
    }
    const bool from_zero = any([](const Links& row) { return marks_root(row.parent); }) &&
                           any([](const Links& row) { return row.parent == "0"; });
    if (links_.size() > 1 && links_[0].parent == "0" && links_[1].parent == "0" && !from_zero &&
        !columns_.has(Role::extension)) {
      file_.fail_at(links_[1].line, "parent 0 may be the first row or no row; add a column of ids");
    }
    for (std::size_t row = 0; row < links_.size(); ++row)
      links_[row].id = std::to_string(row + (from_zero ? 0 : 1));
  }

  /// TreeQSM's axes are mostly of unit length, and a cylinder's extension names it as its parent.
  void check_layout() const {
    std::size_t extended = 0;
    for (const Links& row : links_) {
      const double next = parse_number(row.extension).value_or(0);
      if (next >= 1 && next <= static_cast<double>(links_.size())) {
        extended += links_[static_cast<std::size_t>(next) - 1].parent == row.id ? 1 : 0;
      }
    }
    if (2 * scan_.rescaled_axes > links_.size() && 4 * extended < links_.size())
      fail_on_unknown_columns(table_);
  }

  void resolve_links() {
    std::unordered_map<std::string_view, std::int32_t> rows;
    rows.reserve(links_.size());
    for (std::int32_t row = 0; row < std::ssize(links_); ++row) {
      if (const auto [earlier, fresh] = rows.emplace(links_[row].id, row); !fresh) {
        throw Error(fmt::format("{} is also on {} {}; each row needs an id of its own", scan_.describe(row),
                                file_.names().noun, links_[earlier->second].line));
      }
    }
    bool rooted = std::any_of(links_.begin(), links_.end(), [&](const Links& row) {
      return !rows.contains(row.parent) && (marks_root(row.parent) || row.parent == "0");
    });
    for (std::int32_t row = 0; row < std::ssize(links_); ++row) {
      const Links& links = links_[row];
      if (const auto next = rows.find(links.extension); next != rows.end())
        scan_.cylinders[row].extension = next->second;
      const auto parent = rows.find(links.parent);
      if (parent == rows.end() && !marks_root(links.parent) && links.parent != "0") {
        scan_.orphans.emplace_back(row, parse_number(links.parent) ? links.parent : excerpt(links.parent));
      }
      // Some programs make the root its own parent. In any other row that is a cycle.
      if (parent == rows.end() || (parent->second == row && !std::exchange(rooted, true))) continue;
      scan_.cylinders[row].parent = parent->second;
    }
  }

  TextFile& file_;
  Table& table_;
  const ReadOptions& options_;
  Notes& notes_;
  ScanColumns columns_;
  Scan scan_;
  std::vector<Links> links_;
  double length_scale_ = 1;  ///< From the unit of lengths to that of coordinates.
  std::size_t tree_ = 0;     ///< Of the latest row, from 1.
};

}  // namespace

Skeleton read_table(TextFile& file, const ReadOptions& options, Notes& notes) {
  Table table(file, scan_table_shape(options.columns));
  if (table.cells.empty() && table.headings.empty()) fail_on_unknown_columns(table);
  if (table.cells.empty()) throw Error(file.name() + ": it holds no rows of cylinders or nodes");
  return TableReader(file, table, options, notes).read();
}

Skeleton read_table(const std::filesystem::path& path, const ReadOptions& options, Notes& notes) {
  TextFile file = open_table(path, options.sheet, notes);
  return read_table(file, options, notes);
}

}  // namespace aspen

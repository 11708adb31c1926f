#include "formats/scans/cylinders.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"
#include "formats/scans/finish_plant.h"
#include "formats/scans/scan_checks.h"
#include "formats/text/units.h"
#include "plants/measures.h"

namespace aspen {
namespace {

/// Ends this close, as a share of the plant's size, differ only by the rounding of a file.
constexpr double touching_share = 2e-5;
/// Axes that were rounded to three decimals are this near to unit length.
constexpr double axis_rounding = 0.002;
/// A radius above this share of the plant's size must be in another unit.
constexpr double stoutest = 0.25;

/// The length of wood that each cylinder bears, with its own. Throws on a cycle.
std::vector<double> borne_lengths(const Scan& scan) {
  const std::vector<Cylinder>& all = scan.cylinders;
  std::vector<std::int32_t> waiting(all.size());
  for (const Cylinder& cylinder : all) {
    if (cylinder.parent >= 0) ++waiting[cylinder.parent];
  }
  std::vector<double> borne(all.size());
  for (std::int32_t tip = 0; tip < std::ssize(all); ++tip) {
    for (std::int32_t row = tip; row >= 0 && waiting[row] == 0; row = all[row].parent) {
      waiting[row] = -1;
      borne[row] += distance(start_of(all, row), all[row].end);
      if (all[row].parent < 0) break;
      borne[all[row].parent] += borne[row];
      --waiting[all[row].parent];
    }
  }
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (waiting[row] > 0) throw Error(scan.describe(row) + " is its own ancestor: its parents form a cycle");
  }
  return borne;
}

/// How a cylinder stands on its parent.
struct Seat {
  double setback = 0;  ///< As in Node.
  double gap = 0;      ///< Between its start and its parent's axis.
  bool carries_on = false;
  bool keeps_start = false;
};

std::vector<Seat> joints_of(const Scan& scan, double touching) {
  const std::vector<Cylinder>& all = scan.cylinders;
  const std::vector<double> borne = borne_lengths(scan);
  std::vector<Seat> joints(all.size());
  std::vector<std::int32_t> successor(all.size(), -1);
  for (std::int32_t row = 0; row < std::ssize(all); ++row) {
    Seat& joint = joints[row];
    const std::int32_t below = all[row].parent;
    const Vec3 start = start_of(all, row);
    joint.keeps_start = below < 0 ? all[row].start.has_value() : distance(start, all[below].end) > touching;
    if (below < 0) continue;
    if (joint.keeps_start) {
      joint.setback = nearest_share(all[below].end, start_of(all, below), start);
      joint.gap = distance_to_segment(all[below].end, start_of(all, below), start);
    }
    const auto claim = [&](std::int32_t child) {
      return std::pair(all[below].extension == child, borne[child]);
    };
    const bool eligible = joint.setback < 0.5 || all[below].extension == row;
    if (eligible && (successor[below] < 0 || claim(row) > claim(successor[below]))) successor[below] = row;
  }
  for (const std::int32_t row : successor) {
    if (row < 0) continue;
    Seat& joint = joints[row];
    joint.carries_on = true;
    joint.setback = 0;
    // Cylinders are fitted one by one. A step between two that stays inside the wood would be a false kink.
    const Vec3 from = all[all[row].parent].end;
    const Vec3 start = start_of(all, row);
    const bool leads_on =
        dot(start - from, all[row].end - start) > 0.7 * distance(from, start) * distance(start, all[row].end);
    if (!leads_on && distance_to_segment(from, all[row].end, start) <= all[row].radius)
      joint.keeps_start = false;
  }
  // An axis can bear nothing before its first point.
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (joints[row].setback > 0 && !joints[all[row].parent].carries_on)
      joints[all[row].parent].keeps_start = true;
  }
  return joints;
}

/// Node `i` is the end of cylinder `i`. The starts that are kept follow.
std::vector<Node> nodes_of(const std::vector<Cylinder>& all, const std::vector<Seat>& joints) {
  std::vector<Node> nodes(all.size());
  for (std::size_t row = 0; row < all.size(); ++row) {
    const Seat& joint = joints[row];
    nodes[row] = {all[row].end, all[row].radius, all[row].parent, joint.setback,
                  joint.carries_on ? Link::successor : Link::lateral};
    if (!joint.keeps_start) continue;
    Node start = nodes[row];
    start.position = start_of(all, row);
    nodes[row] = {all[row].end, all[row].radius, static_cast<std::int32_t>(nodes.size()), 0, Link::successor};
    nodes.push_back(start);
  }
  return nodes;
}

/// The lowest of the thick roots, so that a stray twig near the ground does not carry the tree.
std::int32_t find_base(const std::vector<Node>& nodes, Up up) {
  double thickest = 0;
  for (const Node& node : nodes) thickest = std::max(thickest, node.parent < 0 ? node.radius : 0);
  std::int32_t base = -1;
  for (std::int32_t i = 0; i < std::ssize(nodes); ++i) {
    if (nodes[i].parent >= 0 || (nodes[i].radius > 0 && nodes[i].radius < thickest / 2)) continue;
    if (base < 0 || dot(nodes[i].position - nodes[base].position, direction(up)) < 0) base = i;
  }
  return base;
}

/// A piece that lies farther off than the rest of the plant is large is another tree, or a row of totals.
void check_pieces_are_near(const Scan& scan, const std::vector<Node>& nodes, double size, double unit) {
  std::size_t base = 0;
  std::size_t farthest = 0;
  double widest = 0;
  for (std::size_t row = 0; row < scan.cylinders.size(); ++row) {
    if (scan.cylinders[row].parent >= 0) continue;
    const Node& foot = scan.cylinders[row].start ? nodes[nodes[row].parent] : nodes[row];
    if (foot.parent < 0) {
      base = row;
      continue;
    }
    const Node& top = nodes[foot.parent];
    const Vec3 bearer =
        foot.setback > 0 ? lerp(top.position, nodes[top.parent].position, foot.setback) : top.position;
    if (distance(foot.position, bearer) > widest) farthest = row;
    widest = std::max(widest, distance(foot.position, bearer));
  }
  if (widest <= size / 2) return;
  // Either may be the stray, and strays tend to come last.
  throw Error(fmt::format(
      "{} has no parent and lies {} from the rest; remove it, or tell trees apart in a column named tree",
      scan.describe(std::max(base, farthest)), format_length(widest * unit)));
}

/// Scanners have Z up, so Y must be clearly the way that the plant grows.
Up infer_up(const std::vector<Node>& nodes) {
  Vec3 growth;
  const Vec3 base = nodes[find_base(nodes, Up::y)].position;
  for (const Node& node : nodes) growth += node.position - base;
  return growth.y > 3 * std::abs(growth.z) && growth.y > std::abs(growth.x) ? Up::y : Up::z;
}

/// What was mended, as a list for a note.
std::string repairs_of(const Scan& scan, const std::vector<Seat>& joints, double touching,
                       const Mending& mending, double unit) {
  std::size_t gaps = 0;
  std::size_t radii = 0;
  std::size_t roots = 0;
  double widest = 0;
  for (std::size_t row = 0; row < joints.size(); ++row) {
    gaps += joints[row].gap > touching ? 1 : 0;
    widest = std::max(widest, joints[row].gap);
    radii += scan.cylinders[row].radius == 0 ? 1 : 0;
    roots += scan.cylinders[row].parent < 0 ? 1 : 0;
  }
  std::string list;
  const auto add = [&](std::size_t count, std::string_view one, std::string_view many,
                       const std::string& how) {
    if (count > 0)
      list += fmt::format("{}{} {} ({})", list.empty() ? "" : ", ", count, count == 1 ? one : many, how);
  };
  add(gaps, "gap to a parent", "gaps to parents", "closed, at most " + format_length(widest * unit));
  add(roots - 1, "extra root", "extra roots",
      "joined to the nearest branch, across at most " + format_length(mending.widest_gap * unit));
  add(radii, "missing radius", "missing radii", "from the pipe model");
  add(scan.rescaled_axes, "axis", "axes", "scaled to unit length");
  return list;
}

}  // namespace

Vec3 start_of(const std::vector<Cylinder>& all, std::size_t row) {
  return all[row].start.value_or(all[all[row].parent >= 0 ? all[row].parent : row].end);
}

void Scan::aim_last(Vec3 axis, double size) {
  Cylinder& last = cylinders.back();
  if (size < 0) throw Error(describe(cylinders.size() - 1) + " has a negative length");
  if (size > 0 && !std::isnormal(length(axis)))
    throw Error(describe(cylinders.size() - 1) + " has an axis with no direction");
  last.end = last.start.value_or(Vec3{}) + (size > 0 ? axis * (size / length(axis)) : Vec3{});
  if (size > 0 && std::abs(length(axis) - 1) > axis_rounding) ++rescaled_axes;
}

Skeleton plant_of(Scan scan, const ReadOptions& options, Notes& notes) {
  check_orphans(scan, notes);
  point_outward(scan, notes);
  const std::vector<Cylinder>& all = scan.cylinders;
  Box box;
  std::size_t thickest = 0;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (all[row].radius < 0) throw Error(scan.describe(row) + " has a negative radius");
    if (all[row].radius > all[thickest].radius) thickest = row;
    box.add(all[row].end);
    box.add(start_of(all, row));
  }
  const double size = box.size()[largest_axis(box.size())];
  if (!std::isfinite(size * size)) throw Error(scan.name + ": its coordinates are too large to be a plant's");
  const std::vector<Seat> joints = joints_of(scan, touching_share * size);
  check_rounding(scan);

  const std::optional<double> stated = options.unit ? options.unit : scan.unit;
  const double unit = stated.value_or(size > tallest_tree ? infer_plant_unit(size, 0) : 1);
  check_parents_are_near(scan, unit);
  const std::optional<double> for_radii = options.diameter_unit ? options.diameter_unit : scan.radius_unit;
  const double radius_unit = for_radii.value_or(infer_radius_unit(all[thickest].radius, unit, size * unit));
  if (!options.diameter_unit && size > 0 && all[thickest].radius * radius_unit > stoutest * size * unit) {
    throw Error(fmt::format("{} would have a radius of {} in a plant of {}; --diameter-units states its unit",
                            scan.describe(thickest), format_length(all[thickest].radius * radius_unit),
                            format_length(size * unit)));
  }
  if (!stated && unit != 1) {
    notes.push_back(fmt::format("{}: taking coordinates to be in {}, for a size of {}; --units overrides",
                                scan.name, format_unit(unit), format_length(size * unit)));
  }
  if (!for_radii && radius_unit != unit) {
    notes.push_back(
        fmt::format("{}: taking radii to be in {}, for a trunk's of {}; --diameter-units overrides",
                    scan.name, format_unit(radius_unit), format_length(all[thickest].radius * radius_unit)));
  }

  std::vector<Node> nodes = nodes_of(all, joints);
  const Up up = options.up.value_or(infer_up(nodes));
  if (!options.up && up == Up::y) notes.push_back(scan.name + ": taking Y to be up; --up overrides");
  const std::int32_t base = find_base(nodes, up);
  const Mending mending = attach_loose_pieces(nodes, base);
  check_pieces_are_near(scan, nodes, size, unit);
  Skeleton skeleton{.axes = gather_axes(nodes, base, false), .up = up};
  Notes listed_below;
  finish_plant(skeleton, unit, radius_unit, {}, scan.name, listed_below);
  if (size * unit > tallest_tree) notes.push_back(listed_below.front());
  if (const std::string list = repairs_of(scan, joints, touching_share * size, mending, unit);
      !list.empty()) {
    notes.push_back(scan.name + ": mended " + list);
  }
  return skeleton;
}

std::size_t choose_tree(std::size_t count, const ReadOptions& options, const std::string& name,
                        Notes& notes) {
  if (options.tree > count) {
    throw Error(fmt::format("{}: --tree asks for number {}, and it holds {}", name, options.tree, count));
  }
  if (options.tree == 0 && count > 1) {
    notes.push_back(
        fmt::format("{}: it holds {} trees, and the first is read; --tree picks another", name, count));
  }
  return std::max<std::size_t>(options.tree, 1) - 1;
}

}  // namespace aspen

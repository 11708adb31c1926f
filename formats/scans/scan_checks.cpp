#include "formats/scans/scan_checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "codec/encode/format_length.h"
#include "plants/measures.h"
#include "plants/node_tree.h"

namespace aspen {
namespace {

/// In metres. Real scans have gaps of up to 2 m where a crown hid its limbs.
constexpr double widest_mended_gap = 5;

bool is_multiple(double value, double grain) {
  return std::abs(value / grain - std::round(value / grain)) < 1e-6;
}

/// The step to which all starts were rounded on this axis, by text of a few figures or by single precision.
/// Zero if there is none.
double grain_of(const std::vector<Cylinder>& all, int axis) {
  const double reach = std::abs(start_of(all, 0)[axis]);
  if (reach < 1000) return 0;
  const auto divides_all = [&](double grain) {
    for (std::size_t row = 0; row < all.size(); ++row) {
      if (!is_multiple(start_of(all, row)[axis], grain)) return false;
    }
    return true;
  };
  // Text has five or six figures, and a float 24 bits.
  const double last_figure = std::pow(10, std::floor(std::log10(reach)) - 5);
  for (const double grain :
       {10 * last_figure, last_figure, last_figure / 10, std::ldexp(1.0, std::ilogb(reach) - 23)}) {
    if (divides_all(grain)) return grain;
  }
  return 0;
}

}  // namespace

void check_rounding(const Scan& scan) {
  const std::vector<Cylinder>& all = scan.cylinders;
  std::vector<double> lengths;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (all[row].parent >= 0 || all[row].start) lengths.push_back(distance(start_of(all, row), all[row].end));
  }
  const double usual = quantile(lengths, 0.5);
  // Northings are the larger, and so lose more.
  for (const int axis : {1, 0, 2}) {
    const double grain = grain_of(all, axis);
    if (grain <= usual / 2) continue;
    // A drawn tree may stand on round numbers too. In a rounded one, starts miss the ends that lead to them,
    // or leap.
    std::size_t misses = 0;
    bool leaps = false;
    for (std::size_t row = 0; row < all.size(); ++row) {
      misses += all[row].parent >= 0 && !is_multiple(all[all[row].parent].end[axis], grain) ? 1 : 0;
      leaps = leaps || (start_of(all, row)[axis] != start_of(all, 0)[axis] && grain > 4 * usual);
    }
    if (!leaps && 4 * misses <= all.size()) continue;
    throw Error(fmt::format(
        "{}: its {} coordinates, near {:.0f}, are rounded to {:g} m, which has lost the tree's shape; move "
        "the point cloud to the origin before fitting it, or save the model with all of its digits",
        scan.name, "xyz"[axis], start_of(all, 0)[axis], grain));
  }
}

void check_orphans(const Scan& scan, Notes& notes) {
  if (scan.orphans.empty()) return;
  const auto& [row, parent] = scan.orphans[0];
  const std::size_t count = scan.orphans.size(), rows = scan.cylinders.size();
  const std::string cause =
      fmt::format("{} names parent {}, which is not in the file{}", scan.describe(row), parent,
                  count > 1 ? fmt::format(", and {} more rows do likewise", count - 1) : "");
  if (3 * count > rows || count > std::max<std::size_t>(rows / 20, 1))
    throw Error(cause + "; were rows removed, or is this the wrong column?");
  notes.push_back(
      cause + (count > 1 ? ", so they are taken as further roots" : ", so it is taken as a further root"));
}

void point_outward(Scan& scan, Notes& notes) {
  std::vector<Cylinder>& all = scan.cylinders;
  std::size_t inward = 0, joined = 0;
  for (const Cylinder& child : all) {
    if (child.parent < 0 || !child.start || !all[child.parent].start) continue;
    const Cylinder& parent = all[child.parent];
    ++joined;
    inward += 4 * distance(child.end, *parent.start) < distance(*child.start, parent.end) ? 1 : 0;
  }
  if (4 * inward <= 3 * joined) return;
  for (Cylinder& cylinder : all) {
    if (cylinder.start) std::swap(*cylinder.start, cylinder.end);
  }
  notes.push_back(scan.name + ": its cylinders point at their parents, so they are turned round");
}

void check_parents_are_near(const Scan& scan, double unit) {
  const std::vector<Cylinder>& all = scan.cylinders;
  std::vector<std::size_t> far;
  std::pair<double, std::size_t> widest;
  for (std::size_t row = 0; row < all.size(); ++row) {
    if (all[row].parent < 0) continue;
    const Cylinder& parent = all[all[row].parent];
    const Vec3 start = start_of(all, row);
    const double gap = distance_to_segment(start_of(all, all[row].parent), parent.end, start);
    if (gap > distance(start, all[row].end) + 2 * parent.radius) far.push_back(row);
    widest = std::max(widest, {gap * unit, row});
  }
  // Where rows are numbered by their order, sorting or dropping some gives the rest parents far away.
  if (2 * far.size() > all.size()) {
    throw Error(fmt::format("{} starts far from its parent, as do {} of the {}; were rows sorted or removed?",
                            scan.describe(far[0]), far.size(), all.size()));
  }
  if (widest.first > widest_mended_gap) {
    throw Error(
        fmt::format("{} starts {} from its parent, which is too far to mend; check its row and --units",
                    scan.describe(widest.second), format_length(widest.first)));
  }
}

}  // namespace aspen

#include "formats/scans/cylinder_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/io/output_file.h"

namespace aspen {
namespace {

/// A cylinder cannot taper, so one ends wherever the radius has changed by this share of the thicker end.
constexpr double most_taper = 0.1;

}  // namespace

void write_cylinders(const std::filesystem::path& path, const Skeleton& skeleton, Vec3 origin) {
  OutputFile file(path);
  file.write(
      "ID,parentID,startX,startY,startZ,endX,endY,endZ,radius,length,extension,branchID,branchOrder\n");
  // For each point, the cylinder that ends there. The trunk's base has the one that starts there.
  std::vector<std::vector<std::int64_t>> cylinder_at(skeleton.axes.size());
  std::vector<int> orders(skeleton.axes.size());
  std::int64_t id = 0;
  for (std::size_t a = 0; a < skeleton.axes.size(); ++a) {
    const Axis& axis = skeleton.axes[a];
    Vec3 from = axis.points[0];
    std::int64_t parent = -1;
    if (axis.parent >= 0) {
      const auto place = static_cast<std::size_t>(std::lround(axis.attachment));
      from = skeleton.axes[axis.parent].points[place];
      parent = cylinder_at[axis.parent][place];
      orders[a] = orders[axis.parent] + 1;
    }
    for (std::size_t i = 0; i < axis.points.size(); ++i) {
      const double before = axis.radii[i > 0 ? i - 1 : 0];
      const double taper = std::abs(axis.radii[i] - before) / std::max(axis.radii[i], before);
      const bool is_base = a == 0 && i == 0 && axis.points.size() > 1;
      const int parts = is_base ? 0 : 1 + static_cast<int>(taper / most_taper);
      for (int part = 0; part < parts; ++part) {
        const Vec3 start = lerp(from, axis.points[i], static_cast<double>(part) / parts) + origin;
        const Vec3 end = lerp(from, axis.points[i], (part + 1.0) / parts) + origin;
        const bool is_tip = i + 1 == axis.points.size() && part + 1 == parts;
        file.write(fmt::format("{},{},{:.6f},{:.6f},{:.6f},{:.6f},{:.6f},{:.6f},{:.6g},{:.6f},{},{},{}\n", id,
                               parent, start.x, start.y, start.z, end.x, end.y, end.z,
                               std::lerp(before, axis.radii[i], (part + 0.5) / parts), distance(start, end),
                               is_tip ? -1 : id + 1, a, orders[a]));
        parent = id++;
      }
      cylinder_at[a].push_back(std::max<std::int64_t>(parent, 0));
      from = axis.points[i];
    }
  }
  file.commit();
}

}  // namespace aspen

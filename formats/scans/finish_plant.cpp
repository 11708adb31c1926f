#include "formats/scans/finish_plant.h"

#include <fmt/format.h>

#include "aspen/authoring/error.h"
#include "codec/encode/format_length.h"
#include "codec/encode/validation.h"
#include "plants/allometry.h"
#include "plants/measures.h"

namespace aspen {
namespace {

constexpr double smallest_plant = 1e-4;
constexpr double largest_plant = 1e5;

}  // namespace

void finish_plant(Skeleton& skeleton, double unit, double radius_unit, const Mending& mending,
                  const std::string& name, Notes& notes) {
  for (Axis& axis : skeleton.axes) {
    for (Vec3& point : axis.points) point = point * unit;
    for (double& radius : axis.radii) radius *= radius_unit;
  }
  const double size = extent(skeleton);
  if (size == 0) throw Error(name + ": all of its points coincide; a plant needs two that differ");
  if (!(size >= smallest_plant && size <= largest_plant)) {
    throw Error(
        fmt::format("{}: the plant would be {:.3g} m across; check its coordinates and --units", name, size));
  }
  if (size > tallest_tree) {
    notes.push_back(fmt::format("{}: {} is larger than any tree; --units states the file's unit", name,
                                format_length(size)));
  }
  if (mending.pieces > 0) {
    notes.push_back(fmt::format("{}: attached {} loose {} to the nearest branch, across at most {}", name,
                                mending.pieces, mending.pieces == 1 ? "piece" : "pieces",
                                format_length(mending.widest_gap * unit)));
  }
  if (const std::size_t filled = fill_missing_radii(skeleton)) {
    notes.push_back(
        fmt::format("{}: {} of {} radii come from the pipe model", name, filled, point_count(skeleton)));
  }
  try {
    validate(skeleton, false);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}; check its radii and --diameter-units", name, error.what()));
  }
  fit_foliage(skeleton);
}

}  // namespace aspen

#include "animation/geometry/plant_geometry.h"

#include <algorithm>
#include <numbers>

#include "animation/geometry/canopy.h"
#include "animation/geometry/tufts.h"

namespace aspen {
namespace {

/// The golden angle, by which leaves spiral around a shoot.
constexpr double divergence = 2.39996;
constexpr double needles_per_spray = 64, spray_length_in_needles = 11;

/// What one instance stands for.
struct Foliage {
  double length, per_metre, area;
};

Foliage foliage_of(const Species& species) {
  const double length = species.leaf_length, per_metre = species.leaves_per_metre;
  if (species.leaf_shape == LeafShape::needle) {
    const double spray = length * spray_length_in_needles;
    return {spray, per_metre / needles_per_spray, 0.2 * spray * spray};
  }
  const double share_of_square = species.leaf_shape == LeafShape::narrow ? 0.15 : 0.4;
  return {length, species.leaf_shape == LeafShape::none ? 0 : per_metre, share_of_square * length * length};
}

/// A scan may taper a stem to a hair, on which its crown would seem to float. No wood is drawn thinner than
/// a share of the height that it still has to climb.
double drawn_radius(const Course& course, const Station& station, Vec3 up) {
  constexpr double least_share = 0.003;
  const double climb = dot(course.branch.points.back() - point_at(course.branch, station.parameter), up);
  return std::max(station.radius, std::min(least_share * climb, course.stations[0].radius / 8));
}

void add_bark(const Course& course, double plant_size, Vec3 up, PlantGeometry& geometry) {
  const double thickness = course.stations[0].radius / plant_size;
  const std::size_t grade = thickness > 0.004 ? 0 : thickness > 0.0008 ? 1 : 2;
  std::vector<Anchor>& rings = geometry.limbs[grade].emplace_back();
  for (const Station& station : course.stations) {
    Anchor ring = anchor_at(course, station.parameter, station.across);
    ring.size = static_cast<float>(drawn_radius(course, station, up));
    // Measured in girths, so that the furrows of a thin limb are as fine as it is.
    ring.pattern = static_cast<float>(station.distance / (2 * std::numbers::pi * course.stations[0].radius) +
                                      scatter(course.index, 3));
    rings.push_back(ring);
  }
  if (grade == 2) return;
  rings.push_back(rings.back());
  rings.back().size = 0;  // Closes the end, which on a pruned limb is wide.
}

void add_leaves(const Course& course, const Foliage& foliage, double twig_radius,
                std::vector<Anchor>& leaves) {
  if (!(foliage.per_metre > 0)) return;
  const double full_length = course.stations.back().distance;
  std::uint32_t leaf = 0;
  for (std::size_t i = course.stations.size() - 1; i > 0; --i) {
    const Station &from = course.stations[i - 1], &to = course.stations[i];
    const double leaves_so_far = std::min(std::ceil((full_length - from.distance) * foliage.per_metre), 1e6);
    if (!(leaves_so_far > leaf)) continue;
    const auto end = static_cast<std::uint32_t>(leaves_so_far);
    if (std::min(from.radius, to.radius) > twig_radius) leaf = end;
    for (; leaf < end && leaves.size() < PlantGeometry::most_leaves; ++leaf) {
      const double place = full_length - leaf / foliage.per_metre;
      const double share =
          std::clamp((place - from.distance) / (to.distance - from.distance + 1e-12), 0.0, 1.0);
      const double radius = from.radius + (to.radius - from.radius) * share;
      // Leaves dwindle toward a twig's base and toward thick wood, so that none pops when those move.
      const double vigour = std::min({1.0, 10 * (1 - radius / twig_radius), place * foliage.per_metre});
      if (!(vigour > 0)) continue;
      Anchor anchor =
          anchor_at(course, from.parameter + (to.parameter - from.parameter) * share, from.across);
      const Vec3 across = to_vec(anchor.across), side = cross(to_vec(anchor.along), across);
      anchor.across = to_point(across * std::cos(leaf * divergence) + side * std::sin(leaf * divergence));
      anchor.pattern = static_cast<float>(scatter(course.index, 4 + leaf));
      anchor.size = static_cast<float>(foliage.length * vigour);
      leaves.push_back(anchor);
    }
  }
}

void add_shade(const Header& header, const ControlPoints& controls, PlantGeometry& geometry) {
  Canopy canopy(header);
  for (const Anchor& leaf : geometry.leaves)
    canopy.add_leaf(controls.position(leaf), leaf.departure == 0 ? geometry.leaf_area : 0);
  canopy.light();
  const auto shade = [&](std::vector<Anchor>& anchors) {
    for (Anchor& anchor : anchors) anchor.openness = canopy.openness(controls.position(anchor));
  };
  shade(geometry.leaves);
  for (std::vector<std::vector<Anchor>>& limbs : geometry.limbs)
    std::for_each(limbs.begin(), limbs.end(), shade);
}

}  // namespace

PlantGeometry geometry_of(const Header& header, const Plant& plant, const ControlPoints& controls,
                          std::optional<std::span<const std::uint32_t>> handovers) {
  const Foliage foliage = foliage_of(header.species);
  PlantGeometry geometry{.leaf_length = foliage.length, .leaf_area = foliage.area};
  const double plant_size = distance(to_vec(header.low), to_vec(header.high));
  std::size_t rings = 0;
  for (std::uint32_t i = 0; i < plant.branches.size(); ++i) {
    if (plant.branches[i].degrees.empty()) continue;
    const Course course = trace(plant.branches[i], i, controls.first_point(i));
    rings += course.stations.size();
    if (rings <= PlantGeometry::most_rings) add_bark(course, plant_size, direction(plant.up), geometry);
    add_leaves(course, foliage, header.species.twig_radius, geometry.leaves);
  }
  if (handovers && foliage.per_metre > 0) {
    for (Anchor leaf :
         stand_in_leaves(plant, controls, geometry.leaves, plant.branches.size() == header.branch_count,
                         *handovers, PlantGeometry::most_leaves)) {
      leaf.size = static_cast<float>(foliage.length);
      geometry.leaves.push_back(leaf);
    }
  }
  add_shade(header, controls, geometry);
  return geometry;
}

}  // namespace aspen

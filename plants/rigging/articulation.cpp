#include "plants/rigging/articulation.h"

#include <algorithm>

#include "plants/rigging/bending.h"
#include "plants/sway/drag.h"

namespace aspen::rigging {
namespace {

/// Each costs up to 8 bytes a second in a breeze. A scene of many plants gets more.
constexpr double usual_joints = 192, joints_per_foot = 1.5, most_joints = 4000;
/// A stem whose own bending moves its load by less than this share of the height needs no joint.
constexpr double least_travel_share = 1.0 / 2500;

/// A chain of n links misses a curve by about its deflection over n², so those that bend most get most.
std::vector<int> hinge_counts(const Structure& structure, const Bending& bending) {
  const std::vector<Stem>& stems = structure.stems;
  std::vector<double> travels;
  double feet = 0;
  for (const std::vector<Bend>& bends : bending.bends) {
    feet += stems[travels.size()].seat.stem < 0 ? 1 : 0;
    travels.push_back(travel_of(bends));
  }
  const double budget = std::clamp(joints_per_foot * feet, usual_joints, most_joints);
  std::vector<int> counts(stems.size());
  for (double least = least_travel_share * structure.stance.height;; least *= 1.04) {
    double total = 0;
    for (std::size_t i = 0; i < stems.size(); ++i) {
      // Nothing else would move what stands on the ground.
      const bool needs_one = stems[i].seat.stem < 0 && travels[i] > 0 && feet <= most_joints;
      total += counts[i] = std::max(static_cast<int>(std::sqrt(travels[i] / least)), needs_one ? 1 : 0);
    }
    if (total <= budget) return counts;
  }
}

/// For each stem, the ways of its vertices, in rising order.
std::vector<std::vector<double>> rings_of(const Structure& structure) {
  std::vector<std::vector<double>> rings(structure.stems.size());
  for (const Hold& hold : structure.holds) {
    if (hold.kind == Hold::wood || hold.kind == Hold::frond) rings[hold.seat.stem].push_back(hold.seat.way);
  }
  for (std::vector<double>& ways : rings) std::sort(ways.begin(), ways.end());
  return rings;
}

/// A surface can fold only at its vertices. A hinge between two rings would part the bark from what it bears.
double ring_near(std::span<const double> rings, double way, double radius) {
  if (rings.empty() || way > rings.back()) return way;
  const double nearest = std::ranges::min(rings, {}, [&](double ring) { return std::abs(ring - way); });
  const auto first = std::lower_bound(rings.begin(), rings.end(), nearest - radius / 2);
  return first[(std::upper_bound(first, rings.end(), nearest + radius / 2) - first) / 2];
}

void add_hinges(const Stem& stem, std::int32_t index, int count, std::span<const double> rings,
                std::vector<Hinge>& hinges) {
  const std::size_t first = hinges.size();
  const double link = (stem.length() - stem.anchor) / std::max(count, 1);
  for (int i = 0; i < count; ++i) {
    const double wanted = stem.anchor + i * link;
    const double way = i == 0 ? wanted : ring_near(rings, wanted, stem.cores[stem.stretch_at(wanted)]);
    if (i == 0 || (way > hinges.back().seat.way + link / 3 && way < stem.length() - link / 3))
      hinges.push_back({{index, way}});
  }
  for (std::size_t i = first; i < hinges.size(); ++i) {
    Hinge& hinge = hinges[i];
    const double way = hinge.seat.way,
                 after = (i + 1 < hinges.size() ? hinges[i + 1].seat.way : stem.length()) - way;
    const double room = i == first ? after / 2 : std::min(after, way - hinges[i - 1].seat.way);
    // Wood is rigid but for a short blend, so that its leaves stay on it. A frond bears none, and curves
    // evenly.
    hinge.blend = stem.is_frond ? room : std::min(room, 4 * stem.radii[stem.stretch_at(way)]);
    hinge.middle = way + (i == first ? hinge.blend / 2 : 0);
  }
}

/// Each stretch's angle is shared between the hinges on either side of it, which keeps the tip's deflection.
std::vector<double> hinge_angles(const Structure& structure, const Bending& bending,
                                 const Articulation& joints) {
  std::vector<double> angles(joints.hinges.size());
  for (std::size_t index = 0; index < structure.stems.size(); ++index) {
    const Stem& stem = structure.stems[index];
    const auto [first, count] = joints.of_stem[index];
    std::uint32_t hinge = first;
    for (std::size_t i = 0; count > 0 && i + 1 < stem.points.size(); ++i) {
      const double way = (stem.ways[i] + stem.ways[i + 1]) / 2;
      while (hinge + 1 < first + count && joints.hinges[hinge + 1].seat.way <= way) ++hinge;
      const Bend& bend = bending.bends[index][i];
      const bool is_last = hinge + 1 == first + count;
      const double from = joints.hinges[hinge].seat.way,
                   to = is_last ? way + bend.lever : joints.hinges[hinge + 1].seat.way;
      const double share = std::clamp((way - from) / (to - from + 1e-300), 0.0, 1.0);
      angles[hinge] += bend.angle * (1 - share);
      if (!is_last) angles[hinge + 1] += bend.angle * share;
    }
  }
  return angles;
}

/// A beam stands for all that its hinge carries rigidly, and reaches to twice the middle of that.
void add_beams(const Structure& structure, const Bending& bending, std::span<const double> angles,
               double leaf_mass, Articulation& joints) {
  std::vector<Beam>& beams = joints.beams = {{.base = structure.stems[0].points[0]}};
  for (std::uint32_t i = 1; i < joints.hinges.size(); ++i) {
    const auto [index, way] = joints.hinges[i].seat;
    const Stem& stem = structure.stems[index];
    beams.push_back({.parent = i == joints.of_stem[index].first ? joints.carriers[index] : i - 1,
                     .base = stem.point_at(way),
                     .mass = 1e-9,
                     .stiffness = (bending.bends[index][stem.stretch_at(way)].moment + 1e-12) /
                                  std::max(angles[i], 1e-7)});
  }
  std::vector<double> forces(beams.size());
  for (const Load& load : bending.loads) {
    const std::uint32_t hinge = joints.hinge_at(load.seat);
    if (hinge == 0) continue;
    Beam& beam = beams[hinge];
    beam.span += (load.place - beam.base) * (2 * load.force);
    beam.mass += load.wood_mass + leaf_mass * load.leaf_area;
    beam.wood_area += load.wood_area;
    beam.leaf_area += load.leaf_area;
    forces[hinge] += load.force;
  }
  for (std::size_t i = 1; i < beams.size(); ++i)
    beams[i].span = beams[i].span / (forces[i] + 1e-300) +
                    direction(structure.stance.up) * (1e-5 * structure.stance.height);
}

/// The share of the open wind's force that a crown feels, since it shelters itself.
double felt_share(std::span<const Beam> beams, Up up) {
  double open = 1e-300, felt = 0;
  const Frame level = frame_along(direction(up), perpendicular(direction(up)));
  for (const Vec3 heading : {level.x, level.y}) {
    const std::vector<double> shares = exposures(beams, frame_along(level.z, heading), design_wind);
    for (std::size_t i = 0; i < beams.size(); ++i) {
      open += length(drag_on(beams[i], level.z, heading * design_wind).force);
      felt += length(drag_on(beams[i], level.z, heading * (design_wind * shares[i])).force);
    }
  }
  return std::max(felt / open, 0.01);
}

}  // namespace

std::uint32_t Articulation::hinge_at(Seat seat) const {
  if (seat.stem < 0) return 0;
  const auto [first, count] = of_stem[seat.stem];
  for (std::uint32_t hinge = first + count; hinge-- > first;) {
    if (hinges[hinge].middle <= seat.way) return hinge;
  }
  return carriers[seat.stem];
}

Articulation articulate(const Structure& structure, const RiggingOptions& options) {
  const Bending bending = bending_of(structure);
  const std::vector<int> counts = hinge_counts(structure, bending);
  const std::vector<std::vector<double>> rings = rings_of(structure);
  Articulation joints{.hinges = {{}}};
  for (std::int32_t index = 0; index < std::ssize(counts); ++index) {
    const Stem& stem = structure.stems[index];
    const auto first = static_cast<std::uint32_t>(joints.hinges.size());
    add_hinges(stem, index, counts[index], rings[index], joints.hinges);
    joints.carriers.push_back(stem.is_root() ? 0 : joints.hinge_at(stem.seat));
    joints.of_stem.push_back({first, static_cast<std::uint32_t>(joints.hinges.size() - first)});
  }
  std::vector<double> angles = hinge_angles(structure, bending, joints);
  const double leaf_mass = foliage_of({.leaf_shape = options.leaf_shape}).mass_per_area;
  add_beams(structure, bending, angles, leaf_mass, joints);
  const double stiffening = options.stiffness * felt_share(joints.beams, structure.stance.up);
  double area = 1e-300;
  for (std::size_t i = 1; i < angles.size(); ++i) {
    Beam& beam = joints.beams[i];
    beam.stiffness *= stiffening;
    angles[i] += angles[beam.parent];
    joints.usual_lean += beam.leaf_area * angles[i] / options.stiffness;
    area += beam.leaf_area;
    if (options.leaf_shape == LeafShape::none) beam.leaf_area = 0;
    joints.leaf_area += beam.leaf_area;
  }
  joints.usual_lean /= area;
  weigh(joints.beams, joints.of_stem, structure.stance.up);
  return joints;
}

}  // namespace aspen::rigging

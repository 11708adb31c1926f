#include "plants/rigging/binding.h"

#include <fmt/format.h>

#include <algorithm>

#include "codec/rig/rig_layout.h"
#include "plants/node_tree.h"

namespace aspen::rigging {
namespace {

/// Weights are multiples of one over this. Finer ones cost bytes, and cannot be seen.
constexpr float weight_steps = 8;
/// As shares of the height: a blend that is too short to see, and how closely a centre line is kept.
constexpr double least_blend = 1.0 / 125, line_slack = 1.0 / 500;

std::vector<Joint> joints_of(const Structure& structure, const Articulation& joints) {
  std::vector<Joint> all;
  std::vector<LocalTransform> world;
  for (std::uint32_t i = 0; i < joints.hinges.size(); ++i) {
    LocalTransform& own = world.emplace_back(LocalTransform{joints.beams[i].base});
    Joint& joint = all.emplace_back(Joint{"ground", -1, own});
    if (i > 0) {
      const std::int32_t index = joints.hinges[i].seat.stem;
      const Stem& stem = structure.stems[index];
      const bool is_last = i + 1 == joints.hinges.size() || joints.hinges[i + 1].seat.stem != index;
      const Vec3 heading =
          normalized((is_last ? stem.points.back() : joints.beams[i + 1].base) - own.translation);
      const LocalTransform& parent = world[joints.beams[i].parent];
      const Quaternion back = inverse(parent.rotation),
                       turn = turn_between({0, 1, 0}, rotated(heading, back));
      own.rotation = parent.rotation * turn;
      joint = {fmt::format("{}{}",
                           stem.is_frond        ? "frond"
                           : stem.seat.stem < 0 ? "trunk"
                                                : "limb",
                           i),
               static_cast<std::int32_t>(joints.beams[i].parent),
               {rotated(own.translation - parent.translation, back), turn}};
    }
    joint.inverse_bind = inverse(own.matrix());
  }
  return all;
}

std::array<Influence, 2> influences_of(const Hold& hold, const Articulation& joints, double height) {
  if (hold.kind == Hold::wood || hold.kind == Hold::frond) {
    const auto [first, count] = joints.of_stem[hold.seat.stem];
    for (std::uint32_t i = first + count; i-- > first;) {
      const Hinge& hinge = joints.hinges[i];
      const double past = hold.seat.way - hinge.middle + hinge.blend / 2;
      const bool is_sharp =
          hinge.blend < least_blend * height && hold.kind == Hold::wood && joints.beams[i].parent > 0;
      if (past < -1e-9 * height) continue;
      const auto weight =
          static_cast<float>(std::round(weight_steps * std::min(past / (hinge.blend + 1e-300), 1.0))) /
          weight_steps;
      if (is_sharp || weight == 1) return {{{i, 1}}};
      if (weight <= 0) return {{{joints.beams[i].parent, 1}}};
      return {{{joints.beams[i].parent, 1 - weight}, {i, weight}}};
    }
  }
  return {{{joints.hinge_at(hold.seat), 1}}};
}

/// Douglas and Peucker's rule. It adds the points after `first`, up to `last`.
void simplify(const CentreLine& line, std::size_t first, std::size_t last, double slack, CentreLine& kept) {
  std::size_t worst = first;
  double farthest = slack;
  for (std::size_t i = first + 1; i < last; ++i) {
    const Vec3 from = line.points[first], to = line.points[last];
    const double apart = distance_to_segment(from, to, line.points[i]);
    if (apart > farthest) std::tie(worst, farthest) = std::pair(i, apart);
  }
  if (worst != first) {
    simplify(line, first, worst, slack, kept);
    return simplify(line, worst, last, slack, kept);
  }
  kept.points.push_back(line.points[last]);
  kept.joints.push_back(line.joints[last]);
}

CentreLine centre_line_of(const Structure& structure, const Articulation& joints, std::int32_t index) {
  const Stem& stem = structure.stems[index];
  const double slack = line_slack * structure.stance.height;
  CentreLine line, kept;
  if (stem.seat.stem >= 0)
    line = {{structure.stems[stem.seat.stem].point_at(stem.seat.way)}, {joints.carriers[index]}};
  // It keeps a point at each hinge, so that it bends as the stem does.
  std::vector<std::size_t> breaks;
  auto [hinge, left] = joints.of_stem[index];
  for (std::size_t i = 0; i < stem.points.size(); ++i) {
    for (; left > 0 && joints.hinges[hinge].seat.way <= stem.ways[i]; ++hinge, --left) {
      if (i == 0) continue;
      breaks.push_back(line.points.size());
      line.points.push_back(joints.beams[hinge].base);
      line.joints.push_back(hinge);
    }
    line.points.push_back(stem.points[i]);
    line.joints.push_back(joints.hinge_at({index, stem.ways[i]}));
  }
  breaks.push_back(line.points.size() - 1);
  kept = {{line.points[0]}, {line.joints[0]}};
  std::size_t last = 0;
  for (const std::size_t next : breaks) simplify(line, std::exchange(last, next), next, slack, kept);
  return kept;
}

/// Where there are too many for a stream, the shortest are left out.
std::vector<CentreLine> centre_lines_of(const Structure& structure, const Articulation& joints) {
  std::vector<CentreLine> lines;
  std::vector<std::pair<double, std::size_t>> by_length;
  std::size_t total = 0;
  for (std::int32_t index = 0; index < std::ssize(structure.stems); ++index) {
    by_length.emplace_back(structure.stems[index].length(), index);
    total += lines.emplace_back(centre_line_of(structure, joints, index)).points.size();
  }
  std::sort(by_length.begin(), by_length.end());
  for (std::size_t i = 0; total > most_centre_points; ++i)
    total -= std::exchange(lines[by_length[i].second], {}).points.size();
  std::erase_if(lines, [](const CentreLine& line) { return line.points.empty(); });
  return lines;
}

}  // namespace

Rig bind(const Mesh& mesh, const Structure& structure, const Articulation& joints, LeafShape leaf_shape) {
  Rig rig{.joints = joints_of(structure, joints), .vertices = mesh.vertices, .influence_count = 2};
  // By LeafShape, in radians. Needles hardly stir.
  constexpr std::array<float, 4> flutter_angles{0, 0.4F, 0.3F, 0.12F};
  // A leaf swings as a pendulum of about a third of its length: 4 Hz for one of 5 cm.
  const double rate = std::clamp(0.9 / std::sqrt(structure.leaf_length + 1e-9), 2.0, 6.0);
  rig.anatomy = {centre_lines_of(structure, joints),
                 {},
                 flutter_angles.at(static_cast<std::size_t>(leaf_shape)),
                 static_cast<float>(joints.usual_lean),
                 static_cast<float>(rate)};
  for (std::uint32_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
    const Hold& hold = structure.holds[vertex];
    for (const Influence influence : influences_of(hold, joints, structure.stance.height))
      rig.influences.push_back(influence);
    const bool has_joints = hold.kind == Hold::frond && joints.of_stem[hold.seat.stem].count > 0;
    if (hold.stalk && !has_joints && leaf_shape != LeafShape::none)
      add_leaf_vertex(rig.anatomy.leaves, vertex, *hold.stalk);
  }
  return rig;
}

}  // namespace aspen::rigging

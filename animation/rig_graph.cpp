#include "animation/rig_graph.h"

#include <algorithm>

#include "codec/container/tiers.h"

namespace aspen {
namespace {

/// A source serves as a whole, in the world's axes or in the joints' own, or from any one axis to any other.
constexpr unsigned in_world = 0, in_own_axes = 1, taps_per_source = 2 + 9;
/// Only so many joints above, and channels before, are searched.
constexpr std::uint32_t search_depth = 64;

}  // namespace

RigGraph::RigGraph(const Rig& rig, std::vector<Channel> all)
    : channels(std::move(all)), sources_(channels.size()) {
  const std::uint32_t count = channels.size();
  rest.resize(count);
  track_nodes.resize(count);
  tap_count = source_count * taps_per_source;
  while (nodes.size() <= count) {
    for (std::size_t left = aspen::tier_size(tier_ends.size(), count); left > 0 && nodes.size() <= count;
         --left) {
      const std::uint32_t track = nodes.size() - 1;
      nodes.push_back({track, std::min<std::uint8_t>(channels[track].kind, role_count - 1)});
    }
    end_tier();
  }

  std::vector<Affine> world;
  joint_transforms(rig, pose_at_rest(rig), world);
  std::vector<Quaternion> joint_turns;
  for (const Joint& joint : rig.joints)
    joint_turns.push_back(joint.parent < 0 ? joint.rest.rotation
                                           : joint_turns[joint.parent] * joint.rest.rotation);
  std::vector<std::uint32_t> rotation_nodes(rig.joints.size(), ground);
  std::vector<Vec3> places;
  for (std::uint32_t track = 0; track < count; ++track) {
    const Channel& channel = channels[track];
    const bool has_joint = channel.kind != Channel::weights;
    turns_.push_back(has_joint ? joint_turns[channel.index] : Quaternion{});
    places.push_back(has_joint ? world[channel.index].translation : Vec3{});
    auto& sources = sources_[track];
    unsigned found = 0;
    auto joint = has_joint ? static_cast<std::int32_t>(channel.index) : -1;
    for (std::uint32_t depth = 0; joint >= 0 && depth < search_depth && found < 2;
         ++depth, joint = rig.joints[joint].parent) {
      if (rotation_nodes[joint] != ground) sources[found++] = rotation_nodes[joint];
    }
    for (; found < source_count; ++found) {
      double least = INFINITY;
      std::uint32_t nearest = ground;
      for (std::uint32_t node = track; node > ground && node + search_depth > track; --node) {
        const Vec3 apart = places[node - 1] - places[track];
        if (channels[node - 1].kind != channel.kind || !(dot(apart, apart) < least) ||
            std::count(sources.begin(), sources.end(), node) > 0)
          continue;
        least = dot(apart, apart);
        nearest = node;
      }
      sources[found] = nearest;
    }
    if (channel.kind == Channel::rotation) rotation_nodes[channel.index] = track + 1;
  }
}

void RigGraph::add_tap(std::uint32_t node, unsigned tap, double weight, Terms& terms) const {
  const std::uint32_t source = sources_[node - 1][tap / taps_per_source];
  if (source == ground) return;
  const unsigned way = tap % taps_per_source;
  const Quaternion turn = way == in_world ? inverse(turns_[node - 1]) * turns_[source - 1] : Quaternion{};
  const Vec3 from = channels[source - 1].gains(), to = channels[node - 1].gains();
  MatrixTerm term{ground, source};
  for (int column = 0; column < 3; ++column) {
    const Vec3 axis = rotated(direction(static_cast<Up>(column)), turn);
    for (int row = 0; row < 3; ++row) {
      const double share = way <= in_own_axes ? axis[row] : way == 2U + 3 * column + row ? 1 : 0;
      term.matrix[3 * column + row] = static_cast<float>(weight * share * to[row] / from[column]);
    }
  }
  terms.add(term);
}

void RigGraph::mend_between(const Point* from, const Point* to, float share, Point* pose) const {
  for (std::size_t track = 0; share > 0 && track < channels.size(); ++track) {
    const Channel& channel = channels[track];
    const Vec3 a = channel.signals(from[track]), b = channel.signals(to[track]);
    if (channel.kind != Channel::rotation || !(distance(a, b) > 1)) continue;
    pose[track] = channel.track(rotation_vector(slerp(rotation_by(a), rotation_by(b), share), a));
  }
}

}  // namespace aspen

#include "animation/plant_graph.h"

#include <algorithm>
#include <numeric>

#include "codec/plant/crown_layout.h"

namespace aspen {

PlantGraph::PlantGraph() : places_(1) { tap_count = spans_per_node * way_count; }

void PlantGraph::update(const Plant& plant, std::span<const std::uint32_t> branch_ends,
                        std::span<const std::uint32_t> moved) {
  if (branch_ends.empty()) return;
  if (limbs_.empty()) {
    places_[ground].rest = plant.branches[0].points[0];
    rest.assign(plant.track_count, to_point(places_[ground].rest));
    track_nodes.assign(plant.track_count, ground);
    order.reserve(plant.track_count);
  }
  ++revision;
  for (const std::uint32_t index : moved) measure(plant.branches[index], limbs_[index]);
  // A node's terms draw on earlier nodes alone.
  for (std::size_t tier = 0; tier < tier_ends.size() && !moved.empty(); ++tier) {
    if (moved[0] < branch_ends[tier]) tier_revisions[tier] = revision;
  }
  make_room(plant);
  for (const std::uint32_t track : absent) track_nodes[track] = ground;
  for (const std::uint32_t end : branch_ends.subspan(tier_ends.size())) {
    const std::size_t first = limbs_.size();
    for (std::size_t index = first; index < end; ++index) {
      add_branch(plant, index > first && plant.branches[index - 1].parent == plant.branches[index].parent);
      measure(plant.branches[index], limbs_[index]);
    }
    end_tier();
  }
  find_absent(plant);
}

void PlantGraph::find_absent(const Plant& plant) {
  absent = std::vector<std::uint32_t>();
  if (order.size() == rest.size()) return;
  absent.reserve(rest.size() - order.size());
  const std::vector<std::uint32_t> bearers = bearers_of(plant);
  for (std::uint32_t track = 0; track < bearers.size(); ++track) {
    if (bearers[track] == track) continue;
    absent.push_back(track);
    rest[track] = rest[bearers[track]];
    track_nodes[track] = track_nodes[bearers[track]];
  }
}

std::span<std::uint32_t> PlantGraph::nodes_of(const Limb& limb) {
  return std::span(indices_).subspan(limb.first_index, limb.point_count);
}

std::span<std::uint32_t> PlantGraph::knots_of(const Limb& limb) {
  return std::span(indices_).subspan(limb.first_index + limb.point_count, limb.knot_count);
}

/// Places are most of a plant's memory, so they are not left to double past the whole plant's size.
void PlantGraph::make_room(const Plant& plant) {
  std::size_t tracks = order.size(), joints = 0;
  for (const Branch& branch : std::span(plant.branches).subspan(limbs_.size())) {
    tracks += branch.points.size() - (branch.parent < 0 ? 0 : 1);
    joints += branch.attachment == std::floor(branch.attachment) ? 0 : 1;
  }
  const std::size_t needed = nodes.size() + tracks - order.size() + joints;
  if (needed <= places_.capacity()) return;
  const auto whole = static_cast<std::size_t>(std::uint64_t{needed} * plant.track_count / tracks);
  places_.reserve(std::max(needed, std::min(2 * needed, whole)));
  nodes.reserve(places_.capacity());
}

std::uint32_t PlantGraph::add_node(std::uint32_t track, Role role, const Place& place) {
  nodes.push_back({track, role});
  places_.push_back(place);
  return nodes.size() - 1;
}

std::uint32_t PlantGraph::add_joint(const Branch& branch) {
  if (branch.parent < 0) return add_node(branch.tracks[0], tip, {{{{ground, 1}}}});
  const Limb& parent = limbs_[branch.parent];
  const auto piece = static_cast<std::size_t>(branch.attachment);
  const double fraction = branch.attachment - static_cast<double>(piece);
  const std::span knots = knots_of(parent);
  if (fraction == 0) return nodes_of(parent)[knots[piece]];
  const auto degree = static_cast<int>(knots[piece + 1] - knots[piece]);
  const std::array<double, 4> weights = bernstein(degree, fraction);
  Place place;
  for (int i = 0; i <= degree; ++i)
    place.base[i] = {nodes_of(parent)[knots[piece] + i], static_cast<float>(weights[i])};
  return add_node(no_track, tip, place);
}

/// The parent from `reach` knots before the attachment to as many after it.
PlantGraph::Span PlantGraph::around(const Limb& parent, double attachment, double reach) {
  const auto at = [&](double knot) {
    return nodes_of(
        parent)[knots_of(parent)[static_cast<std::size_t>(std::clamp(knot, 0.0, parent.knot_count - 1.0))]];
  };
  return {at(std::ceil(attachment) - reach), at(std::floor(attachment) + reach)};
}

/// Puts a branch among its parent's children. A tier sends those from base to tip, so it passes each once.
void PlantGraph::link(const Plant& plant, std::uint32_t index, bool follows_sibling) {
  Limb& limb = limbs_[index];
  Limb& parent = limbs_[plant.branches[index].parent];
  const bool sibling_is_linked = follows_sibling && limbs_[index - 1].knot_count > 1;
  limb.elder = !follows_sibling ? no_child : sibling_is_linked ? index - 1 : limbs_[index - 1].elder;
  const auto link_after = [&](std::uint32_t elder) -> std::uint32_t& {
    return elder == no_child ? parent.first_child : limbs_[elder].younger;
  };
  while ((limb.younger = link_after(limb.elder)) != no_child &&
         plant.branches[limb.younger].attachment <= plant.branches[index].attachment)
    limb.elder = limb.younger;
  // A branch without pieces has no chord to lend.
  if (limb.knot_count == 1) return;
  link_after(limb.elder) = index;
  if (limb.younger != no_child) limbs_[limb.younger].elder = index;
}

void PlantGraph::add_branch(const Plant& plant, bool follows_sibling) {
  const auto index = static_cast<std::uint32_t>(limbs_.size());
  const Branch& branch = plant.branches[index];
  Limb& limb = limbs_.emplace_back();
  limb.first_index = indices_.size();
  limb.point_count = branch.points.size();
  limb.knot_count = branch.degrees.size() + 1;
  limb.first_node = nodes.size();
  indices_.resize(indices_.size() + limb.point_count + limb.knot_count);
  std::inclusive_scan(branch.degrees.begin(), branch.degrees.end(), knots_of(limb).begin() + 1, std::plus<>(),
                      0U);
  const std::uint32_t joint = nodes_of(limb)[0] = add_joint(branch);
  if (branch.parent >= 0) link(plant, index, follows_sibling);
  if (!branch.degrees.empty()) {
    Place place{{{{joint, 1}}}};
    if (branch.parent >= 0) {
      const Limb& parent = limbs_[branch.parent];
      limb.bearing = around(parent, branch.attachment, 1);
      limb.wide_bearing = around(parent, branch.attachment, 3);
      const auto chord_of = [&](std::uint32_t child) {
        return child == no_child ? Span{} : limbs_[child].chord;
      };
      const std::int32_t grandparent = plant.branches[branch.parent].parent;
      place.spans = {limb.bearing,
                     limb.wide_bearing,
                     parent.chord,
                     chord_of(limb.elder),
                     chord_of(limb.younger),
                     chord_of(limbs_[limb.elder].elder),
                     chord_of(limbs_[limb.younger].younger),
                     parent.bearing,
                     grandparent < 0 ? Span{} : limbs_[grandparent].chord,
                     Span{ground, joint}};
    }
    nodes_of(limb).back() = add_node(branch.tracks.back(), tip, place);
    limb.chord = {joint, nodes_of(limb).back()};
    bisect(branch, 0, limb.point_count - 1, limb.bearing, {});
  }
  limb.end_node = nodes.size();
}

/// Adds the newest branch's control points between `left` and `right`. `before` and `after` are the spans on
/// either side.
void PlantGraph::bisect(const Branch& branch, std::uint32_t left, std::uint32_t right, Span before,
                        Span after) {
  if (right - left < 2) return;
  const Limb& limb = limbs_.back();
  const std::span points = nodes_of(limb), knots = knots_of(limb);
  const auto first_knot = std::upper_bound(knots.begin(), knots.end(), left);
  const auto knots_between = std::lower_bound(first_knot, knots.end(), right) - first_knot;
  const std::uint32_t point = knots_between > 0 ? first_knot[knots_between / 2] : left + 1;
  const Span own{points[left], points[right]};
  const bool is_first = right - left + 1 == points.size();
  const Place place{{{{own.from}, {own.to}}},
                    {own, before, after, is_first ? Span{} : limb.chord,
                     left == 0 ? Span{} : Span{points[left - 1], own.from}, Span{points[0], own.from},
                     limb.wide_bearing, branch.parent < 0 ? Span{} : limbs_[branch.parent].chord,
                     limb.elder == no_child ? Span{} : limbs_[limb.elder].chord, Span{ground, own.from}}};
  const std::uint32_t node = points[point] =
      add_node(branch.tracks[point], is_first ? first_middle : middle, place);
  bisect(branch, left, point, before, {node, own.to});
  bisect(branch, point, right, {own.from, node}, after);
}

/// Sets all that depends on the coordinates of a branch.
void PlantGraph::measure(const Branch& branch, const Limb& limb) {
  // How far along the branch each of its nodes lies.
  lengths_.resize(std::max<std::size_t>(lengths_.size(), limb.point_count));
  double along = 0;
  for (std::size_t i = 0; i < branch.points.size(); ++i) {
    const std::uint32_t node = nodes_of(limb)[i];
    if (i > 0) along = along + distance(branch.points[i - 1], branch.points[i]) + shortest;
    if (node < limb.first_node) continue;
    lengths_[node - limb.first_node] = along;
    places_[node].rest = branch.points[i];
    if (nodes[node].track != no_track) rest[nodes[node].track] = to_point(branch.points[i]);
  }
  const auto length_to = [&](std::uint32_t node) {
    return node < limb.first_node ? 0 : lengths_[node - limb.first_node];
  };
  for (std::uint32_t node = limb.first_node; node < limb.end_node; ++node) {
    Place& place = places_[node];
    if (nodes[node].role != tip) {
      const double left = length_to(place.base[0].node), right = length_to(place.base[1].node);
      place.base[1].weight = static_cast<float>((length_to(node) - left) / (right - left + shortest));
      place.base[0].weight = 1 - place.base[1].weight;
    }
    Vec3 offset = place.rest;
    for (const ScalarTerm& share : place.base) offset -= places_[share.node].rest * share.weight;
    place.offset = offset;
  }
}

std::unique_ptr<TrackGraph> plant_graph(const Plant& plant, std::span<const std::uint32_t> tier_ends) {
  auto graph = std::make_unique<PlantGraph>();
  graph->update(plant, tier_ends, {});
  return graph;
}

}  // namespace aspen

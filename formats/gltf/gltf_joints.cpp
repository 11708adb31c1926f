#include "formats/gltf/gltf_joints.h"

#include <algorithm>
#include <utility>

namespace aspen {
namespace {

/// A float's rounding, as a share of what it rounds.
constexpr double noise = 2e-6;

/// `inner`, and then `outer`, which scales evenly.
LocalTransform folded(const LocalTransform& outer, const LocalTransform& inner) {
  return {outer.matrix().point(inner.translation), outer.rotation * inner.rotation,
          inner.scale * outer.scale.x};
}

/// As a transform, and a rotation before it that is needed only where `map` shears. By Jacobi's rotations.
std::pair<LocalTransform, Quaternion> decomposed(const Affine& map) {
  std::array columns{map.x, map.y, map.z};
  Quaternion before;
  for (int turn = 0; turn < 30; ++turn) {
    Vec3 &a = columns[turn % 3], &b = columns[(turn + 1) % 3];
    if (std::abs(dot(a, b)) <= noise * length(a) * length(b)) continue;
    // The smaller of the two angles that would do, or the columns would only change places.
    const double angle = std::atan(2 * dot(a, b) / (dot(a, a) - dot(b, b))) / 2;
    const Vec3 old = std::exchange(a, a * std::cos(angle) + b * std::sin(angle));
    b = b * std::cos(angle) - old * std::sin(angle);
    before = before * Quaternion{direction(static_cast<Up>((turn + 2) % 3)) * std::sin(angle / 2),
                                 std::cos(angle / 2)};
  }
  // A column may have no length, and then takes its direction from the others.
  const auto& [x, y, z] = columns;
  const Vec3 up = normalized(z, normalized(cross(x, y), perpendicular(normalized(x + y))));
  const Frame axes = frame_along(up, normalized(x, normalized(cross(y, up), {1, 0, 0})));
  return {{map.translation,
           rotation_of({axes.x, axes.y, axes.z, {}}),
           {dot(x, axes.x), dot(y, axes.y), dot(z, axes.z)}},
          inverse(before)};
}

bool are_alike(const Affine& a, const Affine& b) {
  return stretch(a - b) <= noise * stretch(a) &&
         distance(a.translation, b.translation) <= noise * length(a.translation);
}

}  // namespace

GltfJoints::GltfJoints(const gltf::Model& model, const GltfNodes& nodes, std::vector<bool> is_animated,
                       double unit)
    : model_(model),
      nodes_(nodes),
      is_animated_(std::move(is_animated)),
      is_kept_(is_animated_),
      root_{none, {.scale = Vec3{1, 1, 1} * unit}},
      anchors_(nodes.links.size()),
      carriers_(nodes.links.size()) {
  for (const gltf::Skin& skin : model.skins) {
    for (const int node : skin.joints) {
      if (node >= 0 && node < std::ssize(is_kept_)) is_kept_[node] = true;
    }
  }
  for (const std::size_t node : nodes.order) {
    const int parent = nodes.links[node].parent;
    carriers_[node] = is_animated_[node] ? std::pair(static_cast<int>(node), Affine{})
                      : parent < 0
                          ? std::pair(-1, Affine{})
                          : std::pair(carriers_[parent].first, carriers_[parent].second * nodes.local(node));
  }
}

GltfJoints::Anchor GltfJoints::add_node(std::size_t node, const Anchor& above) {
  const std::optional<Affine>& matrix = nodes_.links[node].matrix;
  const auto [own, before] =
      matrix ? decomposed(*matrix) : std::pair<LocalTransform, Quaternion>(nodes_.rest[node], {});
  const bool shears = before.w != 1,
             is_even = distance(own.scale, Vec3{1, 1, 1} * own.scale.x) <= noise * length(own.scale);
  if (!is_kept_[node] && is_even && !shears) return {above.joint, folded(above.offset, own)};
  if (is_animated_[node]) movers_.push_back({joints.size(), node, above.offset});
  joints.push_back({shears ? "" : model_.nodes[node].name, above.joint, folded(above.offset, own), {}});
  if (shears)
    joints.push_back(
        {model_.nodes[node].name, static_cast<std::int32_t>(joints.size()) - 1, {.rotation = before}, {}});
  if (is_invertible(nodes_.world[node])) joints.back().inverse_bind = inverse(nodes_.world[node]);
  return {static_cast<std::int32_t>(joints.size()) - 1, {}};
}

const GltfJoints::Anchor& GltfJoints::anchor_of(std::size_t node) {
  std::vector<int> path;
  for (int above = static_cast<int>(node); above >= 0 && !anchors_[above]; above = nodes_.links[above].parent)
    path.push_back(above);
  for (; !path.empty(); path.pop_back()) {
    const int parent = nodes_.links[path.back()].parent;
    anchors_[path.back()] = add_node(path.back(), parent < 0 ? root_ : *anchors_[parent]);
  }
  return *anchors_[node];
}

std::uint32_t GltfJoints::bind(std::size_t node, const Affine& inverse_bind) {
  // So many of a node's binds are searched, so that a file of many skins takes linear time.
  constexpr std::size_t most_tried = 8;
  const std::int32_t own = anchor_of(node).joint;
  std::vector<std::uint32_t>& bound = bound_[own];
  for (const std::uint32_t joint : std::span(bound).last(std::min(bound.size(), most_tried))) {
    if (are_alike(joints[joint].inverse_bind, inverse_bind)) return joint;
  }
  if (!bound.empty()) joints.push_back({"", own, {}, {}});
  bound.push_back(bound.empty() ? own : joints.size() - 1);
  joints[bound.back()].inverse_bind = inverse_bind;
  return bound.back();
}

GltfJoints::Holder GltfJoints::hold(std::size_t node) {
  const auto& [carrier, within] = carriers_[node];
  if (carrier < 0) return {none, nodes_.world[node]};
  // What grows from nothing is bound at its own size.
  const Affine& rest = nodes_.world[carrier];
  const Affine bound = is_invertible(rest) ? rest : Affine::of(rest.translation, {}, root_.offset.scale);
  return {static_cast<std::int32_t>(bind(carrier, inverse(bound))), bound * within};
}

void GltfJoints::pose(std::span<const GltfNodeState> nodes, std::vector<LocalTransform>& transforms) const {
  transforms.resize(joints.size());
  for (std::size_t joint = 0; joint < joints.size(); ++joint) transforms[joint] = joints[joint].rest;
  for (const auto& [joint, node, offset] : movers_) transforms[joint] = folded(offset, nodes[node]);
}

}  // namespace aspen

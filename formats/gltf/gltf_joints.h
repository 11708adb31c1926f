#pragma once

#include <map>

#include "formats/gltf/gltf_nodes.h"

namespace aspen {

/// The joints that a scene needs, made as they are asked for. A node that only turns, moves or evenly scales
/// others, and is never animated, is folded into those below it.
class GltfJoints {
 public:
  static constexpr std::int32_t none = -1;

  /// `is_animated` says which nodes a clip moves. The arguments must outlive all calls but `pose`.
  GltfJoints(const gltf::Model& model, const GltfNodes& nodes, std::vector<bool> is_animated, double unit);

  /// What moves the vertices that a node holds.
  struct Holder {
    std::int32_t joint = none;
    /// Takes them to where they are bound.
    Affine placement;
  };
  Holder hold(std::size_t node);

  /// A joint that moves with the node, and has this inverse bind matrix.
  std::uint32_t bind(std::size_t node, const Affine& inverse_bind);

  std::vector<Joint> joints;

  /// The joints' transforms, given the nodes'.
  void pose(std::span<const GltfNodeState> nodes, std::vector<LocalTransform>& transforms) const;

 private:
  /// Where a node is, under the nearest joint. It scales evenly.
  struct Anchor {
    std::int32_t joint = none;
    LocalTransform offset;
  };
  struct Mover {
    std::size_t joint = 0, node = 0;
    LocalTransform offset;
  };

  const Anchor& anchor_of(std::size_t node);
  Anchor add_node(std::size_t node, const Anchor& above);

  const gltf::Model& model_;
  const GltfNodes& nodes_;
  std::vector<bool> is_animated_, is_kept_;
  Anchor root_;
  std::vector<std::optional<Anchor>> anchors_;
  /// For each node: the nearest animated one, itself included, and the map from its own axes into that one's.
  std::vector<std::pair<int, Affine>> carriers_;
  std::vector<Mover> movers_;
  /// For each node's joint, it and those added under it that have been bound.
  std::map<std::int32_t, std::vector<std::uint32_t>> bound_;
};

/// Whether `map` can be undone without losing a float's precision.
inline bool is_invertible(const Affine& map) {
  return stretch(map) > 1e-9 && stretch(map) * stretch(inverse(map)) < 1e4;
}

}  // namespace aspen

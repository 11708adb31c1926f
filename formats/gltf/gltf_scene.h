#pragma once

#include <memory>

#include "formats/gltf/gltf_animation.h"
#include "formats/gltf/gltf_joints.h"

namespace aspen {

/// The meshes in a document's scene as one rig, in metres. Vertices that always move together are welded.
class GltfScene {
 public:
  /// One primitive of one instance of a node's mesh.
  struct Piece {
    std::size_t node = 0;
    std::size_t primitive = 0;  ///< In the node's mesh.
    /// Takes its vertices to where they are bound.
    Affine placement;
    /// It is shown mirrored, so its faces are wound the other way.
    bool is_mirrored = false;
    /// For each of its vertices, the rig's.
    std::vector<std::uint32_t> vertices;
  };

  /// Only what `animations` move is given a joint or a morph target.
  GltfScene(GltfDocument& document, const GltfNodes& nodes, std::span<const GltfAnimation> animations,
            double unit);

  std::shared_ptr<Rig> rig = std::make_shared<Rig>();
  std::vector<Piece> pieces;

  /// The rig's pose, given the nodes'. It needs neither the document nor the nodes at rest any more.
  void pose(std::span<const GltfNodeState> nodes, RigPose& pose) const;

 private:
  class Builder;

  GltfJoints joints_;
  /// For each of the rig's morph targets, its node and its place in that node's weights.
  std::vector<std::pair<std::size_t, std::size_t>> weights_;
};

}  // namespace aspen

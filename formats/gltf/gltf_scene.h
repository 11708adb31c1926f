#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "formats/gltf/gltf_animation.h"

namespace aspen {

/// The meshes in a document's scene, with all that moves their vertices.
class GltfScene {
 public:
  /// One primitive of one node's mesh.
  struct Piece {
    std::size_t node = 0;
    std::size_t primitive = 0;     ///< In the node's mesh.
    std::size_t first_vertex = 0;  ///< In the scene.
    std::vector<float> positions;
    std::vector<std::vector<float>> targets;  ///< Empty for one that moves no position.
    int skin = -1;
    /// For each set, four to a vertex.
    std::vector<std::vector<std::uint32_t>> joints;
    std::vector<std::vector<float>> weights;

    [[nodiscard]] std::size_t vertex_count() const { return positions.size() / 3; }
  };

  explicit GltfScene(GltfDocument& document);

  [[nodiscard]] const std::vector<Piece>& pieces() const { return pieces_; }
  [[nodiscard]] const std::vector<GltfNodeState>& rest() const { return rest_; }
  [[nodiscard]] std::size_t vertex_count() const { return vertex_count_; }

  /// Each node's transform to the world.
  [[nodiscard]] std::vector<Affine> transforms(std::span<const GltfNodeState> nodes) const;

  /// Writes every vertex's place in the world. Returns the work that took, in vertices moved.
  std::uint64_t pose(std::span<const GltfNodeState> nodes, std::span<Vec3> vertices) const;

 private:
  struct Link {
    int parent = -1;
    std::optional<Affine> matrix;
  };
  struct Joint {
    std::size_t node = 0;
    Affine unbind;
  };

  void read_nodes(GltfDocument& document);
  void read_skin(GltfDocument& document, int index);
  void read_piece(GltfDocument& document, std::size_t node, std::size_t primitive);

  std::vector<Link> links_;
  std::vector<GltfNodeState> rest_;
  std::vector<std::size_t> order_;  ///< Of the nodes, parents first.
  std::vector<std::vector<Joint>> skins_;
  std::vector<Piece> pieces_;
  std::size_t vertex_count_ = 0;
};

/// One of a primitive's attributes, `width` numbers to each of its `vertex_count` vertices, or nothing.
std::vector<float> gltf_attribute(GltfDocument& document, const gltf::Attributes& attributes,
                                  const std::string& name, int width, std::size_t vertex_count);

}  // namespace aspen

#pragma once

#include <optional>
#include <vector>

#include "aspen/rig.h"
#include "formats/gltf/gltf_document.h"

namespace aspen {

/// What an animation can change in a node.
struct GltfNodeState : LocalTransform {
  std::vector<double> weights;  ///< One for each morph target of its mesh.
};

/// A document's nodes at rest, checked to make a forest.
struct GltfNodes {
  struct Link {
    int parent = -1;
    std::optional<Affine> matrix;  ///< In the place of its translation, rotation and scale.
    bool is_shown = false;
  };

  /// The world is in units of `unit` metres.
  GltfNodes(GltfDocument& document, double unit);

  std::vector<Link> links;
  std::vector<GltfNodeState> rest;
  std::vector<std::size_t> order;  ///< Parents first.
  /// To the world, in metres.
  std::vector<Affine> world;

  [[nodiscard]] Affine local(std::size_t node) const {
    return links[node].matrix.value_or(rest[node].matrix());
  }
};

template <typename Number>
Vec3 vec_at(const std::vector<Number>& numbers, std::size_t first) {
  return {numbers[first], numbers[first + 1], numbers[first + 2]};
}

/// From 16 numbers, column by column.
template <typename Number>
Affine affine_at(const std::vector<Number>& numbers, std::size_t first) {
  return {vec_at(numbers, first), vec_at(numbers, first + 4), vec_at(numbers, first + 8),
          vec_at(numbers, first + 12)};
}

/// Where EXT_mesh_gpu_instancing puts a node's copies of its mesh. Without that there is one, in place.
std::vector<Affine> instances_of(GltfDocument& document, std::size_t node);

/// One of a primitive's attributes, `width` numbers to each of its `vertex_count` vertices, or nothing.
std::vector<float> gltf_attribute(GltfDocument& document, const gltf::Attributes& attributes,
                                  const std::string& name, int width, std::size_t vertex_count);

}  // namespace aspen

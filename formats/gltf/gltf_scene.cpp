#include "formats/gltf/gltf_scene.h"

#include <fmt/format.h>

#include <algorithm>

#include "codec/mesh/appearance_codec.h"

namespace aspen {
namespace {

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

/// The nodes in the default scene, or else in the first, or else all.
std::vector<bool> shown_nodes(const GltfDocument& document, std::span<const std::size_t> order) {
  const gltf::Model& model = document.model();
  std::vector<bool> shown(model.nodes.size(), model.scenes.empty());
  if (model.scenes.empty()) return shown;
  for (const int root : document.at(model.scenes, std::max(model.scene, 0), "scene").nodes)
    shown[&document.at(model.nodes, root, "node") - model.nodes.data()] = true;
  for (const std::size_t node : order) {
    for (const int child : model.nodes[node].children) shown[child] = shown[child] || shown[node];
  }
  return shown;
}

}  // namespace

std::vector<float> gltf_attribute(GltfDocument& document, const gltf::Attributes& attributes,
                                  const std::string& name, int width, std::size_t vertex_count) {
  if (!attributes.contains(name)) return {};
  std::vector<float> numbers = document.numbers(attributes.at(name), width, name);
  if (numbers.size() != vertex_count * width) {
    document.fail(fmt::format("accessor {} ({}) has {} elements for {} vertices", attributes.at(name), name,
                              numbers.size() / width, vertex_count));
  }
  return numbers;
}

GltfScene::GltfScene(GltfDocument& document) : skins_(document.model().skins.size()) {
  const gltf::Model& model = document.model();
  read_nodes(document);
  const std::vector<bool> shown = shown_nodes(document, order_);
  for (std::size_t index = 0; index < model.nodes.size(); ++index) {
    const gltf::Node& node = model.nodes[index];
    if (node.mesh < 0 || !shown[index]) continue;
    const gltf::Mesh& mesh = document.at(model.meshes, node.mesh, "mesh");
    document.spend(mesh.primitives.size());
    std::size_t target_count = 0;
    for (std::size_t primitive = 0; primitive < mesh.primitives.size(); ++primitive) {
      read_piece(document, index, primitive);
      target_count = std::max(target_count, mesh.primitives[primitive].targets.size());
    }
    const std::vector<double>& weights = node.weights.empty() ? mesh.weights : node.weights;
    rest_[index].weights.resize(target_count);
    std::copy_n(weights.begin(), std::min(weights.size(), target_count), rest_[index].weights.begin());
  }
  if (vertex_count_ == 0) document.fail("its scene holds no mesh");
}

void GltfScene::read_nodes(GltfDocument& document) {
  const std::vector<gltf::Node>& nodes = document.model().nodes;
  links_.resize(nodes.size());
  rest_.resize(nodes.size());
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const gltf::Node& node = nodes[index];
    const auto has = [&](const std::vector<double>& numbers, std::size_t size, const char* name) {
      if (!numbers.empty() && numbers.size() != size)
        document.fail(fmt::format("node {}: its {} should have {} numbers", index, name, size));
      return !numbers.empty();
    };
    if (has(node.matrix, 16, "matrix")) links_[index].matrix = affine_at(node.matrix, 0);
    if (has(node.translation, 3, "translation")) rest_[index].translation = vec_at(node.translation, 0);
    if (has(node.rotation, 4, "rotation"))
      rest_[index].rotation = unit({vec_at(node.rotation, 0), node.rotation[3]});
    if (has(node.scale, 3, "scale")) rest_[index].scale = vec_at(node.scale, 0);
    for (const int child : node.children) {
      int& parent = links_[&document.at(nodes, child, "node") - nodes.data()].parent;
      if (parent >= 0)
        document.fail(fmt::format("node {} is a child of both node {} and node {}", child, parent, index));
      parent = static_cast<int>(index);
    }
  }
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    if (links_[index].parent < 0) order_.push_back(index);
  }
  for (std::size_t next = 0; next < order_.size(); ++next) {
    const std::vector<int>& children = nodes[order_[next]].children;
    order_.insert(order_.end(), children.begin(), children.end());
  }
  if (order_.size() < nodes.size()) document.fail("some of its nodes are their own ancestors");
}

void GltfScene::read_skin(GltfDocument& document, int index) {
  const gltf::Model& model = document.model();
  const gltf::Skin& skin = document.at(model.skins, index, "skin");
  if (!skins_[index].empty()) return;
  std::vector<float> matrices;
  if (skin.inverse_bind_matrices >= 0) {
    matrices = document.numbers(skin.inverse_bind_matrices, 16, "inverse bind matrices");
    if (matrices.size() < 16 * skin.joints.size())
      document.fail(fmt::format("skin {} has more joints than inverse bind matrices", index));
  }
  for (std::size_t joint = 0; joint < skin.joints.size(); ++joint) {
    const std::size_t node = &document.at(model.nodes, skin.joints[joint], "node") - model.nodes.data();
    skins_[index].push_back({node, matrices.empty() ? Affine{} : affine_at(matrices, 16 * joint)});
  }
}

void GltfScene::read_piece(GltfDocument& document, std::size_t node, std::size_t primitive) {
  const gltf::Node& holder = document.model().nodes[node];
  const gltf::Primitive& source = document.model().meshes[holder.mesh].primitives[primitive];
  if (!source.attributes.contains("POSITION")) return;  // glTF says to skip it.
  if (pieces_.size() == most_parts)
    document.fail(fmt::format("its scene has more than {} primitives", most_parts));
  Piece piece{node, primitive, vertex_count_,
              document.numbers(source.attributes.at("POSITION"), 3, "POSITION")};
  const std::size_t count = piece.vertex_count();
  document.spend(16 * count + 8 * source.targets.size());  // For the room that posing them takes.
  for (const auto& target : source.targets)
    piece.targets.push_back(gltf_attribute(document, target, "POSITION", 3, count));
  for (int set = 0; holder.skin >= 0; ++set) {
    const std::string joints = fmt::format("JOINTS_{}", set);
    if (!source.attributes.contains(joints)) break;
    read_skin(document, piece.skin = holder.skin);
    piece.joints.push_back(document.indices(source.attributes.at(joints), 4, UINT32_MAX, joints));
    piece.weights.push_back(
        gltf_attribute(document, source.attributes, fmt::format("WEIGHTS_{}", set), 4, count));
    if (piece.joints[set].size() != 4 * count || piece.weights[set].size() != 4 * count)
      document.fail(fmt::format("mesh {} lacks joints or weights for some of its vertices", holder.mesh));
    for (std::size_t i = 0; i < 4 * count; ++i) {
      if (piece.weights[set][i] != 0 && piece.joints[set][i] >= skins_[piece.skin].size())
        document.fail(fmt::format("mesh {} names joint {}, which skin {} does not have", holder.mesh,
                                  piece.joints[set][i], piece.skin));
    }
  }
  vertex_count_ += count;
  pieces_.push_back(std::move(piece));
}

std::vector<Affine> GltfScene::transforms(std::span<const GltfNodeState> nodes) const {
  std::vector<Affine> world(nodes.size());
  for (const std::size_t index : order_) {
    const auto& [parent, matrix] = links_[index];
    const GltfNodeState& node = nodes[index];
    const Affine local = matrix ? *matrix : Affine::of(node.translation, node.rotation, node.scale);
    world[index] = parent < 0 ? local : world[parent] * local;
  }
  return world;
}

std::uint64_t GltfScene::pose(std::span<const GltfNodeState> nodes, std::span<Vec3> vertices) const {
  const std::vector<Affine> world = transforms(nodes);
  std::uint64_t work = nodes.size();
  std::vector<std::vector<Affine>> skins(skins_.size());
  for (std::size_t skin = 0; skin < skins.size(); ++skin) {
    for (const Joint& joint : skins_[skin]) skins[skin].push_back(world[joint.node] * joint.unbind);
    work += 1 + skins[skin].size();
  }
  for (const Piece& piece : pieces_) {
    const std::span own = vertices.subspan(piece.first_vertex, piece.vertex_count());
    work += own.size() * (1 + piece.joints.size()) + piece.targets.size() + 1;
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = vec_at(piece.positions, 3 * i);
    for (std::size_t target = 0; target < piece.targets.size(); ++target) {
      const double weight = nodes[piece.node].weights[target];
      if (weight == 0 || piece.targets[target].empty()) continue;
      for (std::size_t i = 0; i < own.size(); ++i) own[i] += vec_at(piece.targets[target], 3 * i) * weight;
      work += own.size();
    }
    for (std::size_t i = 0; i < own.size(); ++i) {
      Vec3 sum;
      double total = 0;
      for (std::size_t set = 0; set < piece.joints.size(); ++set) {
        for (std::size_t slot = 4 * i; slot < 4 * i + 4; ++slot) {
          const double weight = piece.weights[set][slot];
          if (weight != 0) sum += skins[piece.skin][piece.joints[set][slot]].point(own[i]) * weight;
          total += weight;
        }
      }
      // A skin takes the place of its node's own transform.
      own[i] = total > 0 ? sum / total : world[piece.node].point(own[i]);
    }
  }
  return work;
}

}  // namespace aspen

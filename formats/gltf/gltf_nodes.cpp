#include "formats/gltf/gltf_nodes.h"

#include <fmt/format.h>

#include <algorithm>

namespace aspen {
namespace {

void read_node(GltfDocument& document, std::size_t index, GltfNodes& nodes) {
  const std::vector<gltf::Node>& all = document.model().nodes;
  const gltf::Node& node = all[index];
  GltfNodeState& rest = nodes.rest[index];
  const auto has = [&](const std::vector<double>& numbers, std::size_t size, const char* name) {
    if (!numbers.empty() && numbers.size() != size)
      document.fail(fmt::format("node {}: its {} should have {} numbers", index, name, size));
    return !numbers.empty();
  };
  if (has(node.matrix, 16, "matrix")) nodes.links[index].matrix = affine_at(node.matrix, 0);
  if (has(node.translation, 3, "translation")) rest.translation = vec_at(node.translation, 0);
  if (has(node.rotation, 4, "rotation")) rest.rotation = unit({vec_at(node.rotation, 0), node.rotation[3]});
  if (has(node.scale, 3, "scale")) rest.scale = vec_at(node.scale, 0);
  for (const int child : node.children) {
    int& parent = nodes.links[&document.at(all, child, "node") - all.data()].parent;
    if (parent >= 0)
      document.fail(fmt::format("node {} is a child of both node {} and node {}", child, parent, index));
    parent = static_cast<int>(index);
  }
}

void read_weights(GltfDocument& document, const gltf::Node& node, std::vector<double>& weights) {
  const gltf::Mesh& mesh = document.at(document.model().meshes, node.mesh, "mesh");
  std::size_t count = 0;
  for (const gltf::Primitive& primitive : mesh.primitives) count = std::max(count, primitive.targets.size());
  document.spend(mesh.primitives.size() + 2 * count);
  weights = node.weights.empty() ? mesh.weights : node.weights;
  weights.resize(count);
}

}  // namespace

GltfNodes::GltfNodes(GltfDocument& document, double unit) {
  const gltf::Model& model = document.model();
  const std::size_t count = model.nodes.size();
  links.resize(count, {.is_shown = model.scenes.empty()});
  rest.resize(count);
  world.resize(count);
  for (std::size_t index = 0; index < count; ++index) read_node(document, index, *this);
  for (std::size_t index = 0; index < count; ++index) {
    if (links[index].parent < 0) order.push_back(index);
  }
  for (std::size_t next = 0; next < order.size(); ++next) {
    const std::vector<int>& children = model.nodes[order[next]].children;
    order.insert(order.end(), children.begin(), children.end());
  }
  if (order.size() < count) document.fail("some of its nodes are their own ancestors");
  // Those in the default scene are shown, or else in the first, or else all.
  if (!model.scenes.empty()) {
    for (const int root : document.at(model.scenes, std::max(model.scene, 0), "scene").nodes)
      links[&document.at(model.nodes, root, "node") - model.nodes.data()].is_shown = true;
  }
  for (const std::size_t index : order) {
    Link& link = links[index];
    link.is_shown = link.is_shown || (link.parent >= 0 && links[link.parent].is_shown);
    world[index] = link.parent < 0 ? local(index) * unit : world[link.parent] * local(index);
    if (link.is_shown && model.nodes[index].mesh >= 0)
      read_weights(document, model.nodes[index], rest[index].weights);
  }
}

std::vector<Affine> instances_of(GltfDocument& document, std::size_t node) {
  const gltf::Attributes& attributes = document.model().nodes[node].instances;
  if (attributes.empty()) return {Affine{}};
  const std::size_t count =
      document.at(document.model().accessors, attributes.begin()->second, "accessor").count;
  document.spend(24 * count);
  const std::vector<float> places = gltf_attribute(document, attributes, "TRANSLATION", 3, count),
                           turns = gltf_attribute(document, attributes, "ROTATION", 4, count),
                           scales = gltf_attribute(document, attributes, "SCALE", 3, count);
  std::vector<Affine> instances;
  for (std::size_t i = 0; i < count; ++i) {
    instances.push_back(
        Affine::of(places.empty() ? Vec3{} : vec_at(places, 3 * i),
                   turns.empty() ? Quaternion{} : unit({vec_at(turns, 4 * i), turns[4 * i + 3]}),
                   scales.empty() ? Vec3{1, 1, 1} : vec_at(scales, 3 * i)));
  }
  return instances;
}

std::vector<float> gltf_attribute(GltfDocument& document, const gltf::Attributes& attributes,
                                  const std::string& name, int width, std::size_t vertex_count) {
  if (!attributes.contains(name)) return {};
  std::vector<float> numbers = document.numbers(attributes.at(name), width, name);
  if (numbers.size() != vertex_count * width) {
    document.fail(fmt::format("accessor {} ({}) has {} elements, and should have {}", attributes.at(name),
                              name, numbers.size() / width, vertex_count));
  }
  return numbers;
}

}  // namespace aspen

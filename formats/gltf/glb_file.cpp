#include "formats/gltf/glb_file.h"

#include <fmt/format.h>

#include <limits>
#include <sstream>

#include "aspen/authoring/error.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/gltf_materials.h"
#include "formats/io/output_file.h"
#include "formats/mesh/image_file.h"
#include "plants/measures.h"

namespace aspen {
namespace {

template <typename Item>
int append(std::vector<Item>& items, Item item) {
  items.push_back(std::move(item));
  return static_cast<int>(items.size()) - 1;
}

std::vector<double> listed(Vec3 v) { return {v.x, v.y, v.z}; }

}  // namespace

void check_glb_size(const std::filesystem::path& path, double bytes) {
  if (bytes <= most_gltf_bytes) return;
  throw Error(
      fmt::format("{}: it would take about {:.1f} GB, and a GLB is written up to 2 GiB; encode a shorter "
                  "clip or a lower --fps, or write .pc2",
                  path.string(), bytes / 1e9));
}

GlbFile::GlbFile(std::filesystem::path path, const Header& header, Notes& notes)
    : path_(std::move(path)), up_(header.up) {
  model.asset.version = "2.0";
  model.asset.generator = "Aspen";
  model.buffers.emplace_back();
  model.defaultScene = 0;
  model.scenes.emplace_back().nodes = {0};
  tinygltf::Node& root = model.nodes.emplace_back();
  root.name = header.subject == Subject::plant ? "plant" : "mesh";
  if (length(header.origin) * std::numeric_limits<float>::epsilon() > header.shape_tolerance) {
    notes.push_back(fmt::format(
        "{}: its origin is the input's ({}, {}, {}), because glTF's floats would blur it so far out",
        path_.string(), header.origin.x, header.origin.y, header.origin.z));
  } else if (header.origin != Vec3{}) {
    root.translation = listed(upright(header.origin));
  }
}

Vec3 GlbFile::upright(Vec3 v) const {
  return up_ == Up::z ? Vec3{v.x, v.z, -v.y} : up_ == Up::x ? Vec3{v.z, v.x, v.y} : v;
}

int GlbFile::add_view(std::span<const std::byte> bytes, int target) {
  std::vector<unsigned char>& data = model.buffers[0].data;
  check_glb_size(path_, static_cast<double>(data.size() + bytes.size()));
  tinygltf::BufferView view;
  view.buffer = 0;
  view.byteOffset = data.size();
  view.byteLength = bytes.size();
  view.target = target;
  const auto* start = reinterpret_cast<const unsigned char*>(bytes.data());
  data.insert(data.end(), start, start + bytes.size());
  data.resize((data.size() + 3) / 4 * 4);
  open_view_ = -1;
  return append(model.bufferViews, view);
}

int GlbFile::add_bytes(std::span<const std::byte> bytes, int component, int type, int target,
                       bool normalized) {
  const bool shares = target == 0 && type != TINYGLTF_TYPE_MAT4;  // Bind matrices must have their own.
  const int shared = shares ? open_view_ : -1;
  tinygltf::Accessor accessor;
  accessor.bufferView = add_view(bytes, target);
  accessor.componentType = component;
  accessor.type = type;
  accessor.normalized = normalized;
  accessor.count =
      bytes.size() / tinygltf::GetComponentSizeInBytes(component) / tinygltf::GetNumComponentsInType(type);
  // A view for each of a tree's thousands of channels would only swell the JSON.
  if (shared >= 0) {
    accessor.byteOffset = model.bufferViews.back().byteOffset - model.bufferViews[shared].byteOffset;
    accessor.bufferView = shared;
    model.bufferViews[shared].byteLength = accessor.byteOffset + bytes.size();
    model.bufferViews.pop_back();
  }
  if (shares) open_view_ = accessor.bufferView;
  return append(model.accessors, accessor);
}

int GlbFile::add_points(std::span<const Point> points) {
  Box box;
  for (const Point point : points) box.add(to_vec(point));
  const int index =
      add(points, TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_VEC3, TINYGLTF_TARGET_ARRAY_BUFFER);
  model.accessors[index].minValues = listed(box.low);
  model.accessors[index].maxValues = listed(box.high);
  return index;
}

int GlbFile::add_indices(std::span<const std::uint32_t> indices, std::size_t vertex_count) {
  if (vertex_count > UINT16_MAX)
    return add(indices, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, TINYGLTF_TYPE_SCALAR,
               TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
  return add(std::vector<std::uint16_t>(indices.begin(), indices.end()),
             TINYGLTF_COMPONENT_TYPE_UNSIGNED_SHORT, TINYGLTF_TYPE_SCALAR,
             TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
}

int GlbFile::add_key_times(const ClipInfo& clip) {
  std::vector<float> times(clip.frame_count + (clip.loop ? 1 : 0));
  for (std::size_t key = 0; key < times.size(); ++key)
    times[key] = static_cast<float>(static_cast<double>(key) / clip.fps);
  const int index = add(times, TINYGLTF_COMPONENT_TYPE_FLOAT, TINYGLTF_TYPE_SCALAR);
  model.accessors[index].minValues = {times.front()};
  model.accessors[index].maxValues = {times.back()};
  return index;
}

int GlbFile::add_ones(std::span<const std::uint32_t> places, std::size_t count) {
  const std::vector<float> ones(places.size(), 1);
  tinygltf::Accessor accessor;
  accessor.componentType = TINYGLTF_COMPONENT_TYPE_FLOAT;
  accessor.type = TINYGLTF_TYPE_SCALAR;
  accessor.count = count;
  accessor.sparse = {static_cast<int>(places.size()),
                     true,
                     {0, add_view(std::as_bytes(places), 0), TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT},
                     {add_view(std::as_bytes(std::span(ones)), 0), 0}};
  return append(model.accessors, accessor);
}

void GlbFile::animate(int node, const char* path, int times, int values) {
  if (model.animations.empty()) model.animations.emplace_back().name = "motion";
  tinygltf::AnimationSampler sampler;
  sampler.input = times;
  sampler.output = values;
  tinygltf::AnimationChannel& channel = model.animations[0].channels.emplace_back();
  channel.sampler = append(model.animations[0].samplers, sampler);
  channel.target_node = node;
  channel.target_path = path;
}

int GlbFile::add_child(tinygltf::Node node) {
  const int index = append(model.nodes, std::move(node));
  model.nodes[0].children.push_back(index);
  return index;
}

void GlbFile::add_materials(const Appearance& appearance, std::array<bool, uv_set_count> has_uvs) {
  std::vector<int> images;
  for (const Image& bytes : appearance.images) {
    tinygltf::Image image;
    image.mimeType = media_type(bytes);
    if (!image.mimeType.empty()) image.bufferView = add_view(bytes, 0);
    images.push_back(image.mimeType.empty() ? -1 : append(model.images, image));
  }
  for (const Material& material : appearance.materials) add_gltf_material(material, images, has_uvs, model);
}

void GlbFile::write() {
  std::ostringstream bytes;
  if (!tinygltf::TinyGLTF().WriteGltfSceneToStream(&model, bytes, false, true))
    throw Error(path_.string() + ": there is no memory to put it together");
  OutputFile file(path_);
  file.write(bytes.view());
  file.commit();
}

}  // namespace aspen

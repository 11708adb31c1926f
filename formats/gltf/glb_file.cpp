#include "formats/gltf/glb_file.h"

#include <fmt/format.h>

#include <limits>

#include "aspen/authoring/error.h"
#include "codec/encode/image_file.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/gltf_materials.h"
#include "formats/io/output_file.h"
#include "plants/measures.h"

namespace aspen {
namespace {

template <typename Item>
int append(std::vector<Item>& items, const Item& item) {
  items.push_back(item);
  return static_cast<int>(items.size()) - 1;
}

std::vector<double> listed(Vec3 v) { return {v.x, v.y, v.z}; }

}  // namespace

void check_glb_size(const std::filesystem::path& path, double bytes) {
  if (bytes <= most_model_bytes) return;
  throw Error(
      fmt::format("{}: it would take about {:.1f} GB, and a GLB is written up to 2 GiB; encode a shorter "
                  "clip or a lower --fps, or write .pc2",
                  path.string(), bytes / 1e9));
}

GlbFile::GlbFile(std::filesystem::path path, const Header& header, Notes& notes)
    : path_(std::move(path)), up_(header.up) {
  model.version = "2.0";
  model.generator = "Aspen";
  model.scene = 0;
  model.scenes.emplace_back().nodes = {0};
  gltf::Node& root = model.nodes.emplace_back();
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

int GlbFile::add_view(std::span<const std::byte> bytes, gltf::Target target) {
  check_glb_size(path_, static_cast<double>(data_.size() + bytes.size()));
  gltf::BufferView view;
  view.buffer = 0;
  view.byte_offset = data_.size();
  view.byte_length = bytes.size();
  view.target = target;
  data_.insert(data_.end(), bytes.begin(), bytes.end());
  data_.resize((data_.size() + 3) / 4 * 4);
  open_view_ = -1;
  return append(model.buffer_views, view);
}

int GlbFile::add_bytes(std::span<const std::byte> bytes, gltf::ComponentType component, const char* type,
                       gltf::Target target, bool normalized) {
  const bool shares =
      target == gltf::no_target && type != std::string_view("MAT4");  // Bind matrices must have their own.
  const int shared = shares ? open_view_ : -1;
  gltf::Accessor accessor;
  accessor.buffer_view = add_view(bytes, target);
  accessor.component_type = component;
  accessor.type = type;
  accessor.normalized = normalized;
  accessor.count = bytes.size() / gltf::size_of_component(component) / gltf::width_of(type);
  // A view for each of a tree's thousands of channels would only swell the JSON.
  if (shared >= 0) {
    accessor.byte_offset = model.buffer_views.back().byte_offset - model.buffer_views[shared].byte_offset;
    accessor.buffer_view = shared;
    model.buffer_views[shared].byte_length = accessor.byte_offset + bytes.size();
    model.buffer_views.pop_back();
  }
  if (shares) open_view_ = accessor.buffer_view;
  return append(model.accessors, accessor);
}

int GlbFile::add_points(std::span<const Point> points) {
  Box box;
  for (const Point point : points) box.add(to_vec(point));
  const int index = add(points, gltf::float32, "VEC3", gltf::array_buffer);
  model.accessors[index].min = listed(box.low);
  model.accessors[index].max = listed(box.high);
  return index;
}

int GlbFile::add_indices(std::span<const std::uint32_t> indices, std::size_t vertex_count) {
  if (vertex_count > UINT16_MAX) return add(indices, gltf::uint32, "SCALAR", gltf::element_array_buffer);
  return add(std::vector<std::uint16_t>(indices.begin(), indices.end()), gltf::uint16, "SCALAR",
             gltf::element_array_buffer);
}

int GlbFile::add_key_times(const ClipInfo& clip) {
  std::vector<float> times(clip.frame_count + (clip.loop ? 1 : 0));
  for (std::size_t key = 0; key < times.size(); ++key)
    times[key] = static_cast<float>(static_cast<double>(key) / clip.fps);
  const int index = add(times, gltf::float32, "SCALAR");
  model.accessors[index].min = {times.front()};
  model.accessors[index].max = {times.back()};
  return index;
}

int GlbFile::add_ones(std::span<const std::uint32_t> places, std::size_t count) {
  const std::vector<float> ones(places.size(), 1);
  gltf::Accessor accessor;
  accessor.component_type = gltf::float32;
  accessor.type = "SCALAR";
  accessor.count = count;
  accessor.sparse = {.count = places.size(),
                     .indices_view = add_view(std::as_bytes(places)),
                     .indices_type = gltf::uint32,
                     .values_view = add_view(std::as_bytes(std::span(ones)))};
  return append(model.accessors, accessor);
}

void GlbFile::start_animation(const std::string& name) {
  model.animations.emplace_back().name = name.empty() ? "motion" : gltf_name(name);
}

void GlbFile::animate(int node, const char* path, int times, int values) {
  gltf::Animation& animation = model.animations.back();
  animation.channels.push_back({append(animation.samplers, {times, values}), node, path});
}

int GlbFile::add_child(const gltf::Node& node) {
  const int index = append(model.nodes, node);
  model.nodes[0].children.push_back(index);
  return index;
}

void GlbFile::add_materials(const Appearance& appearance, std::array<bool, uv_set_count> has_uvs) {
  std::vector<int> images;
  for (const Image& bytes : appearance.images) {
    gltf::Image image;
    image.mime_type = media_type(bytes);
    if (!image.mime_type.empty()) image.buffer_view = add_view(bytes);
    images.push_back(image.mime_type.empty() ? -1 : append(model.images, image));
  }
  for (const Material& material : appearance.materials) add_gltf_material(material, images, has_uvs, model);
}

void GlbFile::write() {
  model.buffers = {{.byte_length = data_.size()}};
  std::string json = gltf::write_json(model);
  json.resize((json.size() + 3) / 4 * 4, ' ');
  // The file has a header of 12 bytes, and each of its two chunks one of 8.
  const std::size_t size = 28 + json.size() + data_.size();
  check_glb_size(path_, static_cast<double>(size));
  OutputFile file(path_);
  const auto write_word = [&](std::uint32_t word) { file.write(std::as_bytes(std::span(&word, 1))); };
  file.write("glTF");
  write_word(2);
  write_word(size);
  write_word(json.size());
  file.write("JSON");
  file.write(json);
  write_word(data_.size());
  file.write(std::string_view("BIN\0", 4));
  file.write(data_);
  file.commit();
}

}  // namespace aspen

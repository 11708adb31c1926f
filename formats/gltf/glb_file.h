#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "aspen/authoring/encoder.h"
#include "aspen/authoring/files.h"
#include "aspen/shape.h"
#include "codec/container/header.h"
#include "formats/gltf/gltf_model.h"

namespace aspen {

/// A GLB as it is put together. The methods that add something give its index.
class GlbFile {
 public:
  /// Its first node is a root, at the stream's origin.
  GlbFile(std::filesystem::path path, const Header& header, Notes& notes);

  gltf::Model model;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Turns a place or a direction from the stream's axes to glTF's.
  [[nodiscard]] Vec3 upright(Vec3 v) const;

  /// `type` is glTF's name for an element, such as VEC3. Animations and skins have no target.
  template <typename Values>
  int add(const Values& values, gltf::ComponentType component, const char* type,
          gltf::Target target = gltf::no_target, bool normalized = false) {
    return add_bytes(std::as_bytes(std::span(values)), component, type, target, normalized);
  }

  /// Positions or directions in glTF's axes, with their bounds.
  int add_points(std::span<const Point> points);
  /// 16 bits wide where `vertex_count` allows.
  int add_indices(std::span<const std::uint32_t> indices, std::size_t vertex_count);
  /// The time of each frame. A loop has one more, at which the first frame is to be shown again.
  int add_key_times(const ClipInfo& clip);
  /// `count` floats that are 1 at `places` and 0 elsewhere.
  int add_ones(std::span<const std::uint32_t> places, std::size_t count);

  /// One without a name is called "motion".
  void start_animation(const std::string& name);
  /// Moves `node`'s `path` in straight lines, in the latest animation.
  void animate(int node, const char* path, int times, int values);
  /// Under the root.
  int add_child(const gltf::Node& node);
  /// The materials keep their indices. An image that has not arrived is left out.
  void add_materials(const Appearance& appearance, std::array<bool, uv_set_count> has_uvs);

  void write();

 private:
  int add_view(std::span<const std::byte> bytes, gltf::Target target = gltf::no_target);
  int add_bytes(std::span<const std::byte> bytes, gltf::ComponentType component, const char* type,
                gltf::Target target, bool normalized);

  std::filesystem::path path_;
  Up up_;
  Bytes data_;
  int open_view_ = -1;  ///< The last view, if more accessors may share it.
};

}  // namespace aspen

#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "aspen/authoring/error.h"

// As much of glTF 2.0's JSON as Aspen reads or writes. The names and defaults are those of Khronos's
// specification, and an index is -1 where it is absent. No index or range has been checked: see GltfDocument.

namespace aspen::gltf {

enum ComponentType : int { int8 = 5120, uint8, int16, uint16, uint32 = 5125, float32 };
enum Target : int { no_target = 0, array_buffer = 34962, element_array_buffer };
enum Mode : int { points, lines, line_loop, line_strip, triangles, triangle_strip, triangle_fan };
enum Filter : int { nearest = 9728, linear, linear_mipmap_linear = 9987 };
enum WrapCode : int { repeat = 10497, clamp_to_edge = 33071, mirrored_repeat = 33648 };

/// In bytes. Zero for a type that glTF does not have.
constexpr std::size_t size_of_component(int type) {
  if (type == int8 || type == uint8) return 1;
  if (type == int16 || type == uint16) return 2;
  return type == uint32 || type == float32 ? 4 : 0;
}

/// The components in an element. Zero for a type that Aspen has no use for.
constexpr int width_of(std::string_view type) {
  return type == "SCALAR" ? 1
         : type == "VEC2" ? 2
         : type == "VEC3" ? 3
         : type == "VEC4" ? 4
         : type == "MAT4" ? 16
                          : 0;
}

struct Buffer {
  std::string uri;  ///< Empty for a GLB's own data.
  std::size_t byte_length = 0;
};

/// EXT_meshopt_compression, or the later KHR one: where a view's bytes lie packed.
struct MeshoptView {
  int buffer = -1;
  std::size_t byte_offset = 0, byte_length = 0, byte_stride = 0, count = 0;
  std::string mode, filter = "NONE";
};

struct BufferView {
  int buffer = -1;
  std::size_t byte_offset = 0, byte_length = 0, byte_stride = 0;
  int target = no_target;
  std::optional<MeshoptView> meshopt, later_meshopt;
};

/// Replaces some of an accessor's elements.
struct Sparse {
  std::size_t count = 0;
  int indices_view = -1, indices_type = 0, values_view = -1;
  std::size_t indices_offset = 0, values_offset = 0;
};

struct Accessor {
  int buffer_view = -1;
  std::size_t byte_offset = 0, count = 0;
  int component_type = 0;
  bool normalized = false;
  std::string type;
  std::vector<double> min, max;
  std::optional<Sparse> sparse;
};

/// Accessors by name, such as POSITION.
using Attributes = std::map<std::string, int>;

/// KHR_draco_mesh_compression. Its attributes are Draco's own numbers.
struct DracoPrimitive {
  int buffer_view = -1;
  Attributes attributes;
};

struct Primitive {
  Attributes attributes;
  std::vector<Attributes> targets;
  int indices = -1, material = -1, mode = triangles;
  std::optional<DracoPrimitive> draco;
};

struct Mesh {
  std::string name;
  std::vector<Primitive> primitives;
  std::vector<double> weights;
  std::vector<std::string> target_names;  ///< By a custom of exporters.
};

struct Node {
  std::string name;
  int mesh = -1, skin = -1;
  std::vector<int> children;
  std::vector<double> matrix, translation, rotation, scale, weights;
  Attributes instances;  ///< From EXT_mesh_gpu_instancing.
};

struct Scene {
  std::vector<int> nodes;
};

struct Skin {
  int inverse_bind_matrices = -1;
  std::vector<int> joints;
};

struct AnimationSampler {
  int input = -1, output = -1;
  std::string interpolation = "LINEAR";
};

struct Channel {
  int sampler = -1, node = -1;
  std::string path;
};

struct Animation {
  std::string name;
  std::vector<AnimationSampler> samplers;
  std::vector<Channel> channels;
};

struct Image {
  std::string name, uri, mime_type;
  int buffer_view = -1;
};

struct Sampler {
  int mag_filter = 0, min_filter = 0, wrap_s = repeat, wrap_t = repeat;
};

struct Texture {
  int sampler = -1, source = -1;
  int webp_source = -1;  ///< From EXT_texture_webp.
};

/// KHR_texture_transform.
struct TextureTransform {
  std::array<double, 2> offset{0, 0}, scale{1, 1};
  double rotation = 0;
  int tex_coord = -1;
};

struct TextureInfo {
  int index = -1, tex_coord = 0;
  double scale = 1;     ///< Of a normal texture.
  double strength = 1;  ///< Of an occlusion texture.
  TextureTransform transform;
};

/// KHR_materials_pbrSpecularGlossiness.
struct SpecularGlossiness {
  std::array<double, 4> diffuse_factor{1, 1, 1, 1};
  double glossiness_factor = 1;
  TextureInfo diffuse_texture, specular_glossiness_texture;
};

/// KHR_materials_unlit, which says all by being there.
struct Unlit {};

struct Material {
  std::string name;
  std::array<double, 4> base_color_factor{1, 1, 1, 1};
  double metallic_factor = 1, roughness_factor = 1;
  std::array<double, 3> emissive_factor{};
  double emissive_strength = 1;  ///< From KHR_materials_emissive_strength.
  std::string alpha_mode = "OPAQUE";
  double alpha_cutoff = 0.5;
  bool double_sided = false;
  TextureInfo base_color_texture, metallic_roughness_texture, normal_texture, occlusion_texture,
      emissive_texture;
  std::optional<SpecularGlossiness> specular_glossiness;
  std::optional<Unlit> unlit;
};

struct Camera {};

struct Model {
  std::string version, generator;
  std::vector<std::string> extensions_required, extensions_used;
  int scene = -1;
  std::vector<Scene> scenes;
  std::vector<Node> nodes;
  std::vector<Mesh> meshes;
  std::vector<Skin> skins;
  std::vector<Animation> animations;
  std::vector<Accessor> accessors;
  std::vector<BufferView> buffer_views;
  std::vector<Buffer> buffers;
  std::vector<Material> materials;
  std::vector<Texture> textures;
  std::vector<Sampler> samplers;
  std::vector<Image> images;
  std::vector<Camera> cameras;
};

/// Throws Error, naming the property, if `json` is malformed. `model` then has its version and its extensions
/// if those could be read, since they may explain the rest. A malformed name or look is only noted.
void read_json(std::string_view json, Model& model, Notes& notes);

/// Leaves out whatever has its default.
std::string write_json(const Model& model);

}  // namespace aspen::gltf

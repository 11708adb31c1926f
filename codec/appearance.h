#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

// How a mesh looks. The terms and their meanings are those of glTF 2.0's metallic-roughness model.

namespace aspen {

/// Texture coordinates. (0, 0) is the image's top left corner, and (1, 1) its bottom right.
using Uv = std::array<float, 2>;

/// Red, green and blue in sRGB, then opacity.
using Rgba = std::array<std::uint8_t, 4>;

/// A PNG, JPEG or WebP file, byte for byte.
using Image = std::vector<std::byte>;

inline constexpr std::size_t uv_set_count = 2;

enum class Wrap : std::uint8_t { repeat, clamp, mirror };

/// How a material uses an image.
struct Texture {
  static constexpr std::int32_t no_image = -1;

  std::int32_t image = no_image;
  std::uint8_t uv_set = 0;
  std::array<Wrap, 2> wrap{};
  bool nearest = false;  ///< Magnified texels stay square.
  float strength = 1;    ///< Of a normal or an occlusion texture.
  /// Coordinates are scaled, turned by `rotation` radians and then offset, as in KHR_texture_transform.
  Uv offset{0, 0}, scale{1, 1};
  float rotation = 0;

  bool operator==(const Texture&) const = default;
};

enum class AlphaMode : std::uint8_t { opaque, mask, blend };

/// Colours are linear. Each factor multiplies its texture, if it has one.
struct Material {
  enum Slot : std::uint8_t {
    base_colour_map,
    metal_rough_map,
    normal_map,
    occlusion_map,
    emission_map,
    slots
  };

  std::string name;
  std::array<float, 4> base_colour{1, 1, 1, 1};  ///< The last is opacity.
  std::array<float, 3> emission{};
  float metallic = 0;
  float roughness = 1;
  AlphaMode alpha_mode = AlphaMode::opaque;
  float alpha_cutoff = 0.5;  ///< A mask hides what is less opaque.
  bool double_sided = false;
  bool unlit = false;
  std::array<Texture, slots> textures{};

  bool operator==(const Material&) const = default;
};

/// The next so many of a mesh's faces and lines, which share a material.
struct Part {
  std::string name;
  std::uint32_t material = 0;
  std::uint32_t face_count = 0;
  std::uint32_t line_count = 0;

  bool operator==(const Part&) const = default;
};

/// Every member may be empty.
struct Appearance {
  /// In order, they hold all faces and lines.
  std::vector<Part> parts;
  std::vector<Material> materials;
  /// In a decoder, an image is empty until all of it has arrived.
  std::vector<Image> images;

  // These have a value for each corner of each face, in the order of `Mesh::faces.indices`. So a seam or
  // a sharp edge needs no second vertex, and costs no second track.

  /// Those corners of one vertex that have the same number share a normal, which a renderer finds anew for
  /// each pose. Without numbers all is smooth. Each face's own index makes it flat.
  std::vector<std::uint32_t> smoothing;
  std::vector<Rgba> colours;  ///< They multiply the base colour.
  std::array<std::vector<Uv>, uv_set_count> uvs;

  bool operator==(const Appearance&) const = default;
};

}  // namespace aspen

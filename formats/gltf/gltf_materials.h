#pragma once

#include <map>

#include "formats/gltf/gltf_document.h"

// Materials, from glTF and to it.

namespace aspen {

/// Gathers those of a document's materials and images that are used.
class GltfMaterialReader {
 public:
  GltfMaterialReader(GltfDocument& document, Appearance& appearance, Notes& notes)
      : document_(document), appearance_(appearance), notes_(notes) {}

  /// The index in the appearance of the document's material, or for -1 of glTF's default.
  std::uint32_t material(int index);

 private:
  Material convert(const gltf::Material& source);
  Texture texture(const gltf::TextureInfo& info, double strength = 1);
  std::int32_t image(int index);

  GltfDocument& document_;
  Appearance& appearance_;
  Notes& notes_;
  std::map<int, std::int32_t> materials_, images_;
};

/// Adds a material with its textures and samplers. `images` has the model's index for each of the
/// appearance's images, or -1 for one that it lacks. Textures are left out unless their set `has_uvs`.
void add_gltf_material(const Material& material, std::span<const int> images,
                       std::array<bool, uv_set_count> has_uvs, gltf::Model& model);

/// `name`, or where it is not UTF-8, as JSON must be, its ASCII alone.
std::string gltf_name(std::string name);

}  // namespace aspen

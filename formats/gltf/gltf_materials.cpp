#include "formats/gltf/gltf_materials.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "codec/encode/image_file.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

constexpr std::array<int, 3> wrap_codes{gltf::repeat, gltf::clamp_to_edge, gltf::mirrored_repeat};
constexpr std::array<const char*, 3> alpha_names{"OPAQUE", "MASK", "BLEND"};
constexpr const char *transform_name = "KHR_texture_transform", *unlit_name = "KHR_materials_unlit",
                     *strength_name = "KHR_materials_emissive_strength", *webp_name = "EXT_texture_webp";

/// The place of `wanted` in `list`, or 0.
template <typename Choice, typename List, typename Wanted>
Choice choice_of(const List& list, const Wanted& wanted) {
  return static_cast<Choice>((std::find(list.begin(), list.end(), wanted) - list.begin()) % list.size());
}

float narrowed(double value) { return static_cast<float>(std::clamp(value, -1e9, 1e9)); }

template <std::size_t Size>
std::array<float, Size> narrowed(const std::array<double, Size>& values) {
  std::array<float, Size> floats{};
  for (std::size_t i = 0; i < Size; ++i) floats[i] = narrowed(values[i]);
  return floats;
}

void declare(const std::string& name, std::vector<std::string>& names) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// Gives its index.
int add_texture(const Texture& texture, int image, gltf::Model& model) {
  gltf::Sampler& sampler = model.samplers.emplace_back();
  sampler.wrap_s = wrap_codes[static_cast<int>(texture.wrap[0])];
  sampler.wrap_t = wrap_codes[static_cast<int>(texture.wrap[1])];
  sampler.mag_filter = texture.nearest ? gltf::nearest : gltf::linear;
  sampler.min_filter = gltf::linear_mipmap_linear;
  gltf::Texture& added = model.textures.emplace_back();
  added.sampler = static_cast<int>(model.samplers.size()) - 1;
  if (model.images[image].mime_type == "image/webp") {
    added.webp_source = image;
    declare(webp_name, model.extensions_used);
    declare(webp_name, model.extensions_required);
  } else {
    added.source = image;
  }
  return static_cast<int>(model.textures.size()) - 1;
}

}  // namespace

std::uint32_t GltfMaterialReader::material(int index) {
  const auto [entry, is_new] = materials_.try_emplace(index, appearance_.materials.size());
  if (is_new) {
    // glTF's default is a rough white metal.
    appearance_.materials.push_back(
        index < 0 ? Material{.metallic = 1}
                  : convert(document_.at(document_.model().materials, index, "material")));
  }
  return entry->second;
}

Material GltfMaterialReader::convert(const gltf::Material& source) {
  Material material{.name = source.name,
                    .base_colour = narrowed(source.base_color_factor),
                    .emission = narrowed(source.emissive_factor),
                    .metallic = narrowed(source.metallic_factor),
                    .roughness = narrowed(source.roughness_factor),
                    .alpha_mode = choice_of<AlphaMode>(alpha_names, source.alpha_mode),
                    .alpha_cutoff = narrowed(source.alpha_cutoff),
                    .double_sided = source.double_sided,
                    .unlit = source.unlit.has_value()};
  for (float& channel : material.emission) channel *= narrowed(source.emissive_strength);
  auto& textures = material.textures;
  if (const auto& older = source.specular_glossiness) {
    material.base_colour = narrowed(older->diffuse_factor);
    textures[Material::base_colour_map] = texture(older->diffuse_texture);
    material.metallic = 0;
    material.roughness =
        older->specular_glossiness_texture.index >= 0 ? 0.7F : 1 - narrowed(older->glossiness_factor);
  } else {
    textures[Material::base_colour_map] = texture(source.base_color_texture);
    textures[Material::metal_rough_map] = texture(source.metallic_roughness_texture);
  }
  textures[Material::normal_map] = texture(source.normal_texture, source.normal_texture.scale);
  textures[Material::occlusion_map] = texture(source.occlusion_texture, source.occlusion_texture.strength);
  textures[Material::emission_map] = texture(source.emissive_texture);
  return material;
}

Texture GltfMaterialReader::texture(const gltf::TextureInfo& info, double strength) {
  if (info.index < 0) return {};
  const gltf::Texture& source = document_.at(document_.model().textures, info.index, "texture");
  const gltf::TextureTransform& transform = info.transform;
  const int uv_set = transform.tex_coord >= 0 ? transform.tex_coord : info.tex_coord;
  if (static_cast<std::size_t>(uv_set) >= uv_set_count) {
    notes_.push_back(
        fmt::format("{}: texture {} is left out, since only the first {} sets of coordinates are kept",
                    document_.name(), info.index, uv_set_count));
    return {};
  }
  Texture texture{.image = image(source.source >= 0 ? source.source : source.webp_source),
                  .uv_set = static_cast<std::uint8_t>(uv_set),
                  .strength = narrowed(strength),
                  .offset = narrowed(transform.offset),
                  .scale = narrowed(transform.scale),
                  .rotation = narrowed(transform.rotation)};
  if (texture.image == Texture::no_image) return {};
  if (source.sampler >= 0) {
    const gltf::Sampler& sampler = document_.at(document_.model().samplers, source.sampler, "sampler");
    texture.wrap = {choice_of<Wrap>(wrap_codes, sampler.wrap_s), choice_of<Wrap>(wrap_codes, sampler.wrap_t)};
    texture.nearest = sampler.mag_filter == gltf::nearest;
  }
  return texture;
}

std::int32_t GltfMaterialReader::image(int index) {
  const auto [entry, is_new] = images_.try_emplace(index, Texture::no_image);
  if (!is_new || index < 0) return entry->second;
  Image bytes = document_.image(index);
  if (media_type(bytes).empty()) {
    const gltf::Image& source = document_.model().images[index];
    notes_.push_back(fmt::format("{}: image {}, {}, is left out: it is {}", document_.name(), index,
                                 excerpt(source.uri.empty() ? source.name : source.uri),
                                 bytes.empty() && !source.uri.starts_with("data:")
                                     ? "not in the model's folder"
                                     : "no PNG, JPEG or WebP"));
    return Texture::no_image;
  }
  appearance_.images.push_back(std::move(bytes));
  return entry->second = static_cast<std::int32_t>(appearance_.images.size()) - 1;
}

void add_gltf_material(const Material& material, std::span<const int> images,
                       std::array<bool, uv_set_count> has_uvs, gltf::Model& model) {
  const auto share = [](double value) { return std::clamp(value, 0.0, 1.0); };
  const auto use = [&](Material::Slot slot, gltf::TextureInfo& info) {
    const Texture& texture = material.textures[slot];
    if (texture.image == Texture::no_image || images[texture.image] < 0 || !has_uvs[texture.uv_set]) return;
    info.index = add_texture(texture, images[texture.image], model);
    // A second set without a first becomes the first.
    info.tex_coord = has_uvs[0] ? texture.uv_set : 0;
    if (texture.offset == Uv{0, 0} && texture.scale == Uv{1, 1} && texture.rotation == 0) return;
    info.transform = {
        {texture.offset[0], texture.offset[1]}, {texture.scale[0], texture.scale[1]}, texture.rotation};
    declare(transform_name, model.extensions_used);
  };
  gltf::Material out;
  out.name =
      material.name.empty() ? fmt::format("material {}", model.materials.size()) : gltf_name(material.name);
  std::ranges::transform(material.base_colour, out.base_color_factor.begin(), share);
  out.metallic_factor = share(material.metallic);
  out.roughness_factor = share(material.roughness);
  const double strength = std::max(1.0F, std::ranges::max(material.emission));
  for (std::size_t i = 0; i < 3; ++i) out.emissive_factor[i] = share(material.emission[i] / strength);
  out.emissive_strength = strength;
  if (strength > 1) declare(strength_name, model.extensions_used);
  out.alpha_mode = alpha_names[static_cast<int>(material.alpha_mode)];
  if (material.alpha_mode == AlphaMode::mask) out.alpha_cutoff = std::max(0.0F, material.alpha_cutoff);
  out.double_sided = material.double_sided;
  if (material.unlit) {
    out.unlit.emplace();
    declare(unlit_name, model.extensions_used);
  }
  use(Material::base_colour_map, out.base_color_texture);
  use(Material::metal_rough_map, out.metallic_roughness_texture);
  use(Material::normal_map, out.normal_texture);
  use(Material::occlusion_map, out.occlusion_texture);
  use(Material::emission_map, out.emissive_texture);
  if (out.normal_texture.index >= 0)
    out.normal_texture.scale = material.textures[Material::normal_map].strength;
  if (out.occlusion_texture.index >= 0)
    out.occlusion_texture.strength = share(material.textures[Material::occlusion_map].strength);
  model.materials.push_back(std::move(out));
}

std::string gltf_name(std::string name) {
  if (!is_utf8(name))
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter > 127; }, '_');
  return name;
}

}  // namespace aspen

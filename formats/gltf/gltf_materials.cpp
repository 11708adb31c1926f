#include "formats/gltf/gltf_materials.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "formats/io/text_file.h"
#include "formats/mesh/image_file.h"

namespace aspen {
namespace {

using tinygltf::Value;

constexpr std::array<int, 3> wrap_codes{TINYGLTF_TEXTURE_WRAP_REPEAT, TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE,
                                        TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT};
constexpr std::array<const char*, 3> alpha_names{"OPAQUE", "MASK", "BLEND"};
constexpr const char *transform_name = "KHR_texture_transform", *unlit_name = "KHR_materials_unlit",
                     *strength_name = "KHR_materials_emissive_strength", *webp_name = "EXT_texture_webp";

/// The place of `wanted` in `list`, or 0.
template <typename Choice, typename List, typename Wanted>
Choice choice_of(const List& list, const Wanted& wanted) {
  return static_cast<Choice>((std::find(list.begin(), list.end(), wanted) - list.begin()) % list.size());
}

const Value& member(const Value& object, const std::string& key) {
  static const Value nothing;
  return object.IsObject() ? object.Get(key) : nothing;
}

Value extension(const tinygltf::ExtensionMap& extensions, const std::string& name) {
  return extensions.contains(name) ? extensions.at(name) : Value();
}

float narrowed(double value) { return static_cast<float>(std::clamp(value, -1e9, 1e9)); }

float number(const Value& value, double otherwise) {
  return narrowed(value.IsNumber() ? value.GetNumberAsDouble() : otherwise);
}

int whole(const Value& value, int otherwise) { return static_cast<int>(number(value, otherwise)); }

void take(const Value& list, std::span<float> numbers) {
  for (std::size_t i = 0; i < std::min(list.ArrayLen(), numbers.size()); ++i)
    numbers[i] = number(list.Get(static_cast<int>(i)), numbers[i]);
}

void take(const std::vector<double>& list, std::span<float> numbers) {
  for (std::size_t i = 0; i < std::min(list.size(), numbers.size()); ++i) numbers[i] = narrowed(list[i]);
}

void declare(const std::string& name, std::vector<std::string>& names) {
  if (std::ranges::count(names, name) == 0) names.push_back(name);
}

/// Gives its index.
int add_texture(const Texture& texture, int image, tinygltf::Model& model) {
  tinygltf::Sampler& sampler = model.samplers.emplace_back();
  sampler.wrapS = wrap_codes[static_cast<int>(texture.wrap[0])];
  sampler.wrapT = wrap_codes[static_cast<int>(texture.wrap[1])];
  sampler.magFilter = texture.nearest ? TINYGLTF_TEXTURE_FILTER_NEAREST : TINYGLTF_TEXTURE_FILTER_LINEAR;
  sampler.minFilter = TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR;
  tinygltf::Texture& added = model.textures.emplace_back();
  added.sampler = static_cast<int>(model.samplers.size()) - 1;
  if (model.images[image].mimeType == "image/webp") {
    added.extensions[webp_name] = Value(Value::Object{{"source", Value(image)}});
    declare(webp_name, model.extensionsUsed);
    declare(webp_name, model.extensionsRequired);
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

Material GltfMaterialReader::convert(const tinygltf::Material& source) {
  const tinygltf::PbrMetallicRoughness& pbr = source.pbrMetallicRoughness;
  Material material{.name = source.name,
                    .metallic = narrowed(pbr.metallicFactor),
                    .roughness = narrowed(pbr.roughnessFactor),
                    .alpha_mode = choice_of<AlphaMode>(alpha_names, source.alphaMode),
                    .alpha_cutoff = narrowed(source.alphaCutoff),
                    .double_sided = source.doubleSided,
                    .unlit = source.extensions.contains(unlit_name)};
  take(source.emissiveFactor, material.emission);
  for (float& channel : material.emission)
    channel *= number(member(extension(source.extensions, strength_name), "emissiveStrength"), 1);
  const auto use = [&](Material::Slot slot, const auto& info, double strength = 1) {
    material.textures[slot] =
        texture(info.index, info.texCoord, extension(info.extensions, transform_name), strength);
  };
  if (const Value older = extension(source.extensions, "KHR_materials_pbrSpecularGlossiness");
      older.IsObject()) {
    const Value& diffuse = member(older, "diffuseTexture");
    take(member(older, "diffuseFactor"), material.base_colour);
    material.textures[Material::base_colour_map] =
        texture(whole(member(diffuse, "index"), -1), whole(member(diffuse, "texCoord"), 0),
                member(member(diffuse, "extensions"), transform_name));
    material.metallic = 0;
    material.roughness =
        older.Has("specularGlossinessTexture") ? 0.7F : 1 - number(member(older, "glossinessFactor"), 1);
  } else {
    take(pbr.baseColorFactor, material.base_colour);
    use(Material::base_colour_map, pbr.baseColorTexture);
    use(Material::metal_rough_map, pbr.metallicRoughnessTexture);
  }
  use(Material::normal_map, source.normalTexture, source.normalTexture.scale);
  use(Material::occlusion_map, source.occlusionTexture, source.occlusionTexture.strength);
  use(Material::emission_map, source.emissiveTexture);
  return material;
}

Texture GltfMaterialReader::texture(int index, int uv_set, const Value& transform, double strength) {
  if (index < 0) return {};
  const tinygltf::Texture& source = document_.at(document_.model().textures, index, "texture");
  uv_set = whole(member(transform, "texCoord"), uv_set);
  if (static_cast<std::size_t>(uv_set) >= uv_set_count) {
    notes_.push_back(
        fmt::format("{}: texture {} is left out, since only the first {} sets of coordinates are kept",
                    document_.name(), index, uv_set_count));
    return {};
  }
  Texture texture{.image = image(source.source >= 0
                                     ? source.source
                                     : whole(member(extension(source.extensions, webp_name), "source"), -1)),
                  .uv_set = static_cast<std::uint8_t>(uv_set),
                  .strength = narrowed(strength),
                  .rotation = number(member(transform, "rotation"), 0)};
  if (texture.image == Texture::no_image) return {};
  take(member(transform, "offset"), texture.offset);
  take(member(transform, "scale"), texture.scale);
  if (source.sampler >= 0) {
    const tinygltf::Sampler& sampler = document_.at(document_.model().samplers, source.sampler, "sampler");
    texture.wrap = {choice_of<Wrap>(wrap_codes, sampler.wrapS), choice_of<Wrap>(wrap_codes, sampler.wrapT)};
    texture.nearest = sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST;
  }
  return texture;
}

std::int32_t GltfMaterialReader::image(int index) {
  const auto [entry, is_new] = images_.try_emplace(index, Texture::no_image);
  if (!is_new || index < 0) return entry->second;
  Image bytes = document_.image(index);
  if (media_type(bytes).empty()) {
    const tinygltf::Image& source = document_.model().images[index];
    notes_.push_back(fmt::format("{}: image {}, {}, is left out: it is {}", document_.name(), index,
                                 excerpt(source.uri.empty() ? source.name : source.uri),
                                 bytes.empty() ? "not in the model's folder" : "no PNG, JPEG or WebP"));
    return Texture::no_image;
  }
  appearance_.images.push_back(std::move(bytes));
  return entry->second = static_cast<std::int32_t>(appearance_.images.size()) - 1;
}

void add_gltf_material(const Material& material, std::span<const int> images,
                       std::array<bool, uv_set_count> has_uvs, tinygltf::Model& model) {
  const auto share = [](double value) { return std::clamp(value, 0.0, 1.0); };
  const auto extend = [&](tinygltf::ExtensionMap& extensions, const char* name, Value::Object members) {
    extensions[name] = Value(std::move(members));
    declare(name, model.extensionsUsed);
  };
  const auto use = [&](Material::Slot slot, auto& info) {
    const Texture& texture = material.textures[slot];
    if (texture.image == Texture::no_image || images[texture.image] < 0 || !has_uvs[texture.uv_set]) return;
    info.index = add_texture(texture, images[texture.image], model);
    // A second set without a first becomes the first.
    info.texCoord = has_uvs[0] ? texture.uv_set : 0;
    if (texture.offset == Uv{0, 0} && texture.scale == Uv{1, 1} && texture.rotation == 0) return;
    const auto pair = [](Uv uv) { return Value(Value::Array{Value(double{uv[0]}), Value(double{uv[1]})}); };
    extend(info.extensions, transform_name,
           {{"offset", pair(texture.offset)},
            {"scale", pair(texture.scale)},
            {"rotation", Value(double{texture.rotation})}});
  };
  tinygltf::Material out;
  tinygltf::PbrMetallicRoughness& pbr = out.pbrMetallicRoughness;
  // tinygltf would write a material that has only defaults as null.
  out.name =
      material.name.empty() ? fmt::format("material {}", model.materials.size()) : gltf_name(material.name);
  std::ranges::transform(material.base_colour, pbr.baseColorFactor.begin(), share);
  pbr.metallicFactor = share(material.metallic);
  pbr.roughnessFactor = share(material.roughness);
  const double strength = std::max(1.0F, std::ranges::max(material.emission));
  for (const float channel : material.emission) out.emissiveFactor.push_back(share(channel / strength));
  if (strength > 1) extend(out.extensions, strength_name, {{"emissiveStrength", Value(strength)}});
  out.alphaMode = alpha_names[static_cast<int>(material.alpha_mode)];
  if (material.alpha_mode == AlphaMode::mask) out.alphaCutoff = std::max(0.0F, material.alpha_cutoff);
  out.doubleSided = material.double_sided;
  if (material.unlit) extend(out.extensions, unlit_name, {});
  use(Material::base_colour_map, pbr.baseColorTexture);
  use(Material::metal_rough_map, pbr.metallicRoughnessTexture);
  use(Material::normal_map, out.normalTexture);
  use(Material::occlusion_map, out.occlusionTexture);
  use(Material::emission_map, out.emissiveTexture);
  out.normalTexture.scale = material.textures[Material::normal_map].strength;
  out.occlusionTexture.strength = share(material.textures[Material::occlusion_map].strength);
  model.materials.push_back(std::move(out));
}

std::string gltf_name(std::string name) {
  if (!is_utf8(name))
    std::ranges::replace_if(
        name, [](unsigned char letter) { return letter > 127; }, '_');
  return name;
}

}  // namespace aspen

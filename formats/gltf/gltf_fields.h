#pragma once

#include <cstdint>

#include "formats/gltf/gltf_model.h"

// Where each member of a glTF struct lies in its JSON object: one table for the reader and the writer.
// `fields` calls `field(path, member, need)` for each. Slashes in a path lead into inner objects.

namespace aspen::gltf {

enum Need : std::uint8_t {
  required,
  optional,
  cosmetic,  ///< Optional, and no vertex depends on it. A malformed one gets a note, and not a refusal.
};

template <typename Visit>
void fields(const Buffer& /*of*/, Visit field) {
  field("uri", &Buffer::uri, optional);
  field("byteLength", &Buffer::byte_length, required);
}

template <typename Visit>
void fields(const MeshoptView& /*of*/, Visit field) {
  field("buffer", &MeshoptView::buffer, required);
  field("byteOffset", &MeshoptView::byte_offset, optional);
  field("byteLength", &MeshoptView::byte_length, required);
  field("byteStride", &MeshoptView::byte_stride, required);
  field("count", &MeshoptView::count, required);
  field("mode", &MeshoptView::mode, required);
  field("filter", &MeshoptView::filter, optional);
}

template <typename Visit>
void fields(const BufferView& /*of*/, Visit field) {
  field("buffer", &BufferView::buffer, required);
  field("byteOffset", &BufferView::byte_offset, optional);
  field("byteLength", &BufferView::byte_length, required);
  field("byteStride", &BufferView::byte_stride, optional);
  field("target", &BufferView::target, cosmetic);
  field("extensions/EXT_meshopt_compression", &BufferView::meshopt, optional);
  field("extensions/KHR_meshopt_compression", &BufferView::later_meshopt, optional);
}

template <typename Visit>
void fields(const Sparse& /*of*/, Visit field) {
  field("count", &Sparse::count, required);
  field("indices/bufferView", &Sparse::indices_view, required);
  field("indices/byteOffset", &Sparse::indices_offset, optional);
  field("indices/componentType", &Sparse::indices_type, required);
  field("values/bufferView", &Sparse::values_view, required);
  field("values/byteOffset", &Sparse::values_offset, optional);
}

template <typename Visit>
void fields(const Accessor& /*of*/, Visit field) {
  field("bufferView", &Accessor::buffer_view, optional);
  field("byteOffset", &Accessor::byte_offset, optional);
  field("componentType", &Accessor::component_type, required);
  field("normalized", &Accessor::normalized, optional);
  field("count", &Accessor::count, required);
  field("type", &Accessor::type, required);
  field("min", &Accessor::min, cosmetic);
  field("max", &Accessor::max, cosmetic);
  field("sparse", &Accessor::sparse, optional);
}

template <typename Visit>
void fields(const DracoPrimitive& /*of*/, Visit field) {
  field("bufferView", &DracoPrimitive::buffer_view, required);
  field("attributes", &DracoPrimitive::attributes, required);
}

template <typename Visit>
void fields(const Primitive& /*of*/, Visit field) {
  field("attributes", &Primitive::attributes, optional);
  field("targets", &Primitive::targets, optional);
  field("indices", &Primitive::indices, optional);
  field("material", &Primitive::material, optional);
  field("mode", &Primitive::mode, optional);
  field("extensions/KHR_draco_mesh_compression", &Primitive::draco, optional);
}

template <typename Visit>
void fields(const Mesh& /*of*/, Visit field) {
  field("name", &Mesh::name, cosmetic);
  field("primitives", &Mesh::primitives, optional);
  field("weights", &Mesh::weights, optional);
  field("extras/targetNames", &Mesh::target_names, cosmetic);
}

template <typename Visit>
void fields(const Node& /*of*/, Visit field) {
  field("name", &Node::name, cosmetic);
  field("mesh", &Node::mesh, optional);
  field("skin", &Node::skin, optional);
  field("children", &Node::children, optional);
  field("matrix", &Node::matrix, optional);
  field("translation", &Node::translation, optional);
  field("rotation", &Node::rotation, optional);
  field("scale", &Node::scale, optional);
  field("weights", &Node::weights, optional);
  field("extensions/EXT_mesh_gpu_instancing/attributes", &Node::instances, optional);
}

template <typename Visit>
void fields(const Scene& /*of*/, Visit field) {
  field("nodes", &Scene::nodes, optional);
}

template <typename Visit>
void fields(const Skin& /*of*/, Visit field) {
  field("inverseBindMatrices", &Skin::inverse_bind_matrices, optional);
  field("joints", &Skin::joints, required);
}

template <typename Visit>
void fields(const AnimationSampler& /*of*/, Visit field) {
  field("input", &AnimationSampler::input, required);
  field("output", &AnimationSampler::output, required);
  field("interpolation", &AnimationSampler::interpolation, optional);
}

template <typename Visit>
void fields(const Channel& /*of*/, Visit field) {
  field("sampler", &Channel::sampler, required);
  field("target/node", &Channel::node, optional);
  field("target/path", &Channel::path, optional);
}

template <typename Visit>
void fields(const Animation& /*of*/, Visit field) {
  field("name", &Animation::name, cosmetic);
  field("samplers", &Animation::samplers, optional);
  field("channels", &Animation::channels, optional);
}

template <typename Visit>
void fields(const Image& /*of*/, Visit field) {
  field("name", &Image::name, cosmetic);
  field("uri", &Image::uri, optional);
  field("mimeType", &Image::mime_type, cosmetic);
  field("bufferView", &Image::buffer_view, optional);
}

template <typename Visit>
void fields(const Sampler& /*of*/, Visit field) {
  field("magFilter", &Sampler::mag_filter, cosmetic);
  field("minFilter", &Sampler::min_filter, cosmetic);
  field("wrapS", &Sampler::wrap_s, cosmetic);
  field("wrapT", &Sampler::wrap_t, cosmetic);
}

template <typename Visit>
void fields(const Texture& /*of*/, Visit field) {
  field("sampler", &Texture::sampler, cosmetic);
  field("source", &Texture::source, cosmetic);
  field("extensions/EXT_texture_webp/source", &Texture::webp_source, cosmetic);
}

template <typename Visit>
void fields(const TextureTransform& /*of*/, Visit field) {
  field("offset", &TextureTransform::offset, cosmetic);
  field("scale", &TextureTransform::scale, cosmetic);
  field("rotation", &TextureTransform::rotation, cosmetic);
  field("texCoord", &TextureTransform::tex_coord, cosmetic);
}

template <typename Visit>
void fields(const TextureInfo& /*of*/, Visit field) {
  field("index", &TextureInfo::index, cosmetic);
  field("texCoord", &TextureInfo::tex_coord, cosmetic);
  field("scale", &TextureInfo::scale, cosmetic);
  field("strength", &TextureInfo::strength, cosmetic);
  field("extensions/KHR_texture_transform", &TextureInfo::transform, cosmetic);
}

template <typename Visit>
void fields(const SpecularGlossiness& /*of*/, Visit field) {
  field("diffuseFactor", &SpecularGlossiness::diffuse_factor, cosmetic);
  field("glossinessFactor", &SpecularGlossiness::glossiness_factor, cosmetic);
  field("diffuseTexture", &SpecularGlossiness::diffuse_texture, cosmetic);
  field("specularGlossinessTexture", &SpecularGlossiness::specular_glossiness_texture, cosmetic);
}

template <typename Visit>
void fields(const Material& /*of*/, Visit field) {
  field("name", &Material::name, cosmetic);
  field("pbrMetallicRoughness/baseColorFactor", &Material::base_color_factor, cosmetic);
  field("pbrMetallicRoughness/metallicFactor", &Material::metallic_factor, cosmetic);
  field("pbrMetallicRoughness/roughnessFactor", &Material::roughness_factor, cosmetic);
  field("pbrMetallicRoughness/baseColorTexture", &Material::base_color_texture, cosmetic);
  field("pbrMetallicRoughness/metallicRoughnessTexture", &Material::metallic_roughness_texture, cosmetic);
  field("normalTexture", &Material::normal_texture, cosmetic);
  field("occlusionTexture", &Material::occlusion_texture, cosmetic);
  field("emissiveTexture", &Material::emissive_texture, cosmetic);
  field("emissiveFactor", &Material::emissive_factor, cosmetic);
  field("alphaMode", &Material::alpha_mode, cosmetic);
  field("alphaCutoff", &Material::alpha_cutoff, cosmetic);
  field("doubleSided", &Material::double_sided, cosmetic);
  field("extensions/KHR_materials_emissive_strength/emissiveStrength", &Material::emissive_strength,
        cosmetic);
  field("extensions/KHR_materials_pbrSpecularGlossiness", &Material::specular_glossiness, cosmetic);
  field("extensions/KHR_materials_unlit", &Material::unlit, cosmetic);
}

template <typename Visit>
void fields(const Model& /*of*/, Visit field) {
  field("asset/version", &Model::version, required);
  field("asset/generator", &Model::generator, cosmetic);
  field("extensionsRequired", &Model::extensions_required, optional);
  field("extensionsUsed", &Model::extensions_used, cosmetic);
  field("scene", &Model::scene, optional);
  field("scenes", &Model::scenes, optional);
  field("nodes", &Model::nodes, optional);
  field("meshes", &Model::meshes, optional);
  field("skins", &Model::skins, optional);
  field("animations", &Model::animations, optional);
  field("accessors", &Model::accessors, optional);
  field("bufferViews", &Model::buffer_views, optional);
  field("buffers", &Model::buffers, optional);
  field("materials", &Model::materials, optional);
  field("textures", &Model::textures, optional);
  field("samplers", &Model::samplers, optional);
  field("images", &Model::images, optional);
  field("cameras", &Model::cameras, cosmetic);
}

template <typename Visit>
void fields(const Camera& /*of*/, Visit /*field*/) {}

template <typename Visit>
void fields(const Unlit& /*of*/, Visit /*field*/) {}

}  // namespace aspen::gltf

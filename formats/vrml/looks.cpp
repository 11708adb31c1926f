#include "formats/vrml/looks.h"

#include <fmt/format.h>

#include "codec/colour.h"
#include "formats/io/input_file.h"
#include "formats/io/text_file.h"

namespace aspen::vrml {
namespace {

/// VRML's colours are those that a screen shows.
float linear(double share) { return static_cast<float>(srgb_to_linear(to_byte(share))); }

/// Empty unless the address is that of a PNG or JPEG file, relative to the scene.
Image load_image(const std::filesystem::path& folder, std::string_view url) {
  constexpr std::uintmax_t largest = std::uintmax_t{64} << 20;
  const std::filesystem::path path = folder / url;
  std::error_code error;
  if (url.starts_with('/') || !is_regular_file(path, error) || file_size(path, error) > largest) return {};
  InputFile file(path);
  const std::string bytes = read_all(file);
  if (!bytes.starts_with("\x89PNG") && !bytes.starts_with("\xFF\xD8")) return {};
  const auto* first = reinterpret_cast<const std::byte*>(bytes.data());
  return {first, first + bytes.size()};
}

/// What a TextureTransform does, followed by turning t downwards.
class TextureMap {
 public:
  TextureMap(const Scene& scene, const Node* node) {
    if (node == nullptr) return;
    const auto read = [&](std::string_view field, std::array<double, 2>& pair) {
      std::ranges::copy(scene.exactly(*node, field, 2), pair.begin());
    };
    read("translation", shift_);
    read("center", centre_);
    read("scale", scale_);
    angle_ = scene.number(*node, "rotation", 0) * scene.radians;
  }

  Uv operator()(std::array<double, 2> at) const {
    const double s = at[0] + shift_[0] + centre_[0], t = at[1] + shift_[1] + centre_[1];
    const auto narrow = [](double value) { return static_cast<float>(std::clamp(value, -1e9, 1e9)); };
    return {narrow((s * std::cos(angle_) - t * std::sin(angle_)) * scale_[0] - centre_[0]),
            narrow(1 - ((s * std::sin(angle_) + t * std::cos(angle_)) * scale_[1] - centre_[1]))};
  }

 private:
  std::array<double, 2> shift_{}, centre_{}, scale_{1, 1};
  double angle_ = 0;
};

}  // namespace

std::int32_t Looks::image_of(const Node& texture) {
  const auto [known, is_new] = images_by_node_.try_emplace(&texture, Texture::no_image);
  if (!is_new) return known->second;
  const Field* urls = texture.find("url");
  const bool has_urls = urls != nullptr && !urls->strings.empty();
  if (has_urls && urls->strings.size() == 1 && urls->strings[0].empty()) return Texture::no_image;
  for (std::size_t i = 0; has_urls && folder_ && i < urls->strings.size(); ++i) {
    const auto [found, untried] = images_by_url_.try_emplace(urls->strings[i], Texture::no_image);
    if (Image image; untried && !(image = load_image(*folder_, found->first)).empty()) {
      found->second = static_cast<std::int32_t>(result_.images.size());
      result_.images.push_back(std::move(image));
    }
    if (found->second != Texture::no_image) return known->second = found->second;
  }
  notes_.push_back(fmt::format(
      "{}: the texture {} is left out, as it is no PNG or JPEG file that can be found from the scene",
      scene_.place(texture.span.begin), excerpt(has_urls ? urls->strings[0] : texture.type)));
  return Texture::no_image;
}

Material Looks::material_of(const Node* appearance, const Geometry& geometry) {
  const Node* paint = appearance != nullptr ? scene_.child(*appearance, "material") : nullptr;
  const Node* texture = appearance != nullptr ? scene_.child(*appearance, "texture") : nullptr;
  Material material{.double_sided = !geometry.solid,
                    .unlit = paint == nullptr || geometry.faces.sizes.empty()};
  Texture& map = material.textures[Material::base_colour_map];
  if (texture != nullptr && (map.image = image_of(*texture)) != Texture::no_image) {
    map.wrap = {scene_.flag(*texture, "repeatS", true) ? Wrap::repeat : Wrap::clamp,
                scene_.flag(*texture, "repeatT", true) ? Wrap::repeat : Wrap::clamp};
    material.alpha_mode = AlphaMode::mask;
  }
  if (paint == nullptr) return material;
  const Vec3 glow = scene_.vector(*paint, "emissiveColor", {});
  Vec3 base = scene_.vector(*paint, "diffuseColor", scene_.vector(*paint, "baseColor", {0.8, 0.8, 0.8}));
  if (material.unlit) base = glow;  // Lines are not lit.
  // A texture or a Color node takes the place of the diffuse colour.
  if (map.image != Texture::no_image || !geometry.colours.empty()) base = {1, 1, 1};
  const double opacity = 1 - std::clamp(scene_.number(*paint, "transparency", 0), 0.0, 1.0);
  material.base_colour = {linear(base.x), linear(base.y), linear(base.z), static_cast<float>(opacity)};
  if (!material.unlit) material.emission = {linear(glow.x), linear(glow.y), linear(glow.z)};
  if (opacity < 1) material.alpha_mode = AlphaMode::blend;
  if (length(scene_.vector(*paint, "specularColor", {})) > 0) {
    // The roughness whose highlight is as wide as that of this Phong exponent.
    const double exponent = 128 * std::clamp(scene_.number(*paint, "shininess", 0.2), 0.0, 1.0);
    material.roughness = static_cast<float>(std::pow(2 / (exponent + 2), 0.25));
  }
  return material;
}

void Looks::add(const Node& shape, const Geometry& geometry, std::span<const std::uint32_t> smoothing,
                std::span<const std::uint32_t> corners) {
  const Node* appearance = scene_.child(shape, "appearance");
  const Material material = material_of(appearance, geometry);
  const Texture& texture = material.textures[Material::base_colour_map];
  std::vector<float> key(material.base_colour.begin(), material.base_colour.end());
  key.insert(key.end(), material.emission.begin(), material.emission.end());
  key.insert(key.end(), {material.roughness, float(material.double_sided), float(material.unlit),
                         float(texture.image), float(texture.wrap[0]), float(texture.wrap[1])});
  const auto [found, is_new] = materials_.try_emplace(key, result_.materials.size());
  if (is_new) result_.materials.push_back(material);
  if (result_.parts.empty() || result_.parts.back().material != found->second)
    result_.parts.push_back({.material = found->second});
  result_.parts.back().face_count += geometry.faces.sizes.size();
  result_.parts.back().line_count += geometry.lines.sizes.size();

  const TextureMap map(scene_,
                       appearance != nullptr ? scene_.child(*appearance, "textureTransform") : nullptr);
  has_colours_ = has_colours_ || !geometry.colours.empty();
  const std::size_t first_corner = result_.smoothing.size();
  for (const std::uint32_t corner : corners) {
    const Vec3 colour = geometry.colours.empty() ? Vec3{1, 1, 1} : geometry.colours[corner];
    result_.smoothing.push_back(first_corner + smoothing[corner]);
    result_.colours.push_back({to_byte(colour.x), to_byte(colour.y), to_byte(colour.z), 255});
    result_.uvs[0].push_back(texture.image != Texture::no_image ? map(geometry.texture_coordinates[corner])
                                                                : Uv{});
  }
}

Appearance Looks::finish() {
  if (!has_colours_) result_.colours = {};
  if (result_.images.empty()) result_.uvs = {};
  return std::move(result_);
}

}  // namespace aspen::vrml

#include "codec/mesh/corner_values.h"

#include "codec/lattice.h"

namespace aspen {
namespace {

/// A power of two, so that the edges of an image stay exact.
float step_of_set(const Appearance& appearance, std::uint32_t set) {
  float stretch = 0, reach = 0;
  for (const Material& material : appearance.materials) {
    for (const Texture& texture : material.textures) {
      if (texture.image != Texture::no_image && texture.uv_set == set)
        stretch = std::max({stretch, std::abs(texture.scale[0]), std::abs(texture.scale[1])});
    }
  }
  for (const Uv uv : appearance.uvs[set]) reach = std::max({reach, std::abs(uv[0]), std::abs(uv[1])});
  const float wanted = uv_step / (stretch > 0 ? std::clamp(stretch, 1e-9F, 1e9F) : 1);
  float step = std::exp2(std::floor(std::log2(std::max(wanted, 2 * reach / most_steps))));
  // Coordinates that already lie on a coarser lattice lose nothing by it.
  const auto is_off = [&](Uv uv) {
    return std::fmod(uv[0], 2 * step) != 0 || std::fmod(uv[1], 2 * step) != 0;
  };
  while (step < 1 && std::none_of(appearance.uvs[set].begin(), appearance.uvs[set].end(), is_off)) step *= 2;
  return step;
}

}  // namespace

std::vector<Steps> corner_values(const Appearance& appearance, std::uint32_t kind, float& step) {
  std::vector<Steps> values;
  if (kind == corner_smoothing) {
    for (const std::uint32_t number : appearance.smoothing)
      values.push_back({static_cast<std::int32_t>(number)});
  } else if (kind == corner_colours) {
    for (const auto [red, green, blue, alpha] : appearance.colours)
      values.push_back({red, green, blue, alpha});
  } else {
    step = step_of_set(appearance, kind - corner_uvs);
    for (const auto [u, v] : appearance.uvs[kind - corner_uvs])
      values.push_back({nearest_step(u / step), nearest_step(v / step)});
  }
  return values;
}

void set_corner_values(std::span<const Steps> values, std::uint32_t kind, float step,
                       Appearance& appearance) {
  if (kind == corner_colours) {
    appearance.colours = std::vector<Rgba>(values.size());
    for (std::size_t i = 0; i < 4 * values.size(); ++i)
      appearance.colours[i / 4][i % 4] = values[i / 4][i % 4];
  } else {
    std::vector<Uv>& uvs = appearance.uvs[kind - corner_uvs] = std::vector<Uv>(values.size());
    for (std::size_t i = 0; i < 2 * values.size(); ++i)
      uvs[i / 2][i % 2] = step * static_cast<float>(values[i / 2][i % 2]);
  }
}

}  // namespace aspen

#include "animation/encode/thumbnails.h"

#include <algorithm>

#include "codec/encode/image_file.h"
#include "codec/encode/pixels.h"

namespace aspen {
namespace {

/// An image is at least so many times as large as its thumbnail.
constexpr std::size_t least_ratio = 16;
constexpr std::uint32_t colour_side = 4, fine_side = 128, coarse_side = 32;

/// Keeps the shape of what is opaque, in coarse blocks of colour, which together deflate well. As much of it
/// is opaque as of the image, so that thin leaves do not fade away.
Image cut_out(const Pixels& pixels, std::uint32_t side, float cutoff) {
  Pixels small = shrunk(pixels, side);
  const Pixels colours = shrunk(small, 2 * colour_side);
  const auto shown = std::ranges::count_if(
      pixels.rows, [&](Rgba pixel) { return static_cast<float>(pixel[3]) > 255 * cutoff; });
  std::vector<Rgba> sorted = small.rows;
  std::ranges::sort(sorted, std::greater(), [](Rgba pixel) { return pixel[3]; });
  const int least = std::max<int>(sorted[shown * (sorted.size() - 1) / pixels.rows.size()][3], 1);
  for (std::size_t i = 0; i < small.rows.size(); ++i) {
    const bool is_opaque = small.rows[i][3] >= least;
    small.rows[i] = colours.rows[i / small.width * colours.height / small.height * colours.width +
                                 i % small.width * colours.width / small.width];
    small.rows[i][3] = is_opaque ? 255 : 0;
  }
  return png_of(small.rows, small.width);
}

/// `material` has it in that slot.
Image thumbnail_of(const Image& image, const Material& material, std::size_t slot) {
  std::optional<Pixels> pixels = pixels_of(image);
  if (!pixels) return {};
  if (slot == Material::base_colour_map && material.alpha_mode != AlphaMode::opaque) {
    const bool is_mask = material.alpha_mode == AlphaMode::mask;
    // Glass has no shape to cut out.
    const auto sharp =
        std::ranges::count_if(pixels->rows, [](Rgba pixel) { return pixel[3] < 32 || pixel[3] > 223; });
    for (std::uint32_t side = fine_side;
         side >= coarse_side && (is_mask || 2 * sharp > std::ssize(pixels->rows)); side /= 2) {
      Image thumbnail = cut_out(*pixels, side, is_mask ? material.alpha_cutoff : 0.5F);
      if (side == coarse_side || 4 * least_ratio * thumbnail.size() <= image.size()) return thumbnail;
    }
  } else {
    for (Rgba& pixel : pixels->rows) pixel[3] = 255;
  }
  const Pixels small = shrunk(std::move(*pixels), colour_side);
  return png_of(small.rows, small.width);
}

}  // namespace

std::vector<Section> thumbnails_of(const Appearance& appearance) {
  // An image that cuts anything out must do so in its thumbnail.
  std::vector<Material> materials = appearance.materials;
  std::ranges::stable_sort(materials, {},
                           [](const Material& material) { return material.alpha_mode == AlphaMode::opaque; });
  std::vector<Section> sections;
  std::vector<bool> is_done(appearance.images.size());
  // A surface looks right without its normals and its occlusion.
  for (const std::size_t slot :
       {Material::base_colour_map, Material::metal_rough_map, Material::emission_map}) {
    for (const Material& material : materials) {
      const auto index = static_cast<std::uint32_t>(material.textures[slot].image);
      if (index >= is_done.size() || is_done[index]) continue;
      is_done[index] = true;
      Image thumbnail = thumbnail_of(appearance.images[index], material, slot);
      if (!thumbnail.empty() && least_ratio * thumbnail.size() <= appearance.images[index].size())
        sections.push_back(opening_section({SectionKind::thumbnail, index}, std::move(thumbnail), {}, -2));
    }
  }
  return sections;
}

}  // namespace aspen

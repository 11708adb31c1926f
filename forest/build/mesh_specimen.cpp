#include "forest/build/mesh_specimen.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "codec/colour.h"
#include "codec/encode/image_file.h"
#include "codec/encode/pixels.h"
#include "forest/manifest.h"
#include "plants/measures.h"

namespace aspen::forest {
namespace {

/// The plant's faces alone, as triangles, on the origin with z up.
Mesh replanted(const RiggedTree& tree) {
  const Mesh& given = tree.mesh;
  const Appearance& look = given.appearance;
  const int up = static_cast<int>(given.up);
  const auto turned = [&](Vec3 v) { return Vec3{v[(up + 1) % 3], v[(up + 2) % 3], v[up]}; };
  Box feet;
  for (const Vec3 foot : tree.feet) feet.add(turned(foot));
  const Vec3 base{(feet.low.x + feet.high.x) / 2, (feet.low.y + feet.high.y) / 2, feet.low.z};

  Mesh mesh{.appearance = {.parts = look.parts, .materials = look.materials, .images = look.images}};
  Appearance& kept = mesh.appearance;
  if (kept.parts.empty())
    kept = {{{.face_count = static_cast<std::uint32_t>(given.faces.sizes.size())}}, {{}}};
  std::vector<std::uint32_t> places(given.vertices.size(), UINT32_MAX);
  const auto add_corner = [&](std::uint32_t corner) {
    std::uint32_t& place = places[given.faces.indices[corner]];
    if (place == UINT32_MAX) {
      place = mesh.vertices.size();
      mesh.vertices.push_back(turned(given.vertices[given.faces.indices[corner]]) - base);
    }
    mesh.faces.indices.push_back(place);
    if (!look.smoothing.empty()) kept.smoothing.push_back(look.smoothing[corner]);
    if (!look.colours.empty()) kept.colours.push_back(look.colours[corner]);
    if (!look.normals.empty()) kept.normals.push_back(to_point(turned(to_vec(look.normals[corner]))));
    for (std::size_t set = 0; set < uv_set_count; ++set) {
      if (!look.uvs[set].empty()) kept.uvs[set].push_back(look.uvs[set][corner]);
    }
  };
  std::uint32_t face = 0, first = 0;
  for (Part& part : kept.parts) {
    part.line_count = 0;
    for (const std::uint32_t end = face + std::exchange(part.face_count, 0); face < end;
         first += given.faces.sizes[face++]) {
      const std::span corners = std::span(given.faces.indices).subspan(first, given.faces.sizes[face]);
      if (std::ranges::all_of(corners, [&](std::uint32_t vertex) { return tree.is_scenery[vertex]; }))
        continue;
      for (std::uint32_t last = 2; last < corners.size(); ++last, ++part.face_count) {
        for (const std::uint32_t corner : {0U, last - 1, last}) add_corner(first + corner);
        mesh.faces.sizes.push_back(3);
      }
    }
  }
  std::erase_if(kept.parts, [](const Part& part) { return part.face_count == 0; });
  return mesh;
}

/// An area, and that times its linear colour.
struct Patch {
  double area = 0;
  Vec3 tint;

  void add(double more, Vec3 more_tint) { *this = {area + more, tint + more_tint}; }
};
/// Of wood, and of foliage.
using Coverage = std::array<Patch, 2>;

/// For each material, by its vertices' colours.
std::vector<Coverage> coverage_of(const RiggedTree& tree) {
  const Mesh& mesh = tree.mesh;
  std::vector<Coverage> all(mesh.appearance.materials.size());
  std::size_t corner = 0;
  for (const Part& part : mesh.appearance.parts) {
    for (std::uint32_t face = 0; face < part.face_count; ++face, corner += 3) {
      const std::uint32_t* at = &mesh.faces.indices[corner];
      const double area = length(cross(mesh.vertices[at[1]] - mesh.vertices[at[0]],
                                       mesh.vertices[at[2]] - mesh.vertices[at[0]])) /
                          2;
      const Rgba tint =
          mesh.appearance.colours.empty() ? Rgba{255, 255, 255} : mesh.appearance.colours[corner];
      all[part.material][tree.is_foliage[at[0]] ? 1 : 0].add(
          area, Vec3{srgb_to_linear(tint[0]), srgb_to_linear(tint[1]), srgb_to_linear(tint[2])} * area);
    }
  }
  return all;
}

/// A mesh with no materials and no colours would be white all over, so it gets those of bark and leaves.
void paint(RiggedTree& tree) {
  constexpr Species usual;
  for (const std::uint32_t vertex : tree.mesh.faces.indices) {
    const auto [red, green, blue] = tree.is_foliage[vertex] ? usual.leaf_colour : usual.bark_colour;
    tree.mesh.appearance.colours.push_back({red, green, blue, 255});
  }
}

/// Adds a small copy of an image, and gives its mean colour.
Vec3 add_image(const Image& image, bool is_opaque, const std::string& name, std::vector<Image>& images,
               Notes& notes) {
  std::optional<Pixels> pixels = pixels_of(image);
  if (!pixels) {
    notes.push_back(name +
                    ": one of its images is no PNG or JPEG that can be read, so it keeps its size, and far "
                    "crowns do not take its colour");
    images.push_back(image);
    return {0.12, 0.2, 0.05};
  }
  for (Rgba& pixel : pixels->rows) pixel[3] = is_opaque ? 255 : pixel[3];
  const Pixels small = shrunk(std::move(*pixels), image_side);
  images.push_back(is_opaque ? jpeg_of(small) : png_of(small.rows, small.width));
  return mean_colour(small);
}

/// Leaves each material only its colour, and gives the model its mean ones.
void simplify_materials(RiggedTree& tree, const std::string& name, Model& model, Notes& notes) {
  Appearance& look = tree.mesh.appearance;
  const std::vector<Coverage> coverage = coverage_of(tree);
  const std::vector<Image> given = std::exchange(look.images, {});
  std::map<std::pair<std::int32_t, bool>, std::pair<std::int32_t, Vec3>> added;
  Coverage means;
  for (std::size_t index = 0; index < coverage.size(); ++index) {
    Material& material = look.materials[index];
    const auto [wood, foliage] = coverage[index];
    const Texture texture =
        wood.area + foliage.area > 0 ? material.textures[Material::base_colour_map] : Texture{};
    material = {.name = std::string(foliage.area > wood.area ? foliage_name : ""),
                .base_colour = material.base_colour,
                .alpha_mode = material.alpha_mode,
                .alpha_cutoff = material.alpha_cutoff,
                .double_sided = true,
                .textures = {texture}};
    Vec3 image{1, 1, 1};
    if (texture.image >= 0) {
      const std::pair key(texture.image, material.alpha_mode == AlphaMode::opaque);
      if (!added.contains(key)) {
        const Vec3 mean = add_image(given[key.first], key.second, name, look.images, notes);
        added[key] = {static_cast<std::int32_t>(look.images.size() - 1), mean};
      }
      std::tie(material.textures[0].image, image) = added[key];
    }
    const auto [red, green, blue, opacity] = material.base_colour;
    for (std::size_t kind = 0; kind < means.size(); ++kind) {
      const auto [area, tint] = coverage[index][kind];
      means[kind].add(area, {tint.x * image.x * red, tint.y * image.y * green, tint.z * image.z * blue});
    }
  }
  const auto colour_of = [](const Patch& mean, Colour usual) {
    return mean.area > 0 ? srgb_of(mean.tint / mean.area) : usual;
  };
  model.bark_colour = colour_of(means[0], Species{}.bark_colour);
  model.leaf_colour = colour_of(means[1], Species{}.leaf_colour);
  model.images = std::min<std::size_t>(look.images.size(), UINT8_MAX);
}

Model outline_of(const RiggedTree& tree) {
  Box box;
  for (const Vec3 vertex : tree.mesh.vertices) box.add(vertex);
  const double height = box.high.z;
  std::vector<double> heights, reaches, upper_reaches, girths;
  double radius = 0;
  for (std::size_t i = 0; i < tree.is_foliage.size(); ++i) {
    const Vec3 vertex = tree.mesh.vertices[i];
    radius = std::max(radius, distance(vertex, {0, 0, height / 2}));
    const double reach = std::hypot(vertex.x, vertex.y);
    if (tree.is_foliage[i]) {
      heights.push_back(std::max(vertex.z, 0.0));
      reaches.push_back(reach);
      if (vertex.z > 0.75 * height) upper_reaches.push_back(reach);
    } else if (vertex.z < 0.15 * height) {
      girths.push_back(reach);
    }
  }
  const double crown_radius = quantile(reaches, 0.92);
  const bool is_conical = quantile(upper_reaches, 0.92) < 0.5 * crown_radius;
  // The ball has room for sway.
  return {.height = static_cast<float>(height),
          .radius = static_cast<float>(1.2 * radius),
          .crown_base = static_cast<float>(quantile(heights, 0.03)),
          .crown_radius = static_cast<float>(crown_radius),
          .trunk_radius = static_cast<float>(std::min(quantile(girths, 0.4), height / 12)),
          .leaf_area = static_cast<float>(tree.leaf_area),
          .leaf_shape = heights.empty() ? LeafShape::none
                        : is_conical    ? LeafShape::needle
                                        : LeafShape::broad,
          .triangles = static_cast<std::uint32_t>(tree.mesh.faces.sizes.size()),
          .joints = static_cast<std::uint16_t>(tree.rig->joints.size())};
}

}  // namespace

MeshSpecimen mesh_specimen(Mesh mesh, const RiggingOptions& options, Notes& notes) {
  const bool is_unpainted = mesh.appearance.parts.empty() && mesh.appearance.colours.empty();
  const RiggedTree found = rig_tree(std::move(mesh), options, notes);
  Mesh plant = replanted(found);
  if (plant.faces.sizes.size() > most_model_triangles) {
    throw Error(
        fmt::format("{}: it has {} triangles, and a stand's model has at most {}; export a lighter one",
                    options.name, plant.faces.sizes.size(), most_model_triangles));
  }
  Notes repeated;
  RiggedTree tree =
      rig_tree(std::move(plant), {.name = options.name, .is_in_metres = true, .up = Up::z}, repeated);
  if (is_unpainted) paint(tree);
  Model model = outline_of(tree);
  simplify_materials(tree, options.name, model, notes);
  const bool had_scenery =
      std::find(found.is_scenery.begin(), found.is_scenery.end(), true) != found.is_scenery.end();
  notes.push_back(
      fmt::format("{}: in a stand it keeps only its colours, in images of up to {} pixels a side{}",
                  options.name, image_side, had_scenery ? ", and loses its scenery" : ""));
  return {std::move(tree), model};
}

}  // namespace aspen::forest

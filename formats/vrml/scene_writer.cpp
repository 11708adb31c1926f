#include "formats/vrml/scene_writer.h"

#include <fmt/format.h>

#include <map>
#include <numeric>
#include <set>

#include "codec/colour.h"
#include "formats/vrml/rewriter.h"

namespace aspen::vrml {
namespace {

const Material plain_material{.base_colour = {0.6F, 0.6F, 0.6F, 1}, .double_sided = true};

double rounded(double value, double scale) { return std::round(value * scale) / scale; }

std::string screen_colour(const float* linear) {
  const auto share = [&](int i) { return linear_to_srgb(linear[i]) / 255.0; };
  return fmt::format("{:.3g} {:.3g} {:.3g}", share(0), share(1), share(2));
}

std::filesystem::path image_path(const std::filesystem::path& scene, const Appearance& look,
                                 std::size_t index) {
  const auto first = static_cast<unsigned char>(look.images[index][0]);
  return fmt::format("{}.{}.{}", scene.string(), index,
                     first == 0x89   ? "png"
                     : first == 0xFF ? "jpg"
                                     : "webp");
}

/// Null unless the material's image has arrived, and the mesh has coordinates for it.
const Texture* texture_of(const Appearance& look, std::uint32_t material) {
  if (material >= look.materials.size()) return nullptr;
  const Texture& texture = look.materials[material].textures[Material::base_colour_map];
  const bool usable = texture.image != Texture::no_image && !look.images[texture.image].empty() &&
                      !look.uvs[texture.uv_set].empty();
  return usable ? &texture : nullptr;
}

std::string as_url(const std::string& file_name) {
  std::string url;
  for (const unsigned char letter : file_name) {
    const bool is_safe = letter > ' ' && std::string_view("\"\\#%?:").find(static_cast<char>(letter)) ==
                                             std::string_view::npos;
    url += is_safe ? std::string(1, static_cast<char>(letter)) : fmt::format("%{:02X}", letter);
  }
  return url;
}

/// VRML has one angle for a whole shape: all smooth, all flat, or creased where the bend is sharp.
double crease_angle(const Mesh& mesh, std::size_t first, std::size_t count) {
  if (mesh.appearance.smoothing.empty()) return 3.14;
  std::set<std::uint32_t> vertices;
  std::set<std::pair<std::uint32_t, std::uint32_t>> normals;
  for (std::size_t i = first; i < first + count; ++i) {
    vertices.insert(mesh.faces.indices[i]);
    normals.emplace(mesh.faces.indices[i], mesh.appearance.smoothing[i]);
  }
  return normals.size() == vertices.size() ? 3.14 : normals.size() == count ? 0 : 0.7;
}

/// A property node with each distinct value once, and its index field. `value(i)` is that of corner `i`.
template <typename Value>
std::string corner_property(std::string_view field, std::string_view node,
                            std::span<const std::uint32_t> sizes, Value value) {
  std::map<decltype(value(0)), std::uint32_t> known;
  std::vector<double> values;
  std::vector<std::uint32_t> indices(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}));
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const auto [found, is_new] = known.try_emplace(value(i), known.size());
    if (is_new) values.insert(values.end(), found->first.begin(), found->first.end());
    indices[i] = found->second;
  }
  std::string text = fmt::format("{} {} [", field, node);
  append_numbers(text, values, value(0).size());
  text += fmt::format("] }}\n{}Index [", field);
  append_indices(text, indices, sizes);
  return text + "]\n";
}

}  // namespace

SceneWriter::SceneWriter(const std::filesystem::path& path, const Header& header, const Appearance& look)
    : path_(path), header_(header), look_(look), file_(path), defined_(look.materials.size() + 1) {
  const double tolerance = header.frame_count > 0 ? std::min(header.shape_tolerance, header.motion_tolerance)
                                                  : header.shape_tolerance;
  scale_ = std::pow(10, std::ceil(-std::log10(std::clamp(tolerance / 10, 1e-12, 1.0))));
  // VRML's up is y. The points keep their own axes, under a Transform that stands them up.
  const auto upright = [&](Vec3 v) {
    return header.up == Up::z ? Vec3{v.x, v.z, -v.y} : header.up == Up::x ? Vec3{-v.y, v.x, v.z} : v;
  };
  const Vec3 low = to_vec(header.low), high = to_vec(header.high), origin = upright(header.origin);
  const Vec3 eye = origin + upright(lerp(low, high, 0.5)) + Vec3{0, 0.2, 1.2} * distance(low, high);
  write(fmt::format(
      "#VRML V2.0 utf8\n# Written by Aspen, in metres.\n"
      "NavigationInfo {{ type [\"EXAMINE\" \"ANY\"] }}\nBackground {{ skyColor 0.75 0.84 0.93 }}\n"
      "DirectionalLight {{ direction -0.3 -1 -0.4 intensity 0.5 ambientIntensity 1 }}\n"
      "Viewpoint {{ position {} {} {} orientation 1 0 0 -0.165 description \"Front\" }}\n"
      "Transform {{ translation {} {} {} rotation {} children [\n",
      rounded(eye.x, scale_), rounded(eye.y, scale_), rounded(eye.z, scale_), origin.x + 0.0, origin.y + 0.0,
      origin.z + 0.0,
      header.up == Up::z   ? "1 0 0 -1.570796327"
      : header.up == Up::x ? "0 0 1 1.570796327"
                           : "0 0 1 0"));
}

void SceneWriter::write(std::span<const Vec3> points) {
  std::vector<double> values;
  for (const Vec3 point : points)
    values.insert(values.end(),
                  {rounded(point.x, scale_), rounded(point.y, scale_), rounded(point.z, scale_)});
  std::string text;
  append_numbers(text, values, 3);
  write(text += ",\n");
}

std::string SceneWriter::appearance(std::uint32_t index) {
  if (defined_[index]) return fmt::format("USE Look{}", index);
  defined_[index] = true;
  const Material& material = index < look_.materials.size() ? look_.materials[index] : plain_material;
  std::string text = fmt::format(
      "DEF Look{} Appearance {{ material Material {{ diffuseColor {} emissiveColor {} transparency {:.3g} }}",
      index, material.unlit ? "0 0 0" : screen_colour(material.base_colour.data()),
      screen_colour(material.unlit ? material.base_colour.data() : material.emission.data()),
      material.alpha_mode == AlphaMode::blend ? 1 - material.base_colour[3] : 0);
  if (const Texture* texture = texture_of(look_, index)) {
    const auto repeats = [&](int axis) { return texture->wrap[axis] == Wrap::clamp ? "FALSE" : "TRUE"; };
    text += fmt::format("\ntexture ImageTexture {{ url \"{}\" repeatS {} repeatT {} }}",
                        as_url(image_path(path_, look_, texture->image).filename().string()), repeats(0),
                        repeats(1));
  }
  return text + " }";
}

void SceneWriter::write_faces(const Mesh& mesh, std::size_t first_face, std::size_t first, const Part& part) {
  const auto sizes = std::span(mesh.faces.sizes).subspan(first_face, part.face_count);
  const std::size_t count = std::accumulate(sizes.begin(), sizes.end(), std::size_t{0});
  const bool solid = part.material < look_.materials.size() && !look_.materials[part.material].double_sided;
  std::string text = fmt::format("solid {} creaseAngle {} coordIndex [", solid ? "TRUE" : "FALSE",
                                 crease_angle(mesh, first, count));
  append_indices(text, std::span(mesh.faces.indices).subspan(first, count), sizes);
  write(text += "]\n");
  if (const Texture* texture = texture_of(look_, part.material)) {
    write(corner_property("texCoord", "TextureCoordinate { point", sizes, [&](std::size_t i) {
      const Uv uv = look_.uvs[texture->uv_set][first + i];
      const double u = uv[0] * texture->scale[0], v = uv[1] * texture->scale[1], angle = texture->rotation;
      return std::array{rounded(texture->offset[0] + u * std::cos(angle) + v * std::sin(angle), 1e5),
                        rounded(1 - (texture->offset[1] - u * std::sin(angle) + v * std::cos(angle)), 1e5)};
    }));
  } else if (!look_.colours.empty()) {
    // A Color node replaces the material's colour, and so must include it.
    const Material& material =
        part.material < look_.materials.size() ? look_.materials[part.material] : Material{};
    write(corner_property("color", "Color { color", sizes, [&](std::size_t i) {
      const auto share = [&](int channel) {
        return rounded(linear_to_srgb(srgb_to_linear(look_.colours[first + i][channel]) *
                                      material.base_colour[channel]) /
                           255.0,
                       1e3);
      };
      return std::array{share(0), share(1), share(2)};
    }));
  }
}

void SceneWriter::write_shapes(const Mesh& mesh, const std::string& coordinate) {
  bool defined = false;
  const auto begin_shape = [&](std::string_view type, const std::string& look) {
    write(fmt::format("Shape {{ appearance {}\ngeometry {} {{ coord {} {}", look, type,
                      defined ? "USE" : "DEF", coordinate));
    if (std::exchange(defined, true)) return write("\n");
    write(" Coordinate { point [\n");
    write(mesh.vertices);
    write("] }\n");
  };
  // Lines and points are not lit, so only a glow shows them.
  const std::string ink = "Appearance { material Material { emissiveColor 0.2 0.16 0.12 } }";
  const std::vector<Part> whole{{.material = static_cast<std::uint32_t>(look_.materials.size()),
                                 .face_count = static_cast<std::uint32_t>(mesh.faces.sizes.size())}};
  std::size_t face = 0, corner = 0;
  for (const Part& part : mesh.appearance.parts.empty() ? whole : mesh.appearance.parts) {
    if (part.face_count == 0) continue;
    begin_shape("IndexedFaceSet", appearance(part.material));
    write_faces(mesh, face, corner, part);
    write("} }\n");
    for (std::uint32_t i = 0; i < part.face_count; ++i) corner += mesh.faces.sizes[face++];
  }
  if (!mesh.lines.sizes.empty()) {
    begin_shape("IndexedLineSet", ink);
    std::string text = "coordIndex [";
    append_indices(text, mesh.lines.indices, mesh.lines.sizes);
    write(text += "] } }\n");
  }
  if (defined) return;
  begin_shape("PointSet", ink);
  write("} }\n");
}

std::vector<std::uint32_t> SceneWriter::every_frame() const {
  std::vector<std::uint32_t> frames(key_count());
  std::iota(frames.begin(), frames.end(), 0);
  return frames;
}

void SceneWriter::begin_keys(std::string_view type, const std::string& name,
                             std::span<const std::uint32_t> frames) {
  const double last = std::max(key_count() - 1, 1U);
  const double scale = std::pow(10, std::ceil(std::log10(last)) + 3);
  std::vector<double> keys;
  for (const std::uint32_t frame : frames) keys.push_back(rounded(frame / last, scale));
  std::string text = fmt::format("DEF {} {}Interpolator {{ key [", name, type);
  append_numbers(text, keys, 1);
  write(text += "]\nkeyValue [\n");
}

void SceneWriter::end_keys(const std::string& name, const std::string& target) {
  write("] }\n");
  routes_ += fmt::format("ROUTE Clock.fraction_changed TO {0}.set_fraction\nROUTE {0}.value_changed TO {1}\n",
                         name, target);
}

void SceneWriter::commit() {
  write("] }\n");
  if (!routes_.empty()) {
    write(fmt::format("DEF Clock TimeSensor {{ cycleInterval {:.7g} loop TRUE }}\n",
                      std::max(key_count() - 1, 1U) / double{header_.fps}));
    write(routes_);
  }
  std::set<std::int32_t> images;
  for (std::uint32_t material = 0; material < look_.materials.size(); ++material) {
    const Texture* texture = texture_of(look_, material);
    if (texture == nullptr || !images.insert(texture->image).second) continue;
    OutputFile image(image_path(path_, look_, texture->image));
    image.write(look_.images[texture->image]);
    image.commit();
  }
  file_.commit();
}

}  // namespace aspen::vrml

#include <fmt/format.h>

#include "animation/geometry/plant_cover.h"
#include "animation/geometry/plant_textures.h"
#include "aspen/authoring/error.h"
#include "codec/colour.h"
#include "codec/encode/image_file.h"
#include "formats/gltf/glb_file.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/plant_skin.h"

namespace aspen {
namespace {

/// glTF numbers a skin's joints in 16 bits.
constexpr std::size_t most_skin_joints = UINT16_MAX;

/// The vertices of one primitive.
class Cover {
 public:
  /// Of the plant's vertices from `first` to `end`, and these of its triangles.
  Cover(GlbFile& file, const PlantSkin& skin, const PlantCover& plant, std::uint32_t first, std::size_t end,
        std::span<const std::uint32_t> indices)
      : file_(file) {
    for (std::size_t vertex = first; vertex < end; ++vertex)
      add_vertex(plant, vertex, skin.bind(*plant.anchors[vertex]));
    for (const std::uint32_t index : indices) indices_.push_back(index - first);
  }

  /// As a node of its own, with the material that was added last.
  void finish(const char* name) {
    gltf::Model& model = file_.model;
    const auto attribute = [&](const auto& values, gltf::ComponentType component, const char* type,
                               bool normalized = false) {
      return file_.add(values, component, type, gltf::array_buffer, normalized);
    };
    gltf::Primitive primitive;
    primitive.mode = gltf::triangles;
    primitive.material = static_cast<int>(model.materials.size()) - 1;
    primitive.indices = file_.add_indices(indices_, positions_.size());
    primitive.attributes = {{"POSITION", file_.add_points(positions_)},
                            {"NORMAL", attribute(normals_, gltf::float32, "VEC3")},
                            {"TEXCOORD_0", attribute(uvs_, gltf::float32, "VEC2")},
                            {"COLOR_0", attribute(tints_, gltf::uint8, "VEC4", true)}};
    gltf::Node node;
    node.name = name;
    node.mesh = static_cast<int>(model.meshes.size());
    if (model.skins.empty()) {
      file_.add_child(node);
    } else {
      primitive.attributes["JOINTS_0"] = attribute(joints_, gltf::uint16, "VEC4");
      primitive.attributes["WEIGHTS_0"] = attribute(weights_, gltf::uint8, "VEC4", true);
      // Only its joints place a skinned mesh, so it stands beside the root.
      node.skin = 0;
      model.scenes[0].nodes.push_back(static_cast<int>(model.nodes.size()));
      model.nodes.push_back(node);
    }
    model.meshes.emplace_back().primitives = {primitive};
    model.meshes.back().name = name;
  }

 private:
  void add_vertex(const PlantCover& plant, std::size_t vertex, PlantSkin::Binding binding) {
    const auto [joint, share] = binding;
    const auto tint = [&](int channel) {
      return to_byte(plant.mesh.colours[vertex][channel] / brightest_tint);
    };
    positions_.push_back(to_point(file_.upright(to_vec(plant.mesh.positions[vertex]))));
    normals_.push_back(to_point(file_.upright(normalized(to_vec(plant.mesh.normals[vertex])))));
    uvs_.push_back(plant.mesh.uvs[0][vertex]);
    tints_.push_back({tint(0), tint(1), tint(2), 255});
    // A joint without weight must be number 0.
    joints_.push_back({static_cast<std::uint16_t>(share < 255 ? joint : 0),
                       static_cast<std::uint16_t>(share > 0 ? joint + 1 : 0)});
    weights_.push_back({static_cast<std::uint8_t>(255 - share), share});
  }

  GlbFile& file_;
  std::vector<Point> positions_, normals_;
  std::vector<Uv> uvs_;
  std::vector<Rgba> tints_, weights_;
  std::vector<std::array<std::uint16_t, 4>> joints_;
  std::vector<std::uint32_t> indices_;
};

/// It keeps only its base colour's texture. That colour makes up for the tints, which in glTF only darken.
void add_material(GlbFile& file, Material material, LeafShape shape) {
  Texture shades = material.textures[Material::base_colour_map];
  const auto& [width, pixels] = plant_image(static_cast<PlantImage>(std::exchange(shades.image, 0)), shape);
  material.textures = {shades};
  material.double_sided = material.alpha_mode == AlphaMode::mask;
  for (int i = 0; i < 3; ++i)
    material.base_colour[i] = std::min(material.base_colour[i] * brightest_tint, 1.0F);
  file.add_materials({.materials = {std::move(material)}, .images = {png_of(pixels, width)}}, {true});
}

/// The joints all hang from the root, so that no rounding adds up along a limb.
void add_joints(GlbFile& file, const ControlPoints& controls, const PlantSkin& skin, const ClipInfo& clip) {
  file.start_animation(clip.name);
  const int times = file.add_key_times(clip);
  std::vector<Point> places(file.model.accessors[times].count);
  std::vector<std::array<std::int16_t, 4>> turns(places.size());
  std::vector<std::array<float, 16>> unbinds;
  gltf::Skin& gltf_skin = file.model.skins.emplace_back();
  for (const Anchor& joint : skin.joints()) {
    const Point rest = to_point(file.upright(controls.position(joint)));
    unbinds.push_back({1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -rest.x, -rest.y, -rest.z, 1});
    gltf::Node node;
    node.name = fmt::format("branch{}_{}", joint.branch, gltf_skin.joints.size());
    node.translation = {rest.x, rest.y, rest.z};
    const int index = gltf_skin.joints.emplace_back(file.add_child(node));
    for (std::size_t key = 0; key < places.size(); ++key) {
      const auto [position, turn] = skin.pose(joint, key % clip.frame_count);
      const Vec3 axis = file.upright(turn.axis);
      places[key] = to_point(file.upright(position));
      for (int i = 0; i < 4; ++i)
        turns[key][i] = static_cast<std::int16_t>(std::lround(INT16_MAX * (i < 3 ? axis[i] : turn.w)));
    }
    file.animate(index, "translation", times, file.add(places, gltf::float32, "VEC3"));
    file.animate(index, "rotation", times, file.add(turns, gltf::int16, "VEC4", gltf::no_target, true));
  }
  gltf_skin.inverse_bind_matrices = file.add(unbinds, gltf::float32, "MAT4");
}

}  // namespace

void write_glb(const std::filesystem::path& path, const Header& header, const Plant& plant,
               const Recording& motion, Notes& notes) {
  const ControlPoints controls(plant);
  const PlantGeometry geometry = geometry_of(header, plant, controls);
  const PlantCover cover = cover_of(header, controls, geometry, 0);
  PlantSkin skin(controls, motion);
  if (cover.bark_vertices == 0)
    throw Error(path.string() + ": the stream is cut off before any of its shape");

  GlbFile file(path, header, notes);
  if (motion.info.frame_count > 0) {
    for (const auto& limbs : geometry.limbs) {
      for (const std::vector<Anchor>& rings : limbs) skin.add_branch(rings, header.motion_tolerance);
    }
    if (skin.joints().size() > most_skin_joints) {
      throw Error(
          fmt::format("{}: the plant needs {} joints, and a skin holds {}; encode it with larger tolerances",
                      path.string(), skin.joints().size(), most_skin_joints));
    }
    add_joints(file, controls, skin, motion.info);
  }
  const auto [bark, leaves] = plant_materials(header.species);
  const std::span indices = cover.mesh.indices;
  const std::uint32_t bark_end = cover.mesh.part_ends[0];
  add_material(file, bark, header.species.leaf_shape);
  Cover(file, skin, cover, 0, cover.bark_vertices, indices.first(bark_end)).finish("bark");
  if (!geometry.leaves.empty()) {
    add_material(file, leaves, header.species.leaf_shape);
    // Editors take two faces on the same vertices for a fault, so the backs are left to the material.
    Cover(file, skin, cover, cover.bark_vertices, cover.anchors.size(),
          indices.subspan(bark_end, (indices.size() - bark_end) / 2))
        .finish("leaves");
  }
  file.write();
}

}  // namespace aspen

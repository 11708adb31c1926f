#include <fmt/format.h>

#include <numbers>

#include "animation/geometry/plant_geometry.h"
#include "aspen/authoring/error.h"
#include "formats/gltf/glb_file.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/plant_skin.h"
#include "formats/gltf/plant_textures.h"
#include "formats/mesh/colour.h"

namespace aspen {
namespace {

/// Of a tube in each of PlantGeometry's grades, as in the viewer.
constexpr std::array<std::uint32_t, 3> side_counts{16, 7, 3};
/// glTF numbers a skin's joints in 16 bits.
constexpr std::size_t most_skin_joints = UINT16_MAX;

/// How leaves stand on their twig. These are the viewer's, from its leaf_styles.ts, by LeafShape.
struct Habit {
  double half_width, spread, droop, overlap, flutter, skyward;
};
constexpr std::array<Habit, 4> habits{
    {{}, {0.35, 1.5, 0.4, 0, 0.4, 1}, {0.12, 0.8, 0.55, 0, 0.5, 0.6}, {0.37, 0.22, 0.06, 0.4, 0.04, 0.25}}};

/// The viewer's three random numbers from -1 to 1, from its scatter.glsl. Floats round as it does.
Vec3 shader_scatter(float seed) {
  const auto fraction = [](float value) { return value - std::floor(value); };
  float x = fraction(seed * 443.897F), y = fraction(seed * 731.423F), z = fraction(seed * 937.195F);
  const float shift = x * (y + 19.19F) + y * (z + 19.19F) + z * (x + 19.19F);
  for (float* part : {&x, &y, &z}) *part += shift;
  return Vec3{fraction((x + y) * z), fraction((x + z) * y), fraction((y + z) * x)} * 2 - Vec3{1, 1, 1};
}

/// The vertices of one primitive.
class Cover {
 public:
  Cover(GlbFile& file, const PlantSkin& skin) : file_(file), skin_(skin) {}

  /// `tint` multiplies the material's colour, and shades the inside of the crown.
  void add_vertex(const Anchor& anchor, Vec3 position, Vec3 normal, Uv uv, Vec3 tint) {
    positions_.push_back(to_point(file_.upright(position)));
    normals_.push_back(to_point(file_.upright(normalized(normal))));
    uvs_.push_back(uv);
    tints_.push_back({to_byte(tint.x), to_byte(tint.y), to_byte(tint.z), 255});
    const auto [joint, share] = skin_.bind(anchor);
    // A joint without weight must be number 0.
    joints_.push_back({static_cast<std::uint16_t>(share < 255 ? joint : 0),
                       static_cast<std::uint16_t>(share > 0 ? joint + 1 : 0)});
    weights_.push_back({static_cast<std::uint8_t>(255 - share), share});
  }

  /// Joins the last two rows of `count` vertices.
  void join_rows(std::uint32_t count) {
    const auto end = static_cast<std::uint32_t>(positions_.size());
    for (std::uint32_t upper = end - count; upper + 1 < end; ++upper) {
      const std::uint32_t lower = upper - count;
      indices_.insert(indices_.end(), {lower, lower + 1, upper + 1, lower, upper + 1, upper});
    }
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
  GlbFile& file_;
  const PlantSkin& skin_;
  std::vector<Point> positions_, normals_;
  std::vector<Uv> uvs_;
  std::vector<Rgba> tints_, weights_;
  std::vector<std::array<std::uint16_t, 4>> joints_;
  std::vector<std::uint32_t> indices_;
};

struct Limb {
  std::uint32_t sides = 0;
  std::vector<Anchor> rings;
};

std::vector<Limb> limbs_of(const PlantGeometry& geometry, const PlantSkin& skin) {
  std::vector<Limb> limbs;
  for (std::size_t grade = 0; grade < side_counts.size(); ++grade) {
    for (const Tube& tube : geometry.tubes[grade]) {
      if (limbs.empty() || skin.branch_of(tube.from) != skin.branch_of(limbs.back().rings[0]))
        limbs.push_back({side_counts[grade], {tube.from}});
      limbs.back().rings.push_back(tube.to);
    }
  }
  return limbs;
}

void add_bark(const Limb& limb, const ControlPoints& controls, Cover& bark) {
  for (const Anchor& ring : limb.rings) {
    const Vec3 centre = controls.position(ring), along = to_vec(ring.along), across = to_vec(ring.across);
    for (std::uint32_t side = 0; side <= limb.sides; ++side) {
      const double share = static_cast<double>(side) / limb.sides,
                   angle = 2 * std::numbers::pi * (side % limb.sides) / limb.sides;
      const Vec3 outward = across * std::cos(angle) + cross(along, across) * std::sin(angle);
      bark.add_vertex(ring, centre + outward * ring.size, ring.size > 0 ? outward : along,
                      {static_cast<float>(share), ring.pattern},
                      Vec3{1, 1, 1} * (0.55 + 0.45 * ring.openness));
    }
    if (&ring != limb.rings.data()) bark.join_rows(limb.sides + 1);
  }
}

/// A folded card, as the viewer's leaf.vert.glsl makes it at rest.
void add_leaf(const Anchor& leaf, Vec3 stalk, const Header& header, Cover& leaves) {
  const Habit& habit = habits[static_cast<int>(header.species.leaf_shape)];
  const Vec3 up = direction(header.up), low = to_vec(header.low), high = to_vec(header.high);
  const Vec3 heart = lerp(low, high, 0.5) - up * (0.12 * dot(high - low, up));
  const Vec3 along = to_vec(leaf.along), across = to_vec(leaf.across);
  const Vec3 chance = shader_scatter(leaf.pattern), more = shader_scatter(leaf.pattern + 0.37F);
  Vec3 midrib = normalized(along + (across + chance * 0.35) * habit.spread);
  midrib = normalized(midrib - up * (habit.droop * (1 + 0.6 * more.x)));
  const Vec3 facing =
      (up + normalized(stalk - heart, up) * 0.7) * habit.skyward + more * 0.5 + cross(along, across) * 0.3;
  Vec3 side = normalized(cross(midrib, facing)), face = cross(side, midrib);
  const double rock = habit.flutter * std::sin(26 * dot(stalk, chance) + 9 * more.y);
  side = side * std::cos(rock) + face * std::sin(rock);
  midrib = normalized(midrib + face * (0.4 * rock));
  face = cross(side, midrib);

  const Vec3 tint = (Vec3{0.8, 0.8, 0.8} + Vec3{0.15, 0.04, -0.06} * (chance.y + 2 * leaf.openness - 1)) *
                    ((1 + 0.2 * chance.x) * (0.5 + 0.5 * leaf.openness));
  for (const double y : {0, 1}) {
    for (const double x : {-1, 0, 1}) {
      const double fold = 0.3 * std::abs(x) * habit.half_width, curl = 0.22 * habit.spread * y;
      const Vec3 offset = midrib * (y - habit.overlap) + side * (x * habit.half_width) + face * (fold - curl);
      leaves.add_vertex(leaf, stalk + offset * (leaf.size * (1 + 0.25 * more.z)),
                        face - side * (0.35 * x) + midrib * (0.35 * y * habit.spread),
                        {static_cast<float>(0.5 + 0.5 * x), static_cast<float>(1 - y)}, tint);
    }
  }
  leaves.join_rows(3);
}

/// `gain` makes up for the texture and the tints, which can only darken.
void add_material(GlbFile& file, Material material, Colour colour, double gain, Wrap wrap, Image image) {
  for (int i = 0; i < 3; ++i) material.base_colour[i] = static_cast<float>(gain * srgb_to_linear(colour[i]));
  material.textures[Material::base_colour_map] = {.image = 0, .wrap = {wrap, wrap}};
  file.add_materials({.materials = {std::move(material)}, .images = {std::move(image)}}, {true});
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
    node.name = fmt::format("branch{}_{}", skin.branch_of(joint), gltf_skin.joints.size());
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
  ControlPoints controls;
  controls.rebuild(plant);
  PlantGeometry geometry;
  build_geometry(header, plant, controls, geometry);
  PlantSkin skin(controls, motion);
  const std::vector<Limb> limbs = limbs_of(geometry, skin);
  if (limbs.empty()) throw Error(path.string() + ": the stream is cut off before any of its shape");

  GlbFile file(path, header, notes);
  if (motion.info.frame_count > 0) {
    for (const Limb& limb : limbs) skin.add_branch(limb.rings, header.motion_tolerance);
    if (skin.joints().size() > most_skin_joints) {
      throw Error(
          fmt::format("{}: the plant needs {} joints, and a skin holds {}; encode it with larger tolerances",
                      path.string(), skin.joints().size(), most_skin_joints));
    }
    add_joints(file, controls, skin, motion.info);
  }
  const Species& species = header.species;
  Cover bark(file, skin), leaves(file, skin);
  for (const Limb& limb : limbs) add_bark(limb, controls, bark);
  add_material(file, {.name = "bark"}, species.bark_colour, 1.5, Wrap::repeat, bark_image());
  bark.finish("bark");
  if (!geometry.leaves.empty()) {
    for (const Anchor& leaf : geometry.leaves) add_leaf(leaf, controls.position(leaf), header, leaves);
    add_material(file,
                 {.name = "leaves",
                  .roughness = 0.7F,
                  .alpha_mode = AlphaMode::mask,
                  .alpha_cutoff = 0.3F,
                  .double_sided = true},
                 species.leaf_colour, 1.9, Wrap::clamp,
                 leaf_image(species.leaf_shape, habits[static_cast<int>(species.leaf_shape)].half_width));
    leaves.finish("leaves");
  }
  file.write();
}

}  // namespace aspen

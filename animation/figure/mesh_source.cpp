#include <algorithm>

#include "animation/figure/figure_source.h"
#include "animation/geometry/bound_normals.h"
#include "animation/geometry/coarse_tree.h"
#include "animation/geometry/plant_cover.h"
#include "codec/colour.h"
#include "codec/rig/flutter.h"

namespace aspen {
namespace {

/// For a mesh that has neither materials nor colours.
constexpr std::array<float, 4> terracotta{0.479F, 0.080F, 0.045F, 1};

/// A tree's joints only turn, and at rest they leave its vertices where they were bound.
bool is_rigged_tree(const Rig& rig) {
  std::vector<Affine> matrices;
  skinning_matrices(rig, pose_at_rest(rig), matrices);
  return !rig.anatomy.centre_lines.empty() &&
         std::all_of(matrices.begin(), matrices.end(),
                     [](const Affine& map) { return stretch(map - Affine{}) < 1e-3; });
}

/// A joint's bone goes through the middle of what it moves.
std::vector<Bone> bones_of(const Rig& rig) {
  std::vector<Vec3> sums(rig.joints.size());
  std::vector<double> weights(rig.joints.size(), 1e-9);
  for (std::size_t vertex = 0; vertex < rig.vertices.size(); ++vertex) {
    for (const auto [joint, weight] : rig.influences_on(vertex)) {
      if (!(weight > 0)) continue;
      sums[joint] += rig.vertices[vertex] * weight;
      weights[joint] += weight;
    }
  }
  std::vector<Affine> transforms;
  joint_transforms(rig, pose_at_rest(rig), transforms);
  std::vector<Bone> bones;
  for (std::size_t i = 0; i < rig.joints.size(); ++i) {
    const Vec3 pivot = transforms[i].translation, middle = (sums[i] + pivot * 1e-9) / weights[i];
    bones.push_back({rig.joints[i].parent, to_point(pivot), to_point(lerp(pivot, middle, 2))});
  }
  return bones;
}

class MeshSource final : public FigureSource {
 public:
  MeshSource(const Decoder& decoder, const Decoder& with_images)
      : rig_(decoder.rig()), surface_(surface_of(decoder.mesh())) {
    const Mesh& mesh = decoder.mesh();
    const bool has_joints = !rig_.joints.empty() && rig_.morph_targets.empty() && rig_.influence_count <= 4 &&
                            rig_.joints.size() + flutter_joints < UINT16_MAX;
    is_skinned =
        (has_joints || decoder.clips().empty()) && surface_.edges.empty() && !surface_.triangles.empty();
    is_tree = is_skinned && is_rigged_tree(rig_);
    if (is_skinned && has_joints) {
      places_ = points_of(rig_.vertices);
      normals_ = bound_normals(surface_, rig_, {});
      bones_ = bones_of(rig_);
    } else {
      places_ = points_of(mesh.vertices);
      normals_ = normals_of(surface_, places_);
    }
    if (is_tree) leaves_ = leaves_of(rig_, surface_);
    has_leaves = !rig_.anatomy.leaves.empty();
    flutter_rate = rig_.anatomy.flutter_rate;
    take_looks(mesh.appearance);
    const std::vector<Image>& whole = with_images.mesh().appearance.images;
    for (std::uint32_t i = 0; i < mesh.appearance.images.size(); ++i)
      images.push_back(
          {.bytes = i < whole.size() && !whole[i].empty() ? whole[i] : with_images.thumbnail(i)});
  }

  [[nodiscard]] JointSet joints(std::size_t most_links, double grain) const override {
    JointSet set{armature_of(bones_, bones_.size(), grain > 0 ? most_links : bones_.size(), 0, true)};
    for (std::size_t track = 0; is_skinned && track < places_.size(); ++track)
      set.has_still_joint = set.has_still_joint || is_unmoved(track);
    set.flutters = is_tree && has_leaves && card_pixels * grain < 1.5 * leaves_.mean_length;
    return set;
  }

  [[nodiscard]] FigureLevel level(const JointSet& joints, double grain) const override {
    FigureLevel level;
    if (grain == 0) {
      for (std::uint32_t i = 0; i < surface_.tracks.size(); ++i)
        add_vertex({i, surface_.tracks[i], to_vec(places_[surface_.tracks[i]])}, joints, level);
      level.tracks = surface_.tracks;
      level.indices = surface_.triangles;
      level.part_ends = surface_.triangle_ends;
      return level;
    }
    CoarseTree coarse = coarse_tree(rig_.vertices, surface_, normals_, leaves_, grain);
    for (const CoarseTree::Vertex& vertex : coarse.vertices) add_vertex(vertex, joints, level);
    level.indices = std::move(coarse.triangles);
    level.part_ends = std::move(coarse.triangle_ends);
    return level;
  }

  void measure(const JointSet& joints, const Player& player, BendScratch& scratch, std::span<Bend> bends,
               JointMatrix* matrices) const override {
    const std::vector<Armature::Link>& links = joints.armature.links;
    const std::span moved = player.matrices();
    if (moved.size() != bones_.size()) return;
    scratch.tips.resize(links.size());
    for (std::size_t i = 0; i < links.size(); ++i) {
      const Armature::Link& link = links[i];
      const Affine& first = moved[link.first_bone];
      if (link.parent < 0)
        bends[~link.parent] = {to_point(first.point(to_vec(link.pivot)) - to_vec(link.pivot))};
      const auto [axis, w] = rotation_of(first);
      bends[i] = {to_point(axis / std::copysign(std::max(std::abs(w), 0.02), w))};
      scratch.tips[i] = to_point(moved[link.last_bone].point(to_vec(bones_[link.last_bone].tip)));
    }
    aim_links(joints.armature, scratch.tips, bends, matrices);
  }

  [[nodiscard]] std::uint32_t branch_of(std::uint32_t /*bone*/) const override { return 0; }

 private:
  void take_looks(const Appearance& look) {
    materials = look.materials;
    if (materials.empty()) materials = {{.double_sided = true}};
    if (look.materials.empty() && look.colours.empty()) materials[0].base_colour = terracotta;
    for (const Part& part : look.parts)
      parts.push_back({part.name.empty() ? materials[part.material].name : part.name, part.material});
    if (parts.empty()) parts.emplace_back();
  }

  [[nodiscard]] bool is_unmoved(std::size_t track) const {
    if (bones_.empty()) return true;
    const std::span own = rig_.influences_on(track);
    return std::none_of(own.begin(), own.end(), [](Influence influence) { return influence.weight > 0; });
  }

  void add_vertex(const CoarseTree::Vertex& vertex, const JointSet& joints, FigureLevel& level) const {
    level.positions.push_back(to_point(vertex.position));
    level.normals.push_back(normals_[vertex.source]);
    for (std::size_t set = 0; set < uv_set_count; ++set) {
      if (!surface_.uvs[set].empty()) level.uvs[set].push_back(surface_.uvs[set][vertex.source]);
    }
    if (!surface_.colours.empty()) {
      const auto [red, green, blue, opacity] = surface_.colours[vertex.source];
      const Point linear = to_point({srgb_to_linear(red), srgb_to_linear(green), srgb_to_linear(blue)});
      level.colours.push_back({linear.x, linear.y, linear.z, static_cast<float>(opacity) / 255});
    }
    if (is_skinned) bind(vertex.track, joints, level);
  }

  void bind(std::uint32_t track, const JointSet& joints, FigureLevel& level) const {
    auto& indices = level.joints.emplace_back();
    auto& weights = level.weights.emplace_back();
    if (is_unmoved(track)) {
      indices[0] = joints.armature.links.size();
      weights[0] = 1;
      return;
    }
    std::size_t slot = 0;
    for (const auto [joint, weight] : rig_.influences_on(track)) {
      if (!(weight > 0)) continue;
      indices[slot] = joints.armature.link_of_bone[joint];
      weights[slot++] = weight;
    }
    if (!is_tree || leaves_.leaf_of_track[track] == no_leaf) return;
    const MeshLeaves::Leaf& leaf = leaves_.leaves[leaves_.leaf_of_track[track]];
    const double arm = distance(rig_.vertices[track], leaf.stalk);
    bind_flutter(joints, leaves_.leaf_of_track[track], leaf.facing,
                 rig_.anatomy.flutter_angle * arm / (1 + arm / halving_reach), level,
                 level.joints.size() - 1);
  }

  const Rig& rig_;
  Surface surface_;
  std::vector<Point> places_, normals_;  ///< Of each track, and of each of the surface's vertices.
  std::vector<Bone> bones_;
  MeshLeaves leaves_;
};

}  // namespace

std::unique_ptr<FigureSource> mesh_source(const Decoder& decoder, const Decoder& with_images) {
  return std::make_unique<MeshSource>(decoder, with_images);
}

}  // namespace aspen

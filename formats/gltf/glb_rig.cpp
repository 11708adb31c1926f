#include <fmt/format.h>

#include <algorithm>

#include "animation/geometry/bound_normals.h"
#include "formats/gltf/glb_parts.h"
#include "formats/gltf/glb_writer.h"
#include "formats/gltf/gltf_materials.h"

namespace aspen {
namespace {

using Numbers = std::vector<std::uint32_t>;

class RigWriter {
 public:
  RigWriter(GlbFile& file, const Mesh& mesh, const Rig& rig)
      : file_(file),
        rig_(rig),
        parts_(file, mesh),
        upright_{file.upright({1, 0, 0}), file.upright({0, 1, 0}), file.upright({0, 0, 1}), {}} {
    add_joints();
    add_vertices();
    for (GlbParts::Node& node : parts_.nodes) add_node(node);
    if (is_skinned_) add_skin();
  }

  void add_clip(RigClip& clip) {
    const ClipInfo info = clip.info();
    std::vector<RigPose> keys(info.frame_count + (info.loop ? 1 : 0));
    for (std::uint32_t key = 0; key < keys.size(); ++key) clip.pose_at(key % info.frame_count, keys[key]);
    file_.start_animation(info.name);
    const int times = file_.add_key_times(info);
    for (std::size_t joint = 0; joint < rig_.joints.size(); ++joint) animate_joint(joint, keys, times);
    for (const auto& [node, targets] : morphed_) {
      std::vector<float> weights;
      for (const RigPose& key : keys) {
        for (const std::uint32_t target : targets) weights.push_back(static_cast<float>(key.weights[target]));
      }
      file_.animate(node, "weights", times, file_.add(weights, gltf::float32, "SCALAR"));
    }
    // glTF has no animation without a channel, so a clip in which nothing moves holds the root still.
    if (file_.model.animations.back().channels.empty())
      file_.animate(0, "scale", times,
                    file_.add(std::vector<Point>(keys.size(), {1, 1, 1}), gltf::float32, "VEC3"));
  }

 private:
  static constexpr std::array<const char*, 3> paths{"translation", "rotation", "scale"};
  /// The joints follow the root among the nodes.
  static constexpr int first_joint = 1;

  /// The numbers of each of `paths`, in glTF's axes.
  [[nodiscard]] std::array<std::vector<double>, 3> numbers_of(std::size_t joint, LocalTransform own) const {
    if (rig_.joints[joint].parent < 0)
      own = {upright_.point(own.translation), rotation_of(upright_) * own.rotation, own.scale};
    const auto& [place, turn, scale] = own;
    const Quaternion q = unit(turn);
    return {{{place.x, place.y, place.z}, {q.axis.x, q.axis.y, q.axis.z, q.w}, {scale.x, scale.y, scale.z}}};
  }

  void add_joints() {
    for (std::size_t index = 0; index < rig_.joints.size(); ++index) {
      const Joint& joint = rig_.joints[index];
      const auto [place, turn, scale] = numbers_of(index, joint.rest);
      file_.model.nodes[joint.parent + first_joint].children.push_back(
          static_cast<int>(file_.model.nodes.size()));
      file_.model.nodes.push_back(
          {.name = gltf_name(joint.name), .translation = place, .rotation = turn, .scale = scale});
    }
  }

  void add_vertices() {
    std::vector<double> weights(rig_.morph_targets.size());
    const std::vector<Point> bound = points_of(rig_.vertices);
    const std::vector<Point> normals = bound_normals(parts_.surface(), rig_, weights);
    for (GlbParts::Node& node : parts_.nodes) {
      for (GlbParts::Piece& piece : node.pieces)
        piece.primitive.attributes.merge(parts_.add_pose(piece, bound, normals));
    }
    targets_.resize(parts_.nodes.size());
    for (std::uint32_t index = 0; index < weights.size(); ++index) {
      const MorphTarget& target = rig_.morph_targets[index];
      std::vector<Point> offsets(bound.size());
      for (std::size_t i = 0; i < target.vertices.size(); ++i)
        offsets[target.vertices[i]] = target.offsets[i];
      weights[index] = 1;
      const std::vector<Point> turns = changes(normals, bound_normals(parts_.surface(), rig_, weights));
      weights[index] = 0;
      for (GlbParts::Node& node : parts_.nodes) {
        if (!has_any(node, [&](std::uint32_t track) { return offsets[track] != Point{}; })) continue;
        targets_[&node - parts_.nodes.data()].push_back(index);
        for (GlbParts::Piece& piece : node.pieces)
          piece.primitive.targets.push_back(parts_.add_pose(piece, offsets, turns));
      }
    }
  }

  template <typename Test>
  static bool has_any(const GlbParts::Node& node, Test test) {
    return std::ranges::any_of(
        node.pieces, [&](const GlbParts::Piece& piece) { return std::ranges::any_of(piece.tracks, test); });
  }

  /// Heaviest first, for renderers that take only four. A vertex that no joint moves is bound to the root.
  void add_influences(GlbParts::Piece& piece) {
    std::vector<Influence> sorted;
    for (std::uint32_t set = 0; 4 * set < rig_.influence_count; ++set) {
      std::vector<std::uint16_t> joints;
      std::vector<float> weights;
      for (const std::uint32_t track : piece.tracks) {
        sorted.assign(rig_.influences_on(track).begin(), rig_.influences_on(track).end());
        std::ranges::sort(sorted, std::greater{}, &Influence::weight);
        if (sorted[0].weight == 0) sorted[0] = {static_cast<std::uint32_t>(rig_.joints.size()), 1};
        has_fixed_ = has_fixed_ || sorted[0].joint == rig_.joints.size();
        sorted.resize(4 * set + 4);
        for (const auto [joint, weight] : std::span(sorted).last(4)) {
          joints.push_back(joint);
          weights.push_back(weight);
        }
      }
      piece.primitive.attributes[fmt::format("JOINTS_{}", set)] =
          file_.add(joints, gltf::uint16, "VEC4", gltf::array_buffer);
      piece.primitive.attributes[fmt::format("WEIGHTS_{}", set)] =
          file_.add(weights, gltf::float32, "VEC4", gltf::array_buffer);
    }
  }

  void add_node(GlbParts::Node& node) {
    const bool is_skinned = rig_.influence_count > 0 && has_any(node, [&](std::uint32_t track) {
                              return rig_.influences_on(track)[0].weight > 0;
                            });
    for (GlbParts::Piece& piece : node.pieces) {
      if (is_skinned) add_influences(piece);
    }
    gltf::Node holder = parts_.add_mesh(node);
    const Numbers& targets = targets_[&node - parts_.nodes.data()];
    for (const std::uint32_t target : targets) {
      file_.model.meshes.back().weights.push_back(rig_.morph_targets[target].rest_weight);
      const std::string name = gltf_name(rig_.morph_targets[target].name);
      file_.model.meshes.back().target_names.push_back(name.empty() ? std::to_string(target) : name);
    }
    const auto index = static_cast<int>(file_.model.nodes.size());
    if (!targets.empty()) morphed_.emplace_back(index, targets);
    // A skin ignores its node's parents, so glTF wants it to have none. The others keep their places beside
    // it.
    file_.model.scenes[0].nodes.push_back(index);
    holder.skin = is_skinned ? 0 : -1;
    is_skinned_ = is_skinned_ || is_skinned;
    file_.model.nodes.push_back(std::move(holder));
  }

  void add_skin() {
    gltf::Skin& skin = file_.model.skins.emplace_back();
    std::vector<float> matrices;
    for (std::size_t joint = 0; joint < rig_.joints.size() + (has_fixed_ ? 1 : 0); ++joint) {
      const bool is_root = joint == rig_.joints.size();
      skin.joints.push_back(is_root ? 0 : static_cast<int>(joint) + first_joint);
      const std::array numbers =
          columns_of(is_root ? Affine{} : rig_.joints[joint].inverse_bind * inverse(upright_));
      matrices.insert(matrices.end(), numbers.begin(), numbers.end());
    }
    skin.inverse_bind_matrices = file_.add(matrices, gltf::float32, "MAT4");
  }

  void animate_joint(std::size_t joint, std::span<const RigPose> keys, int times) {
    const std::array rest = numbers_of(joint, rig_.joints[joint].rest);
    std::array<std::vector<float>, 3> values;
    std::array<bool, 3> moves{};
    for (const RigPose& key : keys) {
      const std::array now = numbers_of(joint, key.joints[joint]);
      for (std::size_t path = 0; path < paths.size(); ++path) {
        moves[path] = moves[path] || now[path] != rest[path];
        values[path].insert(values[path].end(), now[path].begin(), now[path].end());
      }
    }
    for (std::size_t path = 0; path < paths.size(); ++path) {
      if (!moves[path]) continue;
      const int accessor = file_.add(values[path], gltf::float32, rest[path].size() == 4 ? "VEC4" : "VEC3");
      file_.animate(static_cast<int>(joint) + first_joint, paths[path], times, accessor);
    }
  }

  GlbFile& file_;
  const Rig& rig_;
  GlbParts parts_;
  Affine upright_;
  std::vector<Numbers> targets_;  ///< For each part's node, the morph targets that move it.
  std::vector<std::pair<int, Numbers>> morphed_;
  bool is_skinned_ = false, has_fixed_ = false;
};

}  // namespace

void write_glb(const std::filesystem::path& path, const Header& header, const Mesh& mesh, const Rig& rig,
               std::span<const std::unique_ptr<Clip>> clips, Notes& notes) {
  GlbFile file(path, header, notes);
  // A clip's keys are all held at once, as doubles.
  for (const std::unique_ptr<Clip>& clip : clips)
    check_glb_size(path,
                   clip->info().frame_count *
                       static_cast<double>(sizeof(RigPose) + sizeof(LocalTransform) * rig.joints.size() +
                                           8 * rig.morph_targets.size()));
  RigWriter writer(file, mesh, rig);
  for (const std::unique_ptr<Clip>& clip : clips) writer.add_clip(dynamic_cast<RigClip&>(*clip));
  file.write();
}

}  // namespace aspen

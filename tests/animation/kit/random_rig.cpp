#include "tests/animation/kit/random_rig.h"

#include <random>

#include "tests/animation/kit/random_inputs.h"

namespace aspen {
namespace {

struct Dice {
  std::mt19937 random;

  /// From -1 to 1.
  double any() { return static_cast<double>(random()) / 0x1p31 - 1; }
  Vec3 vector() { return {any(), any(), any()}; }
  Quaternion rotation() { return unit({vector(), any()}); }
};

}  // namespace

PosedClip::PosedClip(std::shared_ptr<const Rig> rig, ClipInfo info, Posing posing)
    : RigClip(std::move(rig)), info_(std::move(info)), posing_(std::move(posing)) {
  info_.track_count = this->rig()->vertices.size();
}

void PosedClip::pose_at(std::uint32_t frame, RigPose& pose) {
  pose = pose_at_rest(*rig());
  posing_(frame, pose);
}

RandomRig::RandomRig(unsigned own_seed, std::size_t vertex_count, std::size_t joint_count,
                     std::size_t target_count)
    : seed(own_seed), mesh(painted(random_mesh(seed, vertex_count), seed)) {
  Dice dice{std::mt19937(seed)};
  for (std::size_t j = 0; j < joint_count; ++j) {
    const Vec3 scale = Vec3{1, 1, 1} + (seed % 3 == 2 ? dice.vector() * 0.2 : Vec3{});
    rig->joints.push_back({"joint " + std::to_string(j),
                           static_cast<std::int32_t>(dice.random() % (j + 1)) - 1,
                           {dice.vector(), dice.rotation(), scale},
                           {}});
  }
  std::vector<Affine> world;
  joint_transforms(*rig, pose_at_rest(*rig), world);
  for (std::size_t j = 0; j < joint_count; ++j)
    rig->joints[j].inverse_bind =
        inverse(world[j]) *
        (seed % 2 == 1 && j % 2 == 1 ? Affine::of(dice.vector(), dice.rotation(), {1, 1, 1}) : Affine{});
  rig->vertices = mesh.vertices;
  rig->influence_count = joint_count == 0 ? 0 : 1 + seed % 6;
  for (std::size_t slot = 0; slot < vertex_count * rig->influence_count; ++slot) {
    const bool is_fixed = slot / rig->influence_count % 7 == 3;
    rig->influences.push_back({static_cast<std::uint32_t>(dice.random() % joint_count),
                               is_fixed ? 0 : static_cast<float>(std::max(dice.any() + 0.5, 0.0))});
  }
  for (std::size_t k = 0; k < target_count; ++k) {
    MorphTarget& target =
        rig->morph_targets.emplace_back(MorphTarget{"target " + std::to_string(k), k == 1 ? 0.25 : 0});
    for (std::uint32_t vertex = k % 3; vertex < vertex_count; vertex += 1 + k % 3) {
      target.vertices.push_back(vertex);
      target.offsets.push_back(to_point(dice.vector() * 0.2));
    }
  }
  mesh.vertices = skinned(*rig, pose_at_rest(*rig));
}

std::unique_ptr<PosedClip> RandomRig::clip(std::uint32_t number, std::uint32_t frame_count) const {
  const auto posing = [own = seed + 100 * number](std::uint32_t frame, RigPose& pose) {
    Dice dice{std::mt19937(own)};
    const auto wave = [&] {
      const double rate = 0.2 * dice.any();
      return std::sin(rate * frame + 3 * dice.any());
    };
    for (std::size_t j = 0; j < pose.joints.size(); ++j) {
      LocalTransform& joint = pose.joints[j];
      if (j % 5 != 4) joint.rotation = joint.rotation * unit({Vec3{wave(), wave(), wave()} * 0.5, 1});
      if (j % 3 == 0) joint.translation += Vec3{wave(), wave(), wave()} * 0.3;
      if (j % 4 == 2) joint.scale += Vec3{wave(), wave(), wave()} * 0.2;
    }
    for (double& weight : pose.weights) weight = wave();
  };
  return std::make_unique<PosedClip>(
      rig, ClipInfo{0, frame_count, 30.0 - number, false, "clip " + std::to_string(number)}, posing);
}

Encoded RandomRig::encode(const std::vector<std::uint32_t>& frame_counts,
                          const EncodeOptions& options) const {
  std::vector<std::unique_ptr<PosedClip>> owned;
  std::vector<Clip*> clips;
  clips.reserve(frame_counts.size());
  for (const std::uint32_t count : frame_counts)
    clips.push_back(owned.emplace_back(clip(clips.size(), count)).get());
  return encode_mesh_clips(mesh, clips, options);
}

std::vector<Point> skinned_by_hand(const Rig& rig, const RigPose& pose) {
  std::vector<Vec3> morphed = rig.vertices;
  for (std::size_t k = 0; k < pose.weights.size(); ++k) {
    const MorphTarget& target = rig.morph_targets[k];
    for (std::size_t i = 0; i < target.vertices.size(); ++i)
      morphed[target.vertices[i]] += pose.weights[k] * to_vec(target.offsets[i]);
  }
  std::vector<Point> points;
  for (const Vec3 vertex : morphed) {
    Vec3 sum;
    double total = 0;
    for (const auto [first, weight] : rig.influences_on(points.size())) {
      Vec3 at = rig.joints[first].inverse_bind.point(vertex);
      for (auto joint = static_cast<std::int32_t>(first); joint >= 0; joint = rig.joints[joint].parent) {
        const auto& [place, turn, scale] = pose.joints[joint];
        at = rotated({at.x * scale.x, at.y * scale.y, at.z * scale.z}, turn) + place;
      }
      sum += at * weight;
      total += weight;
    }
    points.push_back(to_point(total > 0 ? sum / total : vertex));
  }
  return points;
}

Mesh foliage(unsigned seed, std::size_t card_count) {
  const std::array<Vec3, 6> card{
      {{0, 0, 0}, {0.1, 0.03, 0.05}, {0.08, 0.04, 0.2}, {0, 0, 0.3}, {-0.07, 0.04, 0.2}, {-0.1, 0.02, 0.05}}};
  Dice dice{std::mt19937(seed)};
  Mesh mesh;
  for (std::size_t i = 0; i < card_count; ++i) {
    const Vec3 place = dice.vector() * 2;
    const Quaternion turn = dice.rotation();
    const Affine map =
        Affine::of(place, turn, Vec3{1, 1, 1} * (1 + 0.3 * dice.any()) * (i % 5 == 4 ? -1 : 1));
    const std::uint32_t first = mesh.vertices.size();
    for (const Vec3 corner : card) mesh.vertices.push_back(map.point(corner));
    mesh.faces.sizes.insert(mesh.faces.sizes.end(), {4, 4});
    for (const std::uint32_t corner : {0, 1, 2, 3, 0, 3, 4, 5}) {
      mesh.faces.indices.push_back(first + corner);
      mesh.appearance.uvs[0].push_back(
          {static_cast<float>(0.5 + 4 * card[corner].x), static_cast<float>(3 * card[corner].z)});
      mesh.appearance.normals.push_back(to_point(normalized(map.point(card[corner]))));
    }
  }
  return mesh;
}

}  // namespace aspen

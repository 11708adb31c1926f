#include "aspen/rig.h"

namespace aspen {

RigPose pose_at_rest(const Rig& rig) {
  RigPose pose;
  for (const Joint& joint : rig.joints) pose.joints.push_back(joint.rest);
  for (const MorphTarget& target : rig.morph_targets) pose.weights.push_back(target.rest_weight);
  return pose;
}

void blend_toward(RigPose& pose, const RigPose& other, double share) {
  for (std::size_t i = 0; i < pose.joints.size(); ++i) {
    const LocalTransform &from = pose.joints[i], &to = other.joints[i];
    pose.joints[i] = {lerp(from.translation, to.translation, share), slerp(from.rotation, to.rotation, share),
                      lerp(from.scale, to.scale, share)};
  }
  for (std::size_t i = 0; i < pose.weights.size(); ++i)
    pose.weights[i] += (other.weights[i] - pose.weights[i]) * share;
}

void joint_transforms(const Rig& rig, const RigPose& pose, std::vector<Affine>& transforms) {
  transforms.resize(rig.joints.size());
  for (std::size_t i = 0; i < transforms.size(); ++i) {
    const std::int32_t parent = rig.joints[i].parent;
    transforms[i] = parent < 0 ? pose.joints[i].matrix() : transforms[parent] * pose.joints[i].matrix();
  }
}

void skinning_matrices(const Rig& rig, const RigPose& pose, std::vector<Affine>& matrices) {
  joint_transforms(rig, pose, matrices);
  for (std::size_t i = 0; i < matrices.size(); ++i) matrices[i] = matrices[i] * rig.joints[i].inverse_bind;
}

Affine blended_matrix(const Rig& rig, std::span<const Affine> matrices, std::size_t vertex) {
  Affine sum = Affine{} * 0;
  double total = 0;
  for (const auto [joint, weight] : rig.influences_on(vertex)) {
    if (weight != 0) sum = sum + matrices[joint] * weight;
    total += weight;
  }
  return total > 0 ? sum * (1 / total) : Affine{};
}

void skin(const Rig& rig, std::span<const Affine> matrices, std::span<const double> weights,
          std::vector<Vec3>& vertices) {
  vertices = rig.vertices;
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const MorphTarget& target = rig.morph_targets[k];
    for (std::size_t i = 0; weights[k] != 0 && i < target.vertices.size(); ++i)
      vertices[target.vertices[i]] += to_vec(target.offsets[i]) * weights[k];
  }
  for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
    Vec3 sum;
    double total = 0;
    for (const auto [joint, weight] : rig.influences_on(vertex)) {
      if (weight != 0) sum += matrices[joint].point(vertices[vertex]) * weight;
      total += weight;
    }
    if (total > 0) vertices[vertex] = sum * (1 / total);
  }
}

std::vector<Vec3> skinned(const Rig& rig, const RigPose& pose) {
  std::vector<Affine> matrices;
  skinning_matrices(rig, pose, matrices);
  std::vector<Vec3> vertices;
  skin(rig, matrices, pose.weights, vertices);
  return vertices;
}

}  // namespace aspen

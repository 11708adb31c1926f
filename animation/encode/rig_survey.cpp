#include "animation/encode/rig_survey.h"

#include <fmt/format.h>

#include <algorithm>

namespace aspen {
namespace {

/// A channel that moves no vertex by this share of the tolerance is left out.
constexpr double negligible = 0.01;
/// Errors along a chain add up faster than chance would have it, and slower than the worst case.
constexpr double chain_exponent = 0.75;

struct Bounds {
  Vec3 low{INFINITY, INFINITY, INFINITY}, high = -low;

  [[nodiscard]] bool is_empty() const { return !(low.x <= high.x); }
  void add(Vec3 point, double radius) {
    low = low_corner(low, point - Vec3{1, 1, 1} * radius);
    high = high_corner(high, point + Vec3{1, 1, 1} * radius);
  }
  void add(const OrientedBox& box) {
    for (unsigned corner = 0; corner < 8; ++corner) add(box.point(corner_of(corner)), 0);
  }
  [[nodiscard]] OrientedBox box() const { return Affine::of((low + high) / 2, {}, (high - low) / 2); }

  static Vec3 corner_of(unsigned index) {
    return {index % 2 == 0 ? 1.0 : -1.0, index / 2 % 2 == 0 ? 1.0 : -1.0, index < 4 ? 1.0 : -1.0};
  }
};

double largest_part(Vec3 v) { return std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)}); }

class Surveyor {
 public:
  Surveyor(const Rig& rig, std::span<RigClip* const> clips, double tolerance)
      : rig_(rig),
        clips_(clips),
        tolerance_(tolerance),
        swings_(rig.joints.size()),
        weights_(rig.morph_targets.size()),
        weight_swings_(rig.morph_targets.size()) {
    found_.bones.resize(rig.joints.size());
  }

  RigSurvey run() {
    for_each_pose([&](const RigPose& pose) { note_swings(pose); });
    make_boxes();
    for_each_pose([&](const RigPose& pose) { note_reaches(pose); });
    choose_channels();
    return std::move(found_);
  }

 private:
  /// The rest pose counts as one. `world_` and `matrices_` are the pose's.
  template <typename Visit>
  void for_each_pose(Visit visit) {
    RigPose pose = pose_at_rest(rig_);
    const auto show = [&](std::uint32_t frame) {
      if (pose.joints.size() != rig_.joints.size() || pose.weights.size() != rig_.morph_targets.size())
        throw Error(fmt::format(
            "frame {} does not have a value for each of the rig's joints and morph targets", frame));
      joint_transforms(rig_, pose, world_);
      matrices_.resize(world_.size());
      double sum = 0;
      for (std::size_t j = 0; j < world_.size(); ++j) {
        matrices_[j] = world_[j] * rig_.joints[j].inverse_bind;
        sum += length(matrices_[j].x + matrices_[j].y + matrices_[j].z) + length(matrices_[j].translation);
      }
      for (const double weight : pose.weights) sum += std::abs(weight);
      if (!(sum < 1e30)) throw Error(fmt::format("frame {} puts a joint beyond any finite place", frame));
      visit(pose);
    };
    show(0);
    for (RigClip* clip : clips_) {
      for (std::uint32_t frame = 0, count = clip->info().frame_count; frame < count; ++frame) {
        clip->pose_at(frame, pose);
        show(frame);
      }
    }
  }

  void note_swings(const RigPose& pose) {
    for (std::size_t j = 0; j < swings_.size(); ++j) {
      const LocalTransform &rest = rig_.joints[j].rest, &now = pose.joints[j];
      swings_[j] = high_corner(
          swings_[j], {2 * length((inverse(rest.rotation) * now.rotation).axis),
                       distance(now.translation, rest.translation), distance(now.scale, rest.scale)});
    }
    double sum = 0;
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      sum += std::abs(pose.weights[k]);
      weights_[k] = std::max(weights_[k], std::abs(pose.weights[k]));
      weight_swings_[k] =
          std::max(weight_swings_[k], std::abs(pose.weights[k] - rig_.morph_targets[k].rest_weight));
    }
    found_.weight_sum = std::max(found_.weight_sum, sum);
  }

  void make_boxes() {
    std::vector<double> radii(rig_.vertices.size());
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      const MorphTarget& target = rig_.morph_targets[k];
      double& longest = found_.offsets.emplace_back();
      for (std::size_t i = 0; i < target.vertices.size(); ++i) {
        radii[target.vertices[i]] += weights_[k] * length(to_vec(target.offsets[i]));
        longest = std::max(longest, length(to_vec(target.offsets[i])));
      }
    }
    // A joint's own axes tend to lie along what it moves.
    std::vector<Affine> axes;
    std::vector<double> stretches;
    for (const Joint& joint : rig_.joints) {
      axes.push_back(stretch(inverse(joint.inverse_bind)) * stretch(joint.inverse_bind) < 1e4
                         ? joint.inverse_bind
                         : Affine{});
      stretches.push_back(stretch(axes.back()));
    }
    std::vector<Bounds> own(axes.size());
    std::map<std::pair<std::uint32_t, std::uint32_t>, Bounds> shared;
    for (std::size_t vertex = 0; vertex < radii.size(); ++vertex) {
      const Vec3 place = rig_.vertices[vertex];
      const Influence first = heaviest(rig_.influences_on(vertex));
      if (first.weight == 0) {
        found_.stretch = 1;
        found_.farthest = std::max(found_.farthest, length(place) + radii[vertex]);
      }
      for (const auto [joint, weight] : rig_.influences_on(vertex)) {
        if (weight == 0) continue;
        own[joint].add(axes[joint].point(place), stretches[joint] * (radii[vertex] + tolerance_));
        if (joint != first.joint) shared[{first.joint, joint}].add(place, radii[vertex]);
      }
    }
    for (std::size_t j = 0; j < own.size(); ++j) {
      if (!own[j].is_empty()) found_.bones[j].box = inverse(axes[j]) * own[j].box();
      own_reaches_.push_back(
          own[j].is_empty() ? 0 : farthest_in(*found_.bones[j].box, rig_.joints[j].inverse_bind));
    }
    for (const auto& [pair, bounds] : shared) {
      found_.bends[pair] = 0;
      bend_boxes_.push_back(bounds.box());
    }
  }

  void note_reaches(const RigPose& pose) {
    reaches_ = own_reaches_;
    for (std::size_t j = reaches_.size(); j-- > 0;) {
      RigSurvey::Bone& bone = found_.bones[j];
      const std::int32_t parent = rig_.joints[j].parent;
      bone.parent_stretch = std::max(bone.parent_stretch, parent < 0 ? 1 : stretch(world_[parent]));
      bone.reach = std::max(bone.reach, reaches_[j] * stretch(world_[j]));
      if (parent >= 0 && reaches_[j] > 0)
        reaches_[parent] = std::max(reaches_[parent], length(pose.joints[j].translation) +
                                                          reaches_[j] * largest_part(pose.joints[j].scale));
      scale_reaches_[j] = std::max(scale_reaches_[j], reaches_[j] * bone.parent_stretch);
      if (!bone.box) continue;
      found_.stretch = std::max(found_.stretch, stretch(matrices_[j]));
      found_.farthest = std::max(found_.farthest, farthest_in(*bone.box, matrices_[j]));
    }
    const OrientedBox* box = bend_boxes_.data();
    for (auto& [pair, bend] : found_.bends)
      bend = std::max(bend, farthest_in(*box++, matrices_[pair.first] - matrices_[pair.second]));
  }

  /// For each joint and axis, the share of its reach that a turn about that axis has. A limb's twist has
  /// little.
  [[nodiscard]] std::vector<Vec3> turning_shares() const {
    std::vector<Bounds> below(swings_.size());
    std::vector<double> angles(swings_.size());
    std::vector<Vec3> shares(swings_.size(), {1, 1, 1});
    for (std::size_t j = below.size(); j-- > 0;) {
      const Joint& joint = rig_.joints[j];
      if (found_.bones[j].box) below[j].add(joint.inverse_bind * *found_.bones[j].box);
      if (below[j].is_empty()) continue;
      const Vec3 far = high_corner(-below[j].low, below[j].high);
      angles[j] += swings_[j].x;
      // As it bends, a limb leaves the axis.
      const auto share = [&](double a, double b) {
        return std::min(std::hypot(a, b) / length(far) + angles[j] / 2 + 0.05, 1.0);
      };
      if (length(far) > 0) shares[j] = {share(far.y, far.z), share(far.x, far.z), share(far.x, far.y)};
      if (joint.parent < 0) continue;
      below[joint.parent].add(joint.rest.matrix() * below[j].box());
      angles[joint.parent] = std::max(angles[joint.parent], angles[j]);
    }
    return shares;
  }

  static std::array<std::int32_t, 3> levels_of(Vec3 gains, double chain) {
    std::array<std::int32_t, 3> levels{};
    for (int axis = 0; axis < 3; ++axis) {
      const double level = 4 * std::log2(gains[axis] * std::pow(chain, chain_exponent) + 1e-300);
      levels[axis] = static_cast<std::int32_t>(
          std::lround(std::clamp<double>(level, -Channel::widest_level, Channel::widest_level)));
    }
    return levels;
  }

  void choose_channels() {
    // Something may be hung on a joint that moves no vertex, so that keeps a rough motion.
    const double least_reach = 40 * tolerance_;
    const std::size_t count = swings_.size();
    std::vector<Vec3> gains(count);
    std::vector<double> own(count), above(count), below(count);
    const auto moves = [&](std::size_t j, int kind) {
      return swings_[j][kind] * gains[j][kind] > negligible * tolerance_;
    };
    for (std::size_t j = 0; j < count; ++j) {
      RigSurvey::Bone& bone = found_.bones[j];
      bone.reach = std::max(bone.reach, least_reach);
      gains[j] = {bone.reach, bone.parent_stretch / (scale_reaches_[j] > 0 ? 1 : 8),
                  std::max(scale_reaches_[j], least_reach)};
      for (int kind = 0; kind < 3; ++kind) own[j] += moves(j, kind) ? 1 : 0;
      above[j] = own[j] + (rig_.joints[j].parent < 0 ? 0 : above[rig_.joints[j].parent]);
    }
    const double morphs = std::ranges::count_if(weight_swings_, [](double swing) { return swing > 0; });
    const std::vector<Vec3> shares = turning_shares();
    double longest = morphs;
    for (std::uint32_t j = count; j-- > 0;) {
      const double chain = found_.bones[j].chain = std::max(above[j] + below[j] + std::min(morphs, 1.0), 1.0);
      longest = std::max(longest, morphs + (chain > 1 ? morphs : 0));
      if (const std::int32_t parent = rig_.joints[j].parent; parent >= 0)
        below[parent] = std::max(below[parent], below[j] + own[j]);
      for (int kind = 0; kind < 3; ++kind) {
        const Vec3 axes = (kind == Channel::rotation ? shares[j] : Vec3{1, 1, 1}) * gains[j][kind];
        if (moves(j, kind))
          found_.channels.push_back({static_cast<Channel::Kind>(kind), j, levels_of(axes, chain)});
      }
    }
    for (std::uint32_t first = 0; first < weights_.size(); first += 3) {
      const auto gain = [&](std::size_t k) {
        return k < weights_.size() ? found_.offsets[k] * found_.stretch + tolerance_ : 1;
      };
      bool is_moved = false;
      for (std::size_t k = first; k < std::min<std::size_t>(first + 3, weights_.size()); ++k)
        is_moved = is_moved || weight_swings_[k] > 0;
      if (is_moved)
        found_.channels.push_back(
            {Channel::weights, first, levels_of({gain(first), gain(first + 1), gain(first + 2)}, longest)});
    }
    if (found_.channels.empty())
      found_.channels.push_back({count > 0 ? Channel::translation : Channel::weights});
  }

  const Rig& rig_;
  std::span<RigClip* const> clips_;
  double tolerance_;
  RigSurvey found_;
  std::vector<Affine> world_, matrices_;
  /// For each joint, the most that its rotation, translation and scale change.
  std::vector<Vec3> swings_;
  std::vector<double> weights_, weight_swings_;
  /// In each joint's own axes: of its own vertices, and of those under it too.
  std::vector<double> own_reaches_, reaches_;
  std::vector<double> scale_reaches_ = std::vector<double>(rig_.joints.size());
  std::vector<OrientedBox> bend_boxes_;
};

}  // namespace

double farthest_in(const OrientedBox& box, const Affine& map) {
  const Affine moved = map * box;
  double most = 0;
  for (unsigned corner = 0; corner < 8; ++corner) {
    const Vec3 point = moved.point(Bounds::corner_of(corner));
    most = dot(point, point) <= most ? most : dot(point, point);
  }
  return std::sqrt(most);
}

Influence heaviest(std::span<const Influence> influences) {
  return influences.empty() ? Influence{} : *std::ranges::max_element(influences, {}, &Influence::weight);
}

RigSurvey survey_rig(const Rig& rig, std::span<RigClip* const> clips, double tolerance) {
  return Surveyor(rig, clips, tolerance).run();
}

}  // namespace aspen

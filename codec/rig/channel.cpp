#include "codec/rig/channel.h"

#include "codec/geometry/rotation_code.h"

namespace aspen {

Vec3 Channel::gains() const {
  return {quarter_octaves(levels[0]), quarter_octaves(levels[1]), quarter_octaves(levels[2])};
}

Vec3 Channel::signals(Point track) const {
  const Vec3 gain = gains();
  return {track.x / gain.x, track.y / gain.y, track.z / gain.z};
}

Point Channel::track(Vec3 signals) const {
  const Vec3 gain = gains();
  return to_point({signals.x * gain.x, signals.y * gain.y, signals.z * gain.z});
}

Quaternion rotation_by(Vec3 vector) {
  const double angle = length(vector);
  return angle > 0 ? Quaternion{vector * (std::sin(angle / 2) / angle), std::cos(angle / 2)} : Quaternion{};
}

Vec3 rotation_vector(Quaternion rotation, Vec3 near) {
  constexpr double full_turn = 6.283185307179586;
  // So near to no rotation at all, the axis is only the noise of a float.
  constexpr double aimless = 1e-6;
  const double sine = length(rotation.axis), angle = 2 * std::atan2(sine, rotation.w);
  const bool keeps_axis = sine == 0 || (sine < aimless && length(near) > full_turn / 2);
  const Vec3 axis = keeps_axis ? normalized(near) : rotation.axis / sine;
  return axis * (angle + full_turn * std::round((dot(near, axis) - angle) / full_turn));
}

void apply_channels(const Rig& rig, std::span<const Channel> channels, std::span<const Point> tracks,
                    RigPose& pose) {
  pose.joints.resize(rig.joints.size());
  pose.weights.resize(rig.morph_targets.size());
  for (std::size_t i = 0; i < pose.joints.size(); ++i) pose.joints[i] = rig.joints[i].rest;
  for (std::size_t i = 0; i < pose.weights.size(); ++i) pose.weights[i] = rig.morph_targets[i].rest_weight;
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    const auto [kind, index, levels] = channels[i];
    const Vec3 change = channels[i].signals(tracks[i]);
    if (kind == Channel::rotation)
      pose.joints[index].rotation = pose.joints[index].rotation * rotation_by(change);
    if (kind == Channel::translation) pose.joints[index].translation += change;
    if (kind == Channel::scale) pose.joints[index].scale += change;
    for (int axis = 0; kind == Channel::weights && axis < 3 && index + axis < pose.weights.size(); ++axis)
      pose.weights[index + axis] += change[axis];
  }
}

}  // namespace aspen

#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "aspen/rig.h"

namespace aspen {

/// Three signals that move a rig, which go through the motion codec as one track. Each is a change from the
/// rest pose.
struct Channel {
  enum Kind : std::uint8_t {
    rotation,  ///< A rotation vector, in the joint's own axes.
    translation,
    scale,
    weights,  ///< Of three morph targets.
  };
  static constexpr int widest_level = 400;

  Kind kind = rotation;
  std::uint32_t index = 0;  ///< Of the joint, or of the first target.
  /// A track holds each signal times so many quarter octaves, which makes it about the distance that it moves
  /// a vertex.
  std::array<std::int32_t, 3> levels{};

  [[nodiscard]] Vec3 gains() const;
  [[nodiscard]] Vec3 signals(Point track) const;
  [[nodiscard]] Point track(Vec3 signals) const;
};

/// By an angle of the vector's length, about it.
Quaternion rotation_by(Vec3 vector);
/// Of all the vectors that give a rotation, the nearest to `near`.
Vec3 rotation_vector(Quaternion rotation, Vec3 near = {});

/// Sets `pose` to the rest pose, changed by a track for each channel.
void apply_channels(const Rig& rig, std::span<const Channel> channels, std::span<const Point> tracks,
                    RigPose& pose);

}  // namespace aspen

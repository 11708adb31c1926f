#pragma once

#include "animation/figure/armature.h"

// Which of a file's clips make up a wind, and by how much.

namespace aspen {

struct WindMix {
  struct Share {
    std::uint32_t clip = 0;
    double gain = 0;
  };
  std::array<Share, 2> shares;
  /// The clips that it would have, if all had arrived.
  std::array<std::uint32_t, 2> wanted{};
};

/// The speed that a clip was made in, in m/s. One that does not say counts as the default of `sway`.
double stored_speed(const Header& clip);
/// Where its wind blows to, as a unit vector in the file's axes.
Vec3 stored_heading(const Header& clip);

/// The file has a clip. `fallback` serves where none has a wind, or none of those has begun to arrive.
WindMix mix_for(const Decoder& decoder, double speed, std::uint32_t fallback);

/// Turns a clip's sway toward `heading`, which is in the file's axes and of any length.
BendWeight weight_toward(Vec3 stored, Vec3 heading, Up up, double gain);

/// Leaves stir in the lightest air, and a gale turns them only so far.
double flutter_in(double gain);

}  // namespace aspen

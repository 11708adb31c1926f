#include "animation/figure/wind_mix.h"

#include <algorithm>
#include <numbers>

namespace aspen {
namespace {

constexpr double usual_speed = 8;
/// A tree that bent further than this many times its stored sway would lie flat.
constexpr double largest_gain = 4;

/// The drag of wood goes with the square of the speed. Leaves fold up, and theirs goes with its power 1.5.
double drag_of(double speed) { return std::pow(speed, 1.7); }

/// Within a thousandth or so of the sine. A crowd takes thousands in each frame.
double near_sine(double angle) {
  const double turns = angle * (0.5 / std::numbers::pi), part = turns - std::floor(turns + 0.5);
  const double arch = 8 * part * (1 - 2 * std::abs(part));
  return arch * (0.775 + 0.225 * std::abs(arch));
}

/// The clips whose winds are nearest below and above. Either stands for both where the other is missing.
template <typename IsUsable>
std::array<std::uint32_t, 2> clips_around(std::span<const ClipHeader> clips, double speed,
                                          std::uint32_t fallback, IsUsable is_usable) {
  std::optional<std::uint32_t> below, above;
  for (std::uint32_t clip = 0; clip < clips.size(); ++clip) {
    const double own = clips[clip].header.wind_speed;
    if (!(own > 0) || !is_usable(clip)) continue;
    if (own <= speed && (!below || own > clips[*below].header.wind_speed)) below = clip;
    if (own >= speed && (!above || own < clips[*above].header.wind_speed)) above = clip;
  }
  return {below.value_or(above.value_or(fallback)), above.value_or(below.value_or(fallback))};
}

}  // namespace

double stored_speed(const Header& clip) { return clip.wind_speed > 0 ? clip.wind_speed : usual_speed; }

Vec3 stored_heading(const Header& clip) {
  const double angle = clip.wind_direction * std::numbers::pi / 180;
  return frame_along(direction(clip.up), direction(clip.up == Up::x ? Up::y : Up::x))
      .to_world({std::cos(angle), std::sin(angle), 0});
}

WindMix mix_for(const Decoder& decoder, double speed, std::uint32_t fallback) {
  const std::span clips = decoder.clips();
  const auto [below, above] = clips_around(
      clips, speed, fallback, [&](std::uint32_t clip) { return decoder.clip_progress(clip, 0).arrived > 0; });
  const double low = drag_of(stored_speed(clips[below].header)),
               high = drag_of(stored_speed(clips[above].header));
  const double share = below == above ? 0 : (drag_of(speed) - low) / (high - low);
  return {
      {{{below, below == above ? std::min(drag_of(speed) / low, largest_gain) : 1 - share}, {above, share}}},
      clips_around(clips, speed, fallback, [](std::uint32_t /*clip*/) { return true; })};
}

BendWeight weight_toward(Vec3 stored, Vec3 heading, Up up, double gain) {
  const Vec3 axis = direction(up), level = normalized(heading - axis * dot(heading, axis), stored);
  return {static_cast<float>(gain * dot(stored, level)),
          static_cast<float>(gain * dot(cross(stored, level), axis)), static_cast<float>(gain)};
}

double flutter_in(double gain) { return std::min(std::sqrt(std::max(gain, 0.0)), 1.8); }

void SceneWind::advance(double elapsed, Vec3 wanted) {
  if (!(elapsed > 0 && std::isfinite(elapsed) && is_finite(wanted))) return;
  velocity = lerp(wanted, velocity, std::exp(-elapsed));
  drift += velocity * elapsed;
}

double SceneWind::gust_at(Vec3 place) const {
  // A pattern that the air carries along, as in Taylor's hypothesis, so a wind that veers does not stir it.
  // Its waves are 131 to 23 m long, and head every way. Each has radians a metre on two axes, and a strength.
  constexpr double waves[6][3] = {{0.047, 0.009, 0.19}, {-0.011, 0.064, 0.17}, {0.071, -0.061, 0.13},
                                  {0.088, 0.101, 0.11}, {0.196, -0.052, 0.08}, {0.084, 0.26, 0.06}};
  const Vec3 source = place - drift;
  double sum = 0;
  for (const auto& [along, across, strength] : waves)
    sum += strength * near_sine(along * source.x + across * (source.y + source.z));
  return std::max(0.0, 1 + gustiness * sum);
}

}  // namespace aspen

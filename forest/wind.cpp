#include <numbers>

#include "aspen/forest.h"

namespace aspen::forest {
namespace {

struct Front {
  double wavelength, veer_degrees, strength;
};

/// Gusts over a canopy are a few tree heights long. No two lengths have a simple ratio, so none repeats soon.
constexpr std::array<Front, 4> fronts{{{131, 9, 0.34}, {73, -21, 0.26}, {47, 33, 0.16}, {29, -48, 0.1}}};

}  // namespace

Gusts gusts_of(const Manifest& manifest) {
  constexpr double degree = std::numbers::pi / 180;
  Gusts gusts;
  for (std::size_t i = 0; i < gusts.size(); ++i) {
    const auto [wavelength, veer, strength] = fronts[i];
    const double number = 2 * std::numbers::pi / wavelength,
                 heading = (manifest.wind_direction + veer) * degree;
    gusts[i] = {number * std::cos(heading), number * std::sin(heading),
                number * manifest.wind_speed * std::cos(veer * degree), strength};
  }
  return gusts;
}

double gust_at(const Gusts& gusts, Vec3 place, double seconds) {
  double gust = 1;
  for (const Wave& wave : gusts)
    gust += wave.strength * std::sin(wave.along_x * place.x + wave.along_y * place.y - wave.pace * seconds);
  return gust;
}

double tempo_of(const Instance& plant) {
  const std::uint32_t chance = (plant.x * 73 + plant.y * 151 + plant.phase * 199) % 256;
  return (0.9 + 0.2 * chance / 255) / std::sqrt(std::clamp(plant.scale().z, 0.5, 2.0));
}

double loop_time(const Manifest& manifest, const Instance& plant, double seconds) {
  return 1.0 * plant.phase / phase_count * manifest.frame_count / manifest.fps + tempo_of(plant) * seconds;
}

Vec3 swayed(const Instance& plant, Vec3 rest, Vec3 displacement, double gust) {
  return plant.position() + plant.axes().to_world(rest) + displacement * (gust * plant.scale().z);
}

}  // namespace aspen::forest

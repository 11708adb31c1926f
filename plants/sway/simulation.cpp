#include "plants/sway/simulation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <string_view>

#include "aspen/authoring/error.h"
#include "plants/sway/drag.h"
#include "plants/sway/dynamics.h"
#include "plants/sway/wind.h"

namespace aspen {
namespace {

/// Thirty steps give a swing's frequency to about 1%. Sixty a second follow the twigs of a slow tree.
constexpr double steps_per_period = 30;
constexpr double least_step_rate = 60, most_step_rate = 240;
/// Before the first frame the wind rises smoothly, and then blows until the plant has forgotten its start.
constexpr double lead_in_periods = 4;
constexpr double least_lead_in = 5, most_lead_in = 20;
constexpr double rising_share = 0.3;
/// Over so many seconds a loop's end is blended into the motion that led to its start.
constexpr double seam_seconds = 2;
/// In m/s. Even in a calm, a recorded gust must cross the crown.
constexpr double least_drift = 0.5;

/// Rises from 0 to 1, with no slope or curvature at either end.
double ease(double t) {
  t = std::clamp(t, 0.0, 1.0);
  return t * t * t * (10 + t * (6 * t - 15));
}

Weather weather_of(const SwayOptions& options, const ClipInfo& info, Up up) {
  const Frame level = frame_along(direction(up), direction(up == Up::x ? Up::y : Up::x));
  const Vec3 mean = options.record ? options.record->mean() : Vec3{1, 0, 0};
  const double veer = std::atan2(mean.y, mean.x);
  const double angle = options.direction * std::numbers::pi / 180 + veer;
  Weather weather{options.speed, options.turbulence,
                  frame_along(level.z, level.to_world({std::cos(angle), std::sin(angle), 0})), options.seed,
                  info.loop ? std::optional(info.frame_count / info.fps) : std::nullopt};
  if (options.record) {
    WindRecord record = *options.record;
    const Frame along_mean = frame_along({0, 0, 1}, {std::cos(veer), std::sin(veer), 0});
    for (Vec3& velocity : record.velocities) velocity = along_mean.to_local(velocity);
    weather.speed = std::max(record.mean_speed(), least_drift);
    weather.record = std::make_shared<WindRecord>(std::move(record));
  }
  return weather;
}

std::vector<Vec3> outline(std::span<const Beam> beams) {
  std::vector<Vec3> places;
  for (const Beam& beam : beams) places.push_back(beam.base + beam.span);
  return places;
}

/// When the simulation steps. Frames count from the clip's first, so the lead-in's are negative.
struct Schedule {
  int steps_per_frame = 1;
  double step_seconds = 0;
  std::int64_t first_frame = 0;
  double rising_seconds = 0;
  std::int64_t seam_frames = 0;
};

Schedule schedule_for(std::span<const Beam> beams, const ClipInfo& info) {
  const double period = std::max(1e-3, std::ranges::max(beams, {}, &Beam::period).period);
  const double rate = std::clamp(steps_per_period / period, least_step_rate, most_step_rate);
  const int steps = static_cast<int>(std::ceil(rate / info.fps));
  const double lead_in = std::clamp(lead_in_periods * period, least_lead_in, most_lead_in);
  const auto frames = [&](double seconds) {
    return static_cast<std::int64_t>(std::ceil(seconds * info.fps));
  };
  return {.steps_per_frame = steps,
          .step_seconds = 1 / (info.fps * steps),
          .first_frame = -frames(lead_in),
          .rising_seconds = rising_share * lead_in,
          .seam_frames = info.loop ? std::min<std::int64_t>(frames(seam_seconds), info.frame_count) : 0};
}

struct WindRun {
  Wind wind;
  Dynamics dynamics;
  std::int64_t frame = 0;
};

}  // namespace

void check_range(std::string_view what, double value, double low, double high) {
  if (!(value >= low && value <= high)) {
    throw Error(fmt::format("{} is {}, and must be from {} to {}", what, value, low, high));
  }
}

ClipInfo clip_of(const SwayOptions& options, std::uint32_t track_count) {
  check_range("the wind's speed in m/s", options.speed, 0, 100);
  check_range("the wind's direction in degrees", options.direction, -360, 360);
  check_range("the turbulence", options.turbulence, 0, 1);
  check_range("the clip's length in seconds", options.seconds, 0.001, 86400);
  check_range("the frame rate", options.fps, 0.1, 1000);
  if (options.record) {
    if (options.record->velocities.size() < 2) throw Error("a record of wind needs two samples");
    check_range("the record's rate", options.record->rate, 0.001, 1e6);
    check_range("the record's mean speed in m/s", options.record->mean_speed(), 0, 101);
  }
  const auto frames = static_cast<std::uint32_t>(std::max(1.0, std::round(options.seconds * options.fps)));
  const Vec3 mean = options.record ? options.record->mean() : Vec3{1, 0, 0};
  return {track_count,
          frames,
          options.fps,
          options.loop,
          options.name,
          options.record ? options.record->mean_speed() : options.speed,
          options.direction + std::atan2(mean.y, mean.x) * 180 / std::numbers::pi};
}

struct Simulation::State {
  ClipInfo info;
  Weather weather;
  std::vector<Beam> beams;
  Schedule schedule = schedule_for(beams, info);
  std::vector<double> shelter = exposures(beams, weather.axes, weather.speed);
  WindRun main{Wind(weather, outline(beams)), Dynamics(beams, schedule.step_seconds), schedule.first_frame};
  /// A loop's run as it was shortly before the first frame, to be played again.
  std::optional<WindRun> lead_in;
  std::int64_t next_frame = 0;
  std::vector<Frame> blend;

  State(std::vector<Beam> all, Up up, const SwayOptions& options)
      : info(clip_of(options, 0)), weather(weather_of(options, info, up)), beams(std::move(all)) {}

  void advance(WindRun& run, std::int64_t frame) const {
    const double start = static_cast<double>(schedule.first_frame) / info.fps;
    for (; run.frame < frame; ++run.frame) {
      for (int step = 1; step <= schedule.steps_per_frame; ++step) {
        const double time = static_cast<double>(run.frame) / info.fps + step * schedule.step_seconds;
        const double strength = ease((time - start) / schedule.rising_seconds);
        run.wind.set_time(time);
        run.dynamics.step([&](std::size_t beam, Vec3 place) {
          return run.wind.velocity(place) * (strength * shelter[beam]);
        });
      }
    }
  }

  std::span<const Frame> step() {
    if (next_frame == info.frame_count) throw Error("the sway has no more frames");
    if (next_frame == 0 && info.loop) {
      advance(main, -schedule.seam_frames);
      lead_in.emplace(main);
    }
    advance(main, next_frame);
    const std::int64_t from_end = info.frame_count - next_frame++;
    if (!lead_in || from_end >= schedule.seam_frames) return main.dynamics.turns();

    // The gusts repeat, so the two runs differ only by what damping has left of their different pasts.
    advance(*lead_in, -from_end);
    const double share = ease(1 - static_cast<double>(from_end) / static_cast<double>(schedule.seam_frames));
    blend.clear();
    for (const Frame& from : main.dynamics.turns()) {
      const Frame& to = lead_in->dynamics.turns()[blend.size()];
      blend.push_back({lerp(from.x, to.x, share), lerp(from.y, to.y, share), lerp(from.z, to.z, share)});
    }
    return blend;
  }
};

Simulation::Simulation(std::vector<Beam> beams, Up up, const SwayOptions& options)
    : state_(std::make_unique<State>(std::move(beams), up, options)) {}
Simulation::~Simulation() = default;

std::span<const Frame> Simulation::next_frame() { return state_->step(); }

}  // namespace aspen

#include "formats/vrml/timeline.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/vrml/placement.h"

namespace aspen::vrml {
namespace {

constexpr double usual_fps = 30;
/// Keys that are evenly spaced at such a rate are an exporter's frames.
constexpr double slowest_fps = 10, fastest_fps = 240;
constexpr double longest_common_period = 120, longest_clip = 3600;

bool is_whole(double value) { return std::abs(value - std::round(value)) < 1e-3; }

/// The time after which all cycles end together, if that is soon enough.
std::optional<double> common_period(const std::set<double>& cycles) {
  constexpr int most_repeats = 64;
  const double longest = *cycles.rbegin();
  for (int repeats = 1;
       repeats == 1 || (repeats <= most_repeats && repeats * longest <= longest_common_period); ++repeats) {
    if (std::ranges::all_of(cycles, [&](double cycle) { return is_whole(repeats * longest / cycle); }))
      return repeats * longest;
  }
  return std::nullopt;
}

/// Whether a channel ends where it began, and so repeats without a jump.
bool closes(const Channel& channel, double radians) {
  const Keys& keys = channel.keys;
  const Between first = channel.at(0), last = channel.at(channel.cycle);
  if (keys.width == 4)
    return std::abs(dot(keys.rotation(first, radians), keys.rotation(last, radians))) > 1 - 1e-4;
  double gap = 0, travel = 0;
  for (std::size_t i = 0; i < keys.width / 3; ++i) {
    gap = std::max(gap, distance(keys.vector(first, i), keys.vector(last, i)));
    for (std::size_t key = 0; key < keys.times.size(); ++key)
      travel = std::max(travel, distance(keys.vector(first, i), keys.vector({key, key}, i)));
  }
  return gap <= 0.01 * travel;
}

double natural_fps(const std::vector<Channel>& channels) {
  const Channel& densest =
      *std::ranges::max_element(channels, {}, [](const Channel& c) { return c.keys.times.size(); });
  const std::span<const double> times = densest.keys.times;
  const auto intervals = static_cast<double>(times.size() - 1);
  const double fps = intervals / densest.cycle;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::abs(times[i] * intervals - static_cast<double>(i)) > 0.05) return usual_fps;
  }
  return fps >= slowest_fps && fps <= fastest_fps ? fps : usual_fps;
}

}  // namespace

Between Keys::at(double fraction) const {
  const std::size_t after = std::upper_bound(times.begin(), times.end(), fraction) - times.begin();
  if (after == 0) return {};
  if (after == times.size()) return {after - 1, after - 1};
  return {after - 1, after, (fraction - times[after - 1]) / (times[after] - times[after - 1])};
}

Vec3 Keys::vector(Between moment, std::size_t index) const {
  const double* from = &values[moment.before * width + 3 * index];
  const double* to = &values[moment.after * width + 3 * index];
  return lerp({from[0], from[1], from[2]}, {to[0], to[1], to[2]}, moment.share);
}

Quaternion Keys::rotation(Between moment, double radians) const {
  return slerp(rotation_of(values.subspan(4 * moment.before), radians),
               rotation_of(values.subspan(4 * moment.after), radians), moment.share);
}

Keys read_keys(const Scene& scene, const Node& interpolator) {
  const Kind kind = interpolator.kind;
  const std::size_t tuple = kind == Kind::scalar_interpolator        ? 1
                            : kind == Kind::orientation_interpolator ? 4
                                                                     : 3;
  Keys keys{scene.numbers(interpolator, "key"), scene.numbers(interpolator, "keyValue", tuple)};
  if (keys.times.empty() || keys.values.empty()) return {};
  const std::size_t count = keys.values.size() / tuple;
  if (kind == Kind::coordinate_interpolator ? count % keys.times.size() != 0 : count != keys.times.size()) {
    scene.fail(interpolator.span.begin, fmt::format("the {} has {} keys and {} values, which do not match",
                                                    interpolator.type, keys.times.size(), count));
  }
  if (const auto fall = std::is_sorted_until(keys.times.begin(), keys.times.end()); fall != keys.times.end())
    scene.fail(interpolator.find("key")->span.begin,
               fmt::format("keys must not fall, and {} follows {}", fall[0], fall[-1]));
  keys.width = keys.values.size() / keys.times.size();
  return keys;
}

Between Channel::at(double seconds) const {
  const double cycles = seconds / cycle;
  // The moment between two cycles belongs to the first, whichever way it was rounded.
  double fraction = std::min(loops ? cycles - std::max(0.0, std::floor(cycles - 1e-9)) : cycles, 1.0);
  if (easing) {
    const Between moment = easing->at(fraction);
    fraction = std::lerp(easing->values[moment.before], easing->values[moment.after], moment.share);
  }
  return keys.at(fraction);
}

std::optional<Channel> Timeline::clocked(const Node& interpolator) {
  Channel channel{read_keys(scene_, interpolator)};
  if (channel.keys.times.empty()) return std::nullopt;
  std::vector<const Node*> clocks = scene_.senders(interpolator, "fraction");
  if (!clocks.empty() && clocks[0]->kind == Kind::scalar_interpolator) {
    if (const Keys easing = read_keys(scene_, *clocks[0]); !easing.times.empty()) channel.easing = easing;
    clocks = scene_.senders(*clocks[0], "fraction");
  }
  const auto sensor = std::ranges::find(clocks, Kind::time_sensor, &Node::kind);
  if (sensor == clocks.end()) {
    ++unclocked_;
    return channel;
  }
  const Node& clock = **sensor;
  const bool enabled = scene_.flag(clock, "enabled", true);
  if (!enabled && clock.routes_in.empty() && !clock.exposed) return std::nullopt;
  channel.cycle = scene_.number(clock, "cycleInterval", 1);
  if (!(channel.cycle >= 1e-6))
    scene_.fail(clock.span.begin, "a TimeSensor's cycleInterval must be above zero");
  channel.loops = scene_.flag(clock, "loop", false);
  if (!enabled || !channel.loops) ++waiting_;
  return channel;
}

std::optional<Channel> Timeline::channel(const Node& node, std::string_view field, Kind kind) {
  std::optional<Channel> first;
  for (const Node* sender : scene_.senders(node, field)) {
    if (first || sender->kind != kind) {
      ++passed_over_;
    } else if ((first = clocked(*sender))) {
      channels_.push_back(*first);
    }
  }
  return first;
}

ClipInfo Timeline::frames(std::optional<double> fps, Notes& notes) const {
  const auto note = [&](std::size_t count, std::string_view what) {
    if (count > 0) notes.push_back(fmt::format("{}: {}: {}", scene_.name, what, count));
  };
  note(waiting_, "motions that wait for an event, and here start at once");
  note(unclocked_, "interpolators that no TimeSensor runs, and here take one second");
  note(passed_over_, "ROUTEs left out, from scripts or sensors or to a field that another already moves");
  if (channels_.empty()) return {};
  std::set<double> cycles;
  for (const Channel& channel : channels_) cycles.insert(channel.cycle);
  const std::optional<double> period =
      std::ranges::all_of(channels_, &Channel::loops) ? common_period(cycles) : std::nullopt;
  double seconds = period.value_or(*cycles.rbegin());
  const bool loop =
      period && seconds <= longest_clip &&
      std::ranges::all_of(channels_, [&](const Channel& c) { return closes(c, scene_.radians); });
  if (seconds > longest_clip) {
    notes.push_back(
        fmt::format("{}: only the first {} of its {} seconds are taken", scene_.name, longest_clip, seconds));
    seconds = longest_clip;
  }
  const double intervals = std::max(2.0, std::round(seconds * fps.value_or(natural_fps(channels_))));
  return {0, static_cast<std::uint32_t>(intervals) + (loop ? 0 : 1), intervals / seconds, loop};
}

}  // namespace aspen::vrml

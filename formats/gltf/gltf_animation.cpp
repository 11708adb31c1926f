#include "formats/gltf/gltf_animation.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "formats/io/text_file.h"
#include "formats/text/clip_names.h"

namespace aspen {
namespace {

constexpr double default_fps = 30, longest_seconds = 3600;
constexpr std::array<std::string_view, 4> path_names{"translation", "rotation", "scale", "weights"};
constexpr std::array<std::string_view, 3> interpolation_names{"STEP", "LINEAR", "CUBICSPLINE"};

/// Times are floats, so a key may lie this much after the frame that it is meant for.
double slack(double seconds) { return 1e-6 + 2e-7 * std::abs(seconds); }

Quaternion quaternion_of(std::span<const double> xyzw) {
  return unit({{xyzw[0], xyzw[1], xyzw[2]}, xyzw[3]});
}

}  // namespace

std::vector<GltfAnimation> read_animations(GltfDocument& document, std::span<const GltfNodeState> nodes,
                                           const ReadOptions& options, Notes& notes) {
  const std::vector<gltf::Animation>& all = document.model().animations;
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const gltf::Animation& animation : all) names.push_back(animation.name);
  std::vector<const gltf::Animation*> chosen;
  for (const std::size_t index : choose_clips(names, options, document.name(), notes))
    chosen.push_back(&all[index]);
  std::vector<GltfAnimation> animations;
  if (options.merge_clips && chosen.size() > 1)
    animations.emplace_back(document, nodes, std::exchange(chosen, {}), "merged", notes);
  for (const gltf::Animation* animation : chosen) {
    const std::string number = std::to_string(animation - all.data() + 1);
    animations.emplace_back(document, nodes, std::span(&animation, 1),
                            animation->name.empty() && chosen.size() > 1 ? number : animation->name, notes);
  }
  std::erase_if(animations, [&](const GltfAnimation& animation) {
    const ClipInfo info = animation.frames({});
    if (info.frame_count == 0)
      notes.push_back(fmt::format("{}: clip {} is left out, since it moves no node", document.name(),
                                  excerpt(info.name)));
    return info.frame_count == 0;
  });
  return animations;
}

GltfAnimation::GltfAnimation(GltfDocument& document, std::span<const GltfNodeState> nodes,
                             std::span<const gltf::Animation* const> animations, std::string name,
                             Notes& notes)
    : name_(std::move(name)) {
  for (const gltf::Animation* animation : animations) add_channels(document, nodes, animation);
  std::ranges::sort(key_times_);
  key_times_.erase(std::unique(key_times_.begin(), key_times_.end()), key_times_.end());
  if (!key_times_.empty() && std::abs(key_times_[0]) > 1e-3)
    notes.push_back(fmt::format("{}: clip {} starts at its first key, at {:.4g} s", document.name(),
                                excerpt(name_), key_times_[0]));
  std::set<std::pair<std::size_t, Path>> moved;
  for (const Channel& channel : channels_) moved.emplace(channel.node, channel.path);
  if (animations.size() > 1 && moved.size() < channels_.size())
    notes.push_back(document.name() +
                    ": some of the merged clips move the same nodes, and there the last one counts");
}

void GltfAnimation::mark(bool of_weights, std::vector<bool>& nodes) const {
  for (const Channel& channel : channels_) {
    if ((channel.path == Path::weights) == of_weights) nodes[channel.node] = true;
  }
}

void GltfAnimation::add_channels(GltfDocument& document, std::span<const GltfNodeState> nodes,
                                 const gltf::Animation* animation) {
  for (const gltf::Channel& source : animation->channels) {
    const auto refuse = [&](std::string_view cause) {
      document.fail(fmt::format("clip {}, channel {}: {}", excerpt(animation->name),
                                &source - animation->channels.data(), cause));
    };
    const auto path = std::ranges::find(path_names, source.path);
    if (path == path_names.end() || source.node < 0) continue;  // It is an extension's.
    const gltf::Node& node = document.at(document.model().nodes, source.node, "node");
    const gltf::AnimationSampler& sampler =
        document.at(animation->samplers, source.sampler, "animation sampler");
    const auto interpolation = std::ranges::find(interpolation_names, sampler.interpolation);
    if (interpolation == interpolation_names.end())
      refuse(excerpt(sampler.interpolation) + " is no interpolation of glTF's");
    Channel channel{static_cast<std::size_t>(source.node), static_cast<Path>(path - path_names.begin()),
                    static_cast<Interpolation>(interpolation - interpolation_names.begin())};
    const bool of_weights = channel.path == Path::weights;
    if (!of_weights && !node.matrix.empty()) refuse("it moves a node that has a matrix, which glTF forbids");
    channel.width = of_weights ? nodes[channel.node].weights.size() : channel.path == Path::rotation ? 4 : 3;
    if (channel.width == 0) continue;
    channel.times = document.numbers(sampler.input, 1, "key times");
    channel.values =
        document.numbers(sampler.output, of_weights ? 1 : static_cast<int>(channel.width), "key values");
    if (channel.times.empty() || !std::ranges::is_sorted(channel.times))
      refuse("its times are missing or out of order");
    if (channel.times.back() > longest_seconds || channel.times[0] < -longest_seconds)
      refuse("it lasts over an hour");
    const std::size_t needed =
        channel.times.size() * channel.width * (channel.interpolation == Interpolation::cubic ? 3 : 1);
    if (channel.values.size() != needed)
      refuse(fmt::format("its keys need {} numbers, and it has {}", needed, channel.values.size()));
    if (channels_.empty() || channel.times != channels_.back().times)
      key_times_.insert(key_times_.end(), channel.times.begin(), channel.times.end());
    channels_.push_back(std::move(channel));
  }
}

ClipInfo GltfAnimation::frames(std::optional<double> fps) const {
  if (channels_.empty()) return {.name = name_};
  const double start = key_times_[0], end = key_times_.back() - start;
  const auto steps_at = [&](double rate) {
    return std::max(0.0, std::ceil((end - slack(end) - slack(start)) * rate - 0.02));
  };
  const auto at_rate = [&](double rate) {
    return ClipInfo{
        .frame_count = static_cast<std::uint32_t>(steps_at(rate) + 1), .fps = rate, .name = name_};
  };
  if (fps || end < 1e-3) return at_rate(fps.value_or(default_fps));
  // The closest keys are usually one frame apart. The whole clip gives the rate more exactly.
  double gap = end;
  for (std::size_t i = 1; i < key_times_.size(); ++i) {
    if (const double step = key_times_[i] - key_times_[i - 1]; step > 1e-3) gap = std::min(gap, step);
  }
  const double own_rate = std::round(std::round(end / gap) / end * 1000) / 1000;
  for (const double rate : {std::round(own_rate), own_rate, default_fps, 24.0, 25.0, 60.0}) {
    const auto is_hit = [&](double time) {
      return std::abs((time - start) * rate - std::round((time - start) * rate)) < 0.002 + slack(time) * rate;
    };
    if (rate >= 20 && rate <= 120 && std::ranges::all_of(key_times_, is_hit)) return at_rate(rate);
  }
  return at_rate(std::max(1.0, steps_at(default_fps)) / end);
}

void GltfAnimation::Channel::sample(double seconds, std::span<double> out) const {
  const std::size_t passed = std::ranges::upper_bound(times, seconds + slack(seconds)) - times.begin();
  const std::size_t from = std::max<std::size_t>(passed, 1) - 1, to = std::min(passed, times.size() - 1);
  const double span = times[to] - times[from];
  const double t =
      span > 0 && interpolation != Interpolation::step ? std::max((seconds - times[from]) / span, 0.0) : 0;
  if (interpolation == Interpolation::cubic) {
    // Each key has a tangent that leads in, a value, and a tangent that leads out.
    const float *a = &values[3 * from * width], *b = &values[3 * to * width];
    const double s = 1 - t, arrived = t * t * (3 - 2 * t);
    for (std::size_t i = 0; i < width; ++i)
      out[i] = (1 - arrived) * a[width + i] + arrived * b[width + i] +
               span * t * s * (s * a[2 * width + i] - t * b[i]);
    return;
  }
  const float *a = &values[from * width], *b = &values[to * width];
  if (path == Path::rotation) {
    const Quaternion turn = slerp(unit({{a[0], a[1], a[2]}, a[3]}), unit({{b[0], b[1], b[2]}, b[3]}), t);
    std::ranges::copy(std::array{turn.axis.x, turn.axis.y, turn.axis.z, turn.w}, out.begin());
  } else {
    for (std::size_t i = 0; i < width; ++i) out[i] = a[i] + t * (double{b[i]} - a[i]);
  }
}

void GltfAnimation::apply(double seconds, std::span<GltfNodeState> nodes) const {
  for (const Channel& channel : channels_) {
    GltfNodeState& node = nodes[channel.node];
    std::array<double, 4> value{};
    channel.sample(key_times_[0] + seconds,
                   channel.path == Path::weights ? std::span<double>(node.weights) : value);
    if (channel.path == Path::translation) node.translation = {value[0], value[1], value[2]};
    if (channel.path == Path::rotation) node.rotation = quaternion_of(value);
    if (channel.path == Path::scale) node.scale = {value[0], value[1], value[2]};
  }
}

}  // namespace aspen

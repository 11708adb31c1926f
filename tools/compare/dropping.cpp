#include "tools/compare/dropping.h"

namespace aspen::comparison {
namespace {

/// `Transform::run` may read so far past a signal's last coefficient.
constexpr std::size_t overread = 3;

/// Calls `visit` with each segment's transform and first frame.
void for_each_segment(const Recording& clip, std::uint32_t segment_frames, const TransformFamily& family,
                      const std::function<void(const Transform&, std::size_t)>& visit) {
  for (std::uint32_t first = 0; first < clip.info.frame_count; first += segment_frames)
    visit(*family.make(std::min(segment_frames, clip.info.frame_count - first)), first);
}

/// Zeroes exactly `count` of the values, the smallest in size.
void drop_smallest(std::span<float> values, std::size_t count) {
  if (count == 0) return;
  std::vector<float> sizes(values.size());
  std::ranges::transform(values, sizes.begin(), [](float value) { return std::abs(value); });
  std::nth_element(sizes.data(), &sizes[count - 1], sizes.data() + sizes.size());
  const float threshold = sizes[count - 1];
  auto ties = std::count(sizes.data(), sizes.data() + count, threshold);
  for (float& value : values) {
    if (std::abs(value) < threshold || (std::abs(value) == threshold && ties-- > 0)) value = 0;
  }
}

}  // namespace

Signal liveliest_signal(const Recording& clip) {
  const std::size_t tracks = clip.info.track_count;
  std::vector<double> travel(3 * tracks);
  for (std::size_t i = tracks; i < clip.points.size(); ++i) {
    const Vec3 step = to_vec(clip.points[i]) - to_vec(clip.points[i - tracks]);
    for (int axis = 0; axis < 3; ++axis) travel[i % tracks * 3 + axis] += std::abs(step[axis]);
  }
  const auto index = std::ranges::max_element(travel) - travel.begin();
  return {static_cast<std::uint32_t>(index / 3), static_cast<int>(index % 3)};
}

std::vector<double> trajectory_of(const Recording& clip, std::span<const Point> rest, Signal signal) {
  std::vector<double> samples(clip.info.frame_count);
  for (std::size_t frame = 0; frame < samples.size(); ++frame)
    samples[frame] = (to_vec(clip.frame(frame)[signal.track]) - to_vec(rest[signal.track]))[signal.axis];
  return samples;
}

std::vector<Remnant> drop_coefficients(const Recording& clip, std::span<const Point> rest,
                                       std::uint32_t segment_frames, Method method,
                                       std::span<const double> shares, Signal shown) {
  const TransformFamily family = family_of(method);
  const std::size_t frames = clip.info.frame_count, signals = 3 * rest.size();
  // Signal after signal, each with its segments side by side.
  std::vector<float> coefficients(signals * frames + overread);
  for_each_segment(clip, segment_frames, family, [&](const Transform& transform, std::size_t first) {
    std::vector<double> samples(transform.size());
    for (std::size_t i = 0; i < signals; ++i) {
      for (std::size_t t = 0; t < samples.size(); ++t)
        samples[t] = (to_vec(clip.frame(first + t)[i / 3]) - to_vec(rest[i / 3]))[static_cast<int>(i % 3)];
      std::ranges::copy(transform.analyse(samples), &coefficients[i * frames + first]);
    }
  });

  std::vector<Remnant> remnants;
  Recording rebuilt = clip;
  for (const double share : shares) {
    std::vector<float> kept = coefficients;
    drop_smallest({kept.data(), signals * frames},
                  std::llround(share * static_cast<double>(signals * frames)));
    for_each_segment(clip, segment_frames, family, [&](const Transform& transform, std::size_t first) {
      std::vector<const float*> rows(signals);
      for (std::size_t i = 0; i < signals; ++i) rows[i] = &kept[i * frames + first];
      transform.run(rows, &rest[0].x, &rebuilt.points[first * rest.size()].x, signals);
    });
    const std::span last = rebuilt.frame(frames - 1);
    remnants.push_back({method, share, measure(rebuilt.points, clip.points),
                        trajectory_of(rebuilt, rest, shown), std::vector(last.begin(), last.end())});
  }
  return remnants;
}

}  // namespace aspen::comparison

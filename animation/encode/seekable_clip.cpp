#include "animation/encode/seekable_clip.h"

#include <algorithm>

namespace aspen {

std::vector<std::vector<Point>> look_at_frames(Clip& clip, std::span<const std::uint32_t> frames) {
  auto* const rigged = dynamic_cast<RigClip*>(&clip);
  auto* const seekable = dynamic_cast<SeekableClip*>(&clip);
  if (rigged == nullptr && seekable == nullptr) return {};
  const auto seek = [&](std::uint32_t frame) {
    rigged != nullptr ? rigged->seek(frame) : seekable->seek(frame);
  };
  std::vector<std::vector<Point>> poses;
  for (const std::uint32_t frame : frames) {
    seek(frame);
    clip.read_frame(
        poses.emplace_back(rigged != nullptr ? rigged->rig()->vertices.size() : clip.info().track_count));
  }
  seek(0);
  return poses;
}

double extent_of(std::span<const Point> frame) {
  if (frame.empty()) return 0;
  Vec3 low = to_vec(frame[0]), high = low;
  for (const Point point : frame) {
    low = low_corner(low, to_vec(point));
    high = high_corner(high, to_vec(point));
  }
  return std::max({high.x - low.x, high.y - low.y, high.z - low.z});
}

double extent_in_motion(std::span<Clip* const> clips) {
  constexpr std::uint64_t looks = 5;
  double largest = 0;
  for (Clip* clip : clips) {
    const auto* rigged = dynamic_cast<const RigClip*>(clip);
    const std::uint32_t count = clip->info().frame_count;
    if (count == 0 || (rigged != nullptr && rigged->is_simulated())) continue;
    std::vector<std::uint32_t> frames;
    for (std::uint64_t look = 1; look <= looks; ++look) frames.push_back((count - 1) * look / looks);
    frames.erase(std::unique(frames.begin(), frames.end()), frames.end());
    for (const std::vector<Point>& pose : look_at_frames(*clip, frames)) {
      // The encoder says which point is not finite, when it comes to it.
      if (const double extent = extent_of(pose); extent < 1e12) largest = std::max(largest, extent);
    }
  }
  return largest;
}

}  // namespace aspen

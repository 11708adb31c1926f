#include "formats/mesh/loops.h"

#include <fmt/format.h>

#include <array>

#include "animation/encode/seekable_clip.h"
#include "animation/encode/tolerances.h"
#include "codec/encode/format_length.h"
#include "formats/io/text_file.h"

namespace aspen {
namespace {

class LoopedTracks final : public SeekableClip {
 public:
  LoopedTracks(std::unique_ptr<Clip> clip, ClipInfo info) : clip_(std::move(clip)), info_(std::move(info)) {}

  [[nodiscard]] ClipInfo info() const override { return info_; }
  void seek(std::uint32_t frame) override { dynamic_cast<SeekableClip&>(*clip_).seek(frame); }
  void read_frame(std::span<Point> positions) override { clip_->read_frame(positions); }

 private:
  std::unique_ptr<Clip> clip_;
  ClipInfo info_;
};

class LoopedRig final : public RigClip {
 public:
  LoopedRig(std::unique_ptr<Clip> clip, ClipInfo info)
      : RigClip(dynamic_cast<RigClip&>(*clip).rig()), clip_(std::move(clip)), info_(std::move(info)) {}

  [[nodiscard]] ClipInfo info() const override { return info_; }
  void pose_at(std::uint32_t frame, RigPose& pose) override {
    dynamic_cast<RigClip&>(*clip_).pose_at(frame, pose);
  }

 private:
  std::unique_ptr<Clip> clip_;
  ClipInfo info_;
};

double largest_move(const std::vector<Point>& from, const std::vector<Point>& to) {
  double largest = 0;
  for (std::size_t i = 0; i < from.size(); ++i)
    largest = std::max(largest, distance(to_vec(from[i]), to_vec(to[i])));
  return largest;
}

}  // namespace

void close_loop(std::unique_ptr<Clip>& clip, const ReadOptions& options, const std::string& name,
                Notes& notes) {
  ClipInfo info = clip->info();
  if (info.loop || info.frame_count < (options.loop ? 2 : 3)) return;
  const std::uint32_t last = info.frame_count - 1;
  const auto poses = look_at_frames(*clip, std::array{0U, 1U, last / 2, last - 1, last});
  double extent = 0;
  for (const std::vector<Point>& pose : poses) {
    if (!std::ranges::all_of(pose, [](Point point) { return length(to_vec(point)) < 1e12; }))
      throw Error(name + ": its motion puts a vertex beyond any finite place");
    extent = std::max(extent, extent_of(pose));
  }
  const double gap = largest_move(poses[4], poses[0]);
  const bool repeats = last > 1 && gap <= motion_tolerance_for(extent, options.loop_tolerance);
  if (!repeats && !options.loop) return;
  const std::string subject = name + (info.name.empty() ? ": its clip" : ": clip " + excerpt(info.name));
  if (repeats) {
    notes.push_back(fmt::format("{} loops, so its last frame, which {}, is dropped", subject,
                                gap > 1e-6 * extent
                                    ? fmt::format("is within {} of its first", format_length(gap))
                                    : "repeats its first"));
  } else if (gap > 2 * std::max(largest_move(poses[0], poses[1]), largest_move(poses[3], poses[4]))) {
    notes.push_back(fmt::format("{} ends {} from where it starts, so it will jump as it loops", subject,
                                format_length(gap)));
  }
  info.loop = true;
  info.frame_count -= repeats ? 1 : 0;
  if (dynamic_cast<RigClip*>(clip.get()) != nullptr) {
    clip = std::make_unique<LoopedRig>(std::move(clip), info);
  } else {
    clip = std::make_unique<LoopedTracks>(std::move(clip), info);
  }
}

}  // namespace aspen

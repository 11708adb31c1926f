#include <algorithm>

#include "animation/encode/seekable_clip.h"
#include "aspen/authoring/error.h"

namespace aspen {
namespace {

class Replay final : public SeekableClip {
 public:
  explicit Replay(const Recording& recording) : recording_(recording) {}

  [[nodiscard]] ClipInfo info() const override { return recording_.info; }
  void seek(std::uint32_t frame) override { next_ = frame; }

  void read_frame(std::span<Point> positions) override {
    if (next_ >= recording_.info.frame_count) throw Error("the clip has no more frames");
    std::ranges::copy(recording_.frame(next_++), positions.begin());
  }

 private:
  const Recording& recording_;
  std::uint32_t next_ = 0;
};

}  // namespace

Recording record(Clip& clip) {
  Recording recording{clip.info()};
  const std::size_t tracks = recording.info.track_count;
  recording.points.resize(tracks * recording.info.frame_count);
  for (std::size_t first = 0; first < recording.points.size(); first += tracks)
    clip.read_frame(std::span(recording.points).subspan(first, tracks));
  return recording;
}

std::unique_ptr<Clip> replay(const Recording& recording) { return std::make_unique<Replay>(recording); }

}  // namespace aspen

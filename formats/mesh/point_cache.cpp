#include "formats/mesh/point_cache.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "animation/encode/seekable_clip.h"

namespace aspen {
namespace {

static_assert(sizeof(Point) == 12);

void reorder(std::span<std::byte> words, std::endian order) {
  if (order == std::endian::native) return;
  for (std::size_t i = 0; i + 4 <= words.size(); i += 4) {
    std::swap(words[i], words[i + 3]);
    std::swap(words[i + 1], words[i + 2]);
  }
}

class CacheFrames : public SeekableClip {
 public:
  CacheFrames(InputFile file, const ClipInfo& info, std::endian order, double unit)
      : file_(std::move(file)),
        info_(info),
        order_(order),
        unit_(unit),
        header_bytes_(file_.size() - frame_bytes() * info.frame_count) {}

  [[nodiscard]] ClipInfo info() const override { return info_; }

  void seek(std::uint32_t frame) override {
    if (frame < frame_) {
      file_ = InputFile(file_.name());
      file_.skip(header_bytes_);
      frame_ = 0;
    }
    file_.skip(frame_bytes() * (frame - frame_));
    frame_ = frame;
  }

  void read_frame(std::span<Point> positions) override {
    ++frame_;
    if (!read_words(file_, std::as_writable_bytes(positions), order_)) {
      throw Error(fmt::format("{}: the file is cut off in frame {}", file_.name(), frame_));
    }
    for (Point& position : positions) {
      position = to_point(to_vec(position) * unit_);
      if (is_finite(to_vec(position))) continue;
      const bool nan = std::isnan(position.x) || std::isnan(position.y) || std::isnan(position.z);
      throw Error(fmt::format("{}, frame {} of {}: point {} is {}; bake the cache again", file_.name(),
                              frame_, info_.frame_count, &position - positions.data() + 1,
                              nan ? "NaN" : "infinite"));
    }
  }

 private:
  [[nodiscard]] std::uint64_t frame_bytes() const { return sizeof(Point) * std::uint64_t{info_.track_count}; }

  InputFile file_;
  ClipInfo info_;
  std::endian order_;
  double unit_;
  std::uint64_t header_bytes_;
  std::uint32_t frame_ = 0;
};

}  // namespace

bool read_words(InputFile& file, std::span<std::byte> words, std::endian order) {
  if (file.read(words) != words.size()) return false;
  reorder(words, order);
  return true;
}

void write_words(OutputFile& file, std::span<const std::byte> words, std::endian order) {
  std::vector<std::byte> ordered(words.begin(), words.end());
  reorder(ordered, order);
  file.write(ordered);
}

std::uint32_t count_frames(const InputFile& file, std::uint64_t header_bytes, std::int32_t points,
                           std::int32_t frames, Notes& notes) {
  const std::string claim =
      fmt::format("{}: its header says {} frames of {} points", file.name(), frames, points);
  if (points <= 0 || frames <= 0) throw Error(claim + ", so it is empty or is not a point cache");
  const std::uint64_t frame_bytes = sizeof(Point) * static_cast<std::uint64_t>(points);
  const std::uint64_t body = file.size() - std::min(file.size(), header_bytes);
  const std::uint64_t held = body / frame_bytes;
  if (held < static_cast<std::uint64_t>(frames)) {
    throw Error(
        fmt::format("{}, but it is cut off after {} whole frames; copy or bake it again", claim, held));
  }
  if (body % frame_bytes != 0 || held > INT32_MAX) {
    throw Error(
        fmt::format("{}, which does not fit its size of {} bytes; it is damaged", claim, file.size()));
  }
  if (held > static_cast<std::uint64_t>(frames)) {
    notes.push_back(fmt::format("{}, and it holds {} frames; reading them all", claim, held));
  }
  return static_cast<std::uint32_t>(held);
}

std::unique_ptr<Clip> cache_frames(InputFile file, const ClipInfo& info, std::endian order, double unit) {
  return std::make_unique<CacheFrames>(std::move(file), info, order, unit);
}

void write_frames(OutputFile& file, Clip& clip, Vec3 origin, std::endian order) {
  const ClipInfo info = clip.info();
  std::vector<Point> positions(info.track_count);
  for (std::uint32_t frame = 0; frame < info.frame_count; ++frame) {
    clip.read_frame(positions);
    for (Point& position : positions) position = to_point(to_vec(position) + origin);
    write_words(file, std::as_bytes(std::span(positions)), order);
  }
}

}  // namespace aspen

// Shows that every prefix plays: how far the pose from part of a file is from the whole file's.
// Usage: partial_playback FILE.aspen

#include <aspen/runtime.h>

#include <cmath>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <vector>

namespace {

/// From the middle of the clip. Empty until the header has arrived.
std::vector<aspen::Point> pose_of(const aspen::Decoder& decoder) {
  if (decoder.header() == nullptr) return {};
  std::vector<aspen::Point> pose(decoder.header()->track_count);
  aspen::Player(decoder).sample(aspen::duration(*decoder.header()) / 2, pose);
  return pose;
}

}  // namespace

int main(int argc, char** argv) {
  std::ifstream file(argc == 2 ? argv[1] : "", std::ios::binary);
  if (!file) {
    std::fputs("usage: partial_playback FILE.aspen\n", stderr);
    return 2;
  }
  const std::vector<char> content(std::istreambuf_iterator<char>(file), {});
  const std::span bytes = std::as_bytes(std::span(content));

  std::vector<aspen::Point> whole;
  for (std::size_t size = bytes.size(); size >= 500; size /= 2) {
    aspen::Decoder decoder;
    if (const auto fed = decoder.feed(bytes.first(size)); !fed) {
      std::fprintf(stderr, "%s: %s\n", argv[1], fed.error().c_str());
      return 1;
    }
    const std::vector<aspen::Point> pose = pose_of(decoder);
    if (whole.empty()) whole = pose;
    double sum = 0;
    for (std::size_t i = 0; i < pose.size(); ++i)
      sum += std::pow(distance(to_vec(pose[i]), to_vec(whole[i])), 2);
    std::printf("%zu bytes: %zu branches, %.1f mm RMS from the whole\n", size,
                decoder.plant().branches.size(), 1000 * std::sqrt(sum / static_cast<double>(whole.size())));
  }
}

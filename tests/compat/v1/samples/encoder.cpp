// Encodes motion that a program makes: a rope that swings.
// Usage: encoder OUT.aspen

#include <aspen/authoring.h>

#include <cmath>
#include <cstdio>
#include <exception>

namespace {

constexpr std::uint32_t knots = 100;

/// A clip is read once, frame by frame, so it never has to fit in memory.
class Swinging : public aspen::Clip {
 public:
  [[nodiscard]] aspen::ClipInfo info() const override {
    return {.track_count = knots, .frame_count = 300, .fps = 30};
  }

  void read_frame(std::span<aspen::Point> positions) override {
    for (std::uint32_t i = 0; i < knots; ++i) {
      const double down = 2.0 * i / knots;
      positions[i] = aspen::to_point({0.1 * down * std::sin(3 * seconds_ - 2 * down), 0, -down});
    }
    seconds_ += 1 / info().fps;
  }

 private:
  double seconds_ = 0;
};

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) {
    std::fputs("usage: encoder OUT.aspen\n", stderr);
    return 2;
  }
  aspen::Mesh rope;
  rope.lines.sizes = {knots};
  for (std::uint32_t i = 0; i < knots; ++i) {
    rope.vertices.push_back({0, 0, -2.0 * i / knots});
    rope.lines.indices.push_back(i);
  }
  Swinging swinging;
  const aspen::Encoded encoded = aspen::encode_mesh(rope, &swinging, {.motion_tolerance = 0.001});
  aspen::write_aspen(argv[1], encoded.bytes);
  std::printf("%zu bytes, within %.2f mm\n", encoded.bytes.size(), 1000 * encoded.motion_error);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

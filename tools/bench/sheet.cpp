#include "tools/bench/sheet.h"

#include <random>

namespace aspen::bench {
namespace {

class Ripples final : public Clip {
 public:
  Ripples(const Mesh& mesh, std::uint32_t frame_count) : rest_(mesh.vertices), frame_count_(frame_count) {
    std::mt19937 random(1);
    const auto any = [&] { return 0x1p-31 * random() - 1; };
    for (int i = 1; i <= 12; ++i) {
      const Vec3 heading = normalized({any(), 0, any()});
      Wave& wave =
          waves_.emplace_back(Wave{Vec3{any() / 4, 1, any() / 4} * (0.05 / i), 0.05 * (i + any() / 2)});
      for (const Vec3 place : rest_) {
        const double phase = 2.0 * i * dot(heading, place);
        wave.phases.emplace_back(std::cos(phase), std::sin(phase));
      }
    }
  }

  [[nodiscard]] ClipInfo info() const override {
    return {static_cast<std::uint32_t>(rest_.size()), frame_count_};
  }

  void read_frame(std::span<Point> positions) override {
    places_ = rest_;
    for (const Wave& wave : waves_) {
      const double cosine = std::cos(wave.pace * frame_);
      const double sine = std::sin(wave.pace * frame_);
      for (std::size_t i = 0; i < rest_.size(); ++i)
        places_[i] += wave.swing * (wave.phases[i].first * cosine + wave.phases[i].second * sine);
    }
    std::ranges::transform(places_, positions.begin(), to_point);
    ++frame_;
  }

 private:
  struct Wave {
    Vec3 swing;
    double pace = 0;  ///< In radians a frame.
    std::vector<std::pair<float, float>> phases;
  };

  std::vector<Vec3> rest_, places_;
  std::vector<Wave> waves_;
  std::uint32_t frame_count_, frame_ = 0;
};

}  // namespace

Mesh sheet(std::uint32_t vertex_count) {
  const auto columns = static_cast<std::uint32_t>(std::ceil(std::sqrt(vertex_count)));
  Mesh mesh;
  for (std::uint32_t i = 0; i < vertex_count; ++i) {
    const std::uint32_t row = i / columns;
    mesh.vertices.push_back({0.02 * (i % columns), 0, 0.02 * row});
    if (row == 0 || i % columns == 0) continue;
    mesh.faces.sizes.push_back(4);
    mesh.faces.indices.insert(mesh.faces.indices.end(), {i - columns - 1, i - columns, i, i - 1});
  }
  return mesh;
}

std::unique_ptr<Clip> ripples(const Mesh& mesh, std::uint32_t frame_count) {
  return std::make_unique<Ripples>(mesh, frame_count);
}

}  // namespace aspen::bench

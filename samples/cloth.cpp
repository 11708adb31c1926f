// Simulates a flag in the wind and encodes it as it goes: how to give Aspen a mesh and a Clip of your own.
//
//   cloth flag.aspen

#include <cstdio>
#include <exception>
#include <numbers>

#include "aspen/authoring/encoder.h"
#include "formats/aspen_file.h"

namespace {

using aspen::Vec3;

constexpr std::uint32_t columns = 31, rows = 21, cloth_vertices = columns * rows;
constexpr double spacing = 0.05, top = 2.2;

/// The cloth's vertices come first, column by column from the pole.
aspen::Mesh flag() {
  aspen::Mesh mesh;
  const auto add_quad = [&](std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
    mesh.faces.sizes.push_back(4);
    mesh.faces.indices.insert(mesh.faces.indices.end(), {a, b, c, d});
  };
  for (std::uint32_t i = 0; i < cloth_vertices; ++i) {
    const std::uint32_t column = i / rows, row = i % rows;
    mesh.vertices.push_back({column * spacing, 0, top - row * spacing});
    if (column > 0 && row > 0) add_quad(i - rows - 1, i - rows, i, i - 1);
  }
  constexpr std::uint32_t sides = 8;
  for (std::uint32_t side = 0; side < sides; ++side) {
    const double angle = 2 * std::numbers::pi * side / sides;
    for (const double height : {0.0, top + spacing})
      mesh.vertices.push_back({0.02 * std::cos(angle) - 0.01, 0.02 * std::sin(angle), height});
    const std::uint32_t here = cloth_vertices + 2 * side, next = cloth_vertices + 2 * ((side + 1) % sides);
    add_quad(here, next, next + 1, here + 1);
  }
  return mesh;
}

/// Verlet's integration, with threads that are pulled back to their lengths after each step.
class Flutter final : public aspen::Clip {
 public:
  explicit Flutter(const aspen::Mesh& mesh) : now_(mesh.vertices), before_(now_) {
    for (std::uint32_t i = 0; i < cloth_vertices; ++i) {
      for (const std::uint32_t ahead : {1U, rows, rows + 1, rows - 1, 2U, 2 * rows}) {
        const double length = i + ahead < cloth_vertices ? distance(now_[i], now_[i + ahead]) : 1;
        // Only warp and weft are taut. The rest resist shearing and creasing a little.
        if (length < 2.5 * spacing)
          threads_.push_back({i, i + ahead, length, ahead == 1 || ahead == rows ? 0.5 : 0.03});
      }
    }
    while (seconds_ < 3) step();
  }

  [[nodiscard]] aspen::ClipInfo info() const override {
    return {static_cast<std::uint32_t>(now_.size()), 12 * fps, fps};
  }

  void read_frame(std::span<aspen::Point> positions) override {
    for (int i = 0; i < steps_in_frame; ++i) step();
    std::transform(now_.begin(), now_.end(), positions.begin(), aspen::to_point);
  }

 private:
  static constexpr int fps = 30, steps_in_frame = 40;
  static constexpr double tick = 1.0 / fps / steps_in_frame;

  struct Thread {
    std::uint32_t from, to;
    double length, stiffness;
  };

  [[nodiscard]] Vec3 wind_at(Vec3 place) const {
    const double eddy = 9 * seconds_ - 6 * place.x + 1.5 * place.z;
    return {6.5 + 1.5 * std::sin(0.9 * seconds_),
            1.7 * std::sin(eddy) + 0.8 * std::sin(1.7 * eddy - 4 * place.z), 0.6};
  }

  void step() {
    seconds_ += tick;
    std::vector<Vec3> next = now_;
    for (std::uint32_t i = rows; i < cloth_vertices; ++i) {
      const Vec3 down = i % rows == 0 ? now_[i + 1] - now_[i] : now_[i] - now_[i - 1];
      const Vec3 normal = normalized(cross(now_[i] - now_[i - rows], down));
      const Vec3 flow = wind_at(now_[i]) - (now_[i] - before_[i]) / tick;
      const Vec3 push = normal * (18 * dot(normal, flow)) + flow * 3 + Vec3{0, 0, -9.81};
      next[i] += now_[i] - before_[i] + push * (tick * tick);
    }
    for (const auto& [from, to, length, stiffness] : threads_) {
      const Vec3 pull = (next[to] - next[from]) * (stiffness * (1 - length / distance(next[from], next[to])));
      if (from >= rows) next[from] += pull;
      if (to >= rows) next[to] -= pull;
    }
    before_.swap(now_);
    now_.swap(next);
  }

  std::vector<Vec3> now_, before_;
  std::vector<Thread> threads_;
  double seconds_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: cloth OUT.aspen\n", stderr);
    return 2;
  }
  try {
    const aspen::Mesh mesh = flag();
    Flutter motion(mesh);
    const aspen::Encoded encoded =
        aspen::encode_mesh(mesh, &motion, {.motion_tolerance = 0.001, .effort = 3});
    aspen::write_aspen(argv[1], encoded.bytes);
    std::fprintf(stderr, "%s: %zu bytes, within %.1f mm\n", argv[1], encoded.bytes.size(),
                 1000 * encoded.motion_error);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "cloth: %s\n", error.what());
    return 1;
  }
}

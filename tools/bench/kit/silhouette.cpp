#include "tools/bench/kit/silhouette.h"

#include <algorithm>
#include <cstring>
#include <numbers>

#include "animation/figure/armature.h"
#include "codec/encode/pixels.h"

namespace aspen::bench {
namespace {

constexpr int pixels_high = 64, samples_across = 6, side_count = 4;

/// What a material cuts its shape out by. It has no pixels if all of it shows.
struct Mask {
  Pixels pixels;
  Texture texture;
  float cutoff = 0;

  [[nodiscard]] bool shows(double u, double v) const {
    if (pixels.rows.empty()) return true;
    const auto texel = [&](double coordinate, int axis, std::uint32_t size) {
      coordinate = coordinate * texture.scale[axis] + texture.offset[axis];
      coordinate =
          texture.wrap[axis] == Wrap::clamp ? std::max(coordinate, 0.0) : coordinate - std::floor(coordinate);
      return std::min<std::size_t>(static_cast<std::size_t>(coordinate * size), size - 1);
    };
    return static_cast<float>(
               pixels.rows[texel(v, 1, pixels.height) * pixels.width + texel(u, 0, pixels.width)][3]) >
           255 * cutoff;
  }
};

Mask mask_of(const Figure& figure, const Material& material) {
  Mask mask{.texture = material.textures[Material::base_colour_map], .cutoff = material.alpha_cutoff};
  if (material.alpha_mode == AlphaMode::opaque || mask.texture.image < 0 || figure.level(0).uvs[0].empty())
    return mask;
  const auto& [width, height, bytes] = figure.images()[mask.texture.image];
  if (width == 0) {
    mask.pixels = pixels_of({bytes.begin(), bytes.end()}).value_or(Pixels{});
  } else {
    mask.pixels = {width, height, std::vector<Rgba>(bytes.size() / sizeof(Rgba))};
    std::memcpy(mask.pixels.rows.data(), bytes.data(), bytes.size());
  }
  return mask;
}

struct Raster {
  int width = 0, height = 0;
  std::vector<bool> samples = std::vector<bool>(static_cast<std::size_t>(width) * height);

  /// The corners have x and y in samples.
  void fill(const std::array<Vec3, 3>& corners, const std::array<Uv, 3>& uvs, const Mask& mask) {
    const auto& [a, b, c] = corners;
    const double area = cross(b - a, c - a).z;
    const Vec3 low = low_corner(a, low_corner(b, c)), high = high_corner(a, high_corner(b, c));
    for (int y = std::max(0, static_cast<int>(low.y)); area != 0 && y <= high.y && y < height; ++y) {
      for (int x = std::max(0, static_cast<int>(low.x)); x <= high.x && x < width; ++x) {
        const Vec3 at{x + 0.5, y + 0.5, 0};
        const double of_a = cross(b - at, c - at).z / area, of_b = cross(c - at, a - at).z / area,
                     of_c = 1 - of_a - of_b;
        const auto blend = [&](int axis) {
          return of_a * uvs[0][axis] + of_b * uvs[1][axis] + of_c * uvs[2][axis];
        };
        if (std::min({of_a, of_b, of_c}) >= 0 && mask.shows(blend(0), blend(1)))
          samples[y * width + x] = true;
      }
    }
  }

  void add_pixels(std::vector<bool>& pixels) const {
    std::vector<int> counts(samples.size() / samples_across / samples_across);
    for (int i = 0; i < width * height; ++i)
      counts[i / width / samples_across * (width / samples_across) + i % width / samples_across] +=
          samples[i] ? 1 : 0;
    for (const int count : counts) pixels.push_back(2 * count >= samples_across * samples_across);
  }
};

Vec3 skinned_vertex(const FigureLevel& level, std::size_t vertex, std::span<const JointMatrix> matrices) {
  Vec3 sum;
  for (std::size_t i = 0; i < 4; ++i)
    sum += affine_of(matrices[level.joints[vertex][i]]).point(to_vec(level.positions[vertex])) *
           level.weights[vertex][i];
  return sum;
}

}  // namespace

std::vector<bool> silhouette_of(const Figure& figure, const Header& header) {
  const Vec3 up = direction(header.up), low = to_vec(header.low), high = to_vec(header.high);
  const double pixel = dot(high - low, up) / pixels_high, scale = samples_across / pixel;
  // Leaves reach beyond the box.
  const int width = static_cast<int>(length(cross(high - low, up)) / pixel) + 8, height = pixels_high + 8;
  const FigureLevel& level = figure.level(0);
  std::vector<Mask> masks;
  masks.reserve(figure.parts().size());
  for (const FigurePart& part : figure.parts())
    masks.push_back(mask_of(figure, figure.materials()[part.material]));
  std::vector<bool> pixels;
  for (int side = 0; side < side_count; ++side) {
    const double angle = std::numbers::pi * side / side_count;
    const Vec3 right = frame_along(up, perpendicular(up)).to_world({std::cos(angle), std::sin(angle), 0});
    Raster raster{width * samples_across, height * samples_across};
    for (std::size_t first = 0, part = 0; first < level.indices.size(); first += 3) {
      while (first >= level.part_ends[part]) ++part;
      std::array<Vec3, 3> corners;
      std::array<Uv, 3> uvs{};
      for (std::size_t i = 0; i < 3; ++i) {
        const std::uint32_t vertex = level.indices[first + i];
        const Vec3 offset = to_vec(level.positions[vertex]) - lerp(low, high, 0.5);
        corners[i] = {dot(offset, right) * scale + raster.width / 2.0,
                      dot(offset, up) * scale + raster.height / 2.0, 0};
        if (!level.uvs[0].empty()) uvs[i] = level.uvs[0][vertex];
      }
      raster.fill(corners, uvs, masks[part]);
    }
    raster.add_pixels(pixels);
  }
  return pixels;
}

double overlap(const std::vector<bool>& a, const std::vector<bool>& b) {
  double both = 0, either = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    both += a[i] && b[i] ? 1 : 0;
    either += a[i] || b[i] ? 1 : 0;
  }
  return either > 0 ? both / either : 0;
}

double sway_of(const Figure& figure, const Decoder& decoder) {
  constexpr int steps = 8;
  const FigureLevel& level = figure.level(0);
  Player player(decoder);
  FigurePlayer poser(figure, player);
  std::vector<Vec3> sums(level.joints.size());
  double squares = 0;
  for (int step = 0; step < steps; ++step) {
    const std::span matrices = poser.advance(0.5, 0);
    for (std::size_t vertex = 0; vertex < sums.size(); ++vertex) {
      const Vec3 move = skinned_vertex(level, vertex, matrices) - to_vec(level.positions[vertex]);
      sums[vertex] += move;
      squares += dot(move, move);
    }
  }
  for (const Vec3 sum : sums) squares -= dot(sum, sum) / steps;
  return std::sqrt(std::max(squares, 0.0) / steps /
                   static_cast<double>(std::max<std::size_t>(sums.size(), 1)));
}

}  // namespace aspen::bench

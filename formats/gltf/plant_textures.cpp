#include "formats/gltf/plant_textures.h"

#include <numbers>

#include "animation/geometry/anchor.h"
#include "formats/mesh/colour.h"
#include "formats/mesh/image_file.h"

namespace aspen {
namespace {

constexpr int side = 256;

Rgba grey(double brightness, double opacity) {
  const std::uint8_t shade = linear_to_srgb(brightness);
  return {shade, shade, shade, to_byte(opacity)};
}

/// From 0 to 1, over a grid of so many cells that wraps round.
double noise(double u, double v, std::uint32_t columns, std::uint32_t rows) {
  const auto eased = [](double t) { return t * t * (3 - 2 * t); };
  const auto column = static_cast<std::uint32_t>(u * columns), row = static_cast<std::uint32_t>(v * rows);
  const auto along_row = [&](std::uint32_t at) {
    const auto corner = [&](std::uint32_t c) { return scatter(columns * side + c % columns, at % rows); };
    return std::lerp(corner(column), corner(column + 1), eased(u * columns - column));
  };
  return std::lerp(along_row(row), along_row(row + 1), eased(v * rows - row));
}

/// Draws in a leaf's own units: x across from its midrib, and y from 0 at the stalk to 1 at the tip.
class LeafCanvas {
 public:
  explicit LeafCanvas(double half_width)
      : half_width_(half_width), pixels_(std::size_t{side} * side, grey(0.6, 0)) {}

  void stroke(Vec3 from, Vec3 to, double width, double brightness) {
    const Vec3 span = to - from;
    fill(std::min(from.y, to.y) - width, std::max(from.y, to.y) + width, brightness, [&](Vec3 at) {
      return width / 2 -
             distance(at, from + span * std::clamp(dot(at - from, span) / dot(span, span), 0.0, 1.0));
    });
  }

  /// The lower `taper` is, the nearer to the stalk the blade is widest.
  void blade(double width, double stalk, double taper) {
    const auto edge = [&](double t) {
      return width * std::pow(std::sin(std::numbers::pi * std::pow(std::clamp(t, 0.0, 0.999), taper)), 0.9);
    };
    fill(stalk, 0.99, 0.72, [&](Vec3 at) { return edge((at.y - stalk) / (0.99 - stalk)) - std::abs(at.x); });
    for (int vein = 0; vein < 14; ++vein) {
      const double t = 0.03 + 0.055 * (vein - vein % 2),
                   reach = (vein % 2 == 0 ? 0.88 : -0.88) * edge(t + 0.17);
      stroke({0, std::lerp(stalk, 0.99, t)}, {reach, std::lerp(stalk, 0.99, t + 0.17)}, 0.008, 0.88);
    }
    stroke({0, 0}, {0, 0.93}, 0.016, 0.98);
  }

  /// Its needles are thicker than life, so that a mask keeps them at a distance.
  void shoot(double start, double angle, double size) {
    const auto step = [](double heading, double reach) {
      return Vec3{std::sin(heading), std::cos(heading)} * reach;
    };
    for (int needle = 0; 0.012 * needle < size; ++needle) {
      const double along = 0.012 * needle,
                   lean = (0.75 + 0.2 * scatter(1, needle)) * std::min(1.0, 0.2 + 12 * (size - along));
      const Vec3 foot = Vec3{0, start} + step(angle, along);
      stroke(foot, foot + step(angle + (needle % 2 == 0 ? lean : -lean), 0.062), 0.012,
             0.4 + 0.2 * scatter(2, needle) + 0.4 * std::pow(along / size, 2));
    }
    stroke({0, start}, Vec3{0, start} + step(angle, size), 0.009, 0.25);
  }

  [[nodiscard]] Image png() const { return png_of(pixels_, side); }

 private:
  /// `depth` is how far a place lies inside the shape.
  template <typename Depth>
  void fill(double low, double high, double brightness, Depth depth) {
    for (int row = 0; row < side; ++row) {
      const double y = 1 - (row + 0.5) / side;
      for (int column = 0; y >= low && y <= high && column < side; ++column) {
        const double cover = 0.5 + side * depth(Vec3{half_width_ * (2 * (column + 0.5) / side - 1), y});
        Rgba& pixel = pixels_[row * side + column];
        if (cover > 0.25) pixel = grey(brightness, std::max(cover, pixel[3] / 255.0));
      }
    }
  }

  double half_width_;
  std::vector<Rgba> pixels_;
};

}  // namespace

Image bark_image() {
  std::vector<Rgba> pixels;
  for (double v = 0; pixels.size() < std::size_t{side} * side; v += 1.0 / side) {
    for (int column = 0; column < side; ++column) {
      const double u = static_cast<double>(column) / side;
      const double ridge = std::abs(0.7 * noise(u, v, 16, 4) + 0.3 * noise(u, v, 40, 13) - 0.5);
      pixels.push_back(grey(0.25 + 0.45 * std::min(ridge / 0.12, 1.0) + 0.3 * noise(u, v, 64, 48), 1));
    }
  }
  return png_of(pixels, side);
}

Image leaf_image(LeafShape shape, double half_width) {
  LeafCanvas canvas(half_width);
  if (shape == LeafShape::needle) {
    for (const double way : {-1, 1}) {
      canvas.shoot(0.08 + 0.03 * way, 0.62 * way, 0.5);
      canvas.shoot(0.48 + 0.02 * way, 0.62 * way, 0.33);
    }
    canvas.shoot(0, 0, 0.9);
  } else if (shape == LeafShape::narrow) {
    canvas.blade(0.11, 0.04, 0.8);
  } else {
    canvas.blade(0.33, 0.12, 0.72);
  }
  return canvas.png();
}

}  // namespace aspen

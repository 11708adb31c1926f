#include "animation/geometry/plant_textures.h"

#include <numbers>

#include "animation/geometry/leaf_habit.h"
#include "codec/colour.h"
#include "codec/hash.h"

namespace aspen {
namespace {

constexpr int texture_side = 256;

double mix(double from, double to, double share) { return from + (to - from) * share; }

Rgba grey(double brightness, double opacity) {
  const std::uint8_t shade = linear_to_srgb(brightness);
  return {shade, shade, shade, to_byte(opacity)};
}

/// From 0 to 1, over a grid of so many cells that wraps round.
double value_noise(double u, double v, std::uint32_t columns, std::uint32_t rows) {
  const auto eased = [](double t) { return t * t * (3 - 2 * t); };
  const auto column = static_cast<std::uint32_t>(u * columns), row = static_cast<std::uint32_t>(v * rows);
  const auto along_row = [&](std::uint32_t at) {
    const auto corner = [&](std::uint32_t c) {
      return scatter(columns * texture_side + c % columns, at % rows);
    };
    return mix(corner(column), corner(column + 1), eased(u * columns - column));
  };
  return mix(along_row(row), along_row(row + 1), eased(v * rows - row));
}

/// Draws in a leaf's own units: x across from its midrib, and y from 0 at the stalk to 1 at the tip.
class LeafCanvas {
 public:
  explicit LeafCanvas(double half_width)
      : half_width_(half_width), pixels_(std::size_t{texture_side} * texture_side, grey(0.72, 0)) {}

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
      stroke({0, mix(stalk, 0.99, t)}, {reach, mix(stalk, 0.99, t + 0.17)}, 0.008, 0.88);
    }
    stroke({0, 0}, {0, 0.93}, 0.016, 0.98);
  }

  /// Its needles are thicker than life, so that a mask keeps them at a distance.
  void shoot(double start, double angle, double size, double needle_width) {
    const auto step = [](double heading, double reach) {
      return Vec3{std::sin(heading), std::cos(heading)} * reach;
    };
    for (int needle = 0; 0.012 * needle < size; ++needle) {
      const double along = 0.012 * needle,
                   lean = (0.75 + 0.2 * scatter(1, needle)) * std::min(1.0, 0.2 + 12 * (size - along));
      const Vec3 foot = Vec3{0, start} + step(angle, along);
      stroke(foot, foot + step(angle + (needle % 2 == 0 ? lean : -lean), 0.062), needle_width,
             0.5 + 0.2 * scatter(2, needle) + 0.3 * std::pow(along / size, 2));
    }
    stroke({0, start}, Vec3{0, start} + step(angle, size), 0.009, 0.25);
  }

  /// Clear outside the card.
  [[nodiscard]] Rgba at(Vec3 place) const {
    const double column = texture_side * (0.5 + 0.5 * place.x / half_width_),
                 row = texture_side * (1 - place.y / kite_tip);
    if (!(column >= 0 && column < texture_side && row >= 0 && row < texture_side)) return {};
    return pixels_[static_cast<int>(row) * texture_side + static_cast<int>(column)];
  }

  [[nodiscard]] const std::vector<Rgba>& pixels() const { return pixels_; }

 private:
  /// `depth` is how far a place lies inside the shape.
  template <typename Depth>
  void fill(double low, double high, double brightness, Depth depth) {
    for (int row = 0; row < texture_side; ++row) {
      const double y = kite_tip * (1 - (row + 0.5) / texture_side);
      for (int column = 0; y >= low && y <= high && column < texture_side; ++column) {
        const double cover =
            0.5 + texture_side * depth(Vec3{half_width_ * (2 * (column + 0.5) / texture_side - 1), y});
        Rgba& pixel = pixels_[row * texture_side + column];
        if (cover > 0.25) pixel = grey(brightness, std::max(cover, pixel[3] / 255.0));
      }
    }
  }

  double half_width_;
  std::vector<Rgba> pixels_;
};

double bark_height(int column, int row) {
  const double u = static_cast<double>(column % texture_side) / texture_side,
               v = static_cast<double>(row % texture_side) / texture_side;
  const double ridge = std::abs(0.7 * value_noise(u, v, 24, 6) + 0.3 * value_noise(u, v, 56, 17) - 0.5);
  return 0.3 + 0.42 * std::min(ridge / 0.12, 1.0) + 0.28 * value_noise(u, v, 64, 48);
}

PaintedImage paint_bark(PlantImage image) {
  PaintedImage painted{texture_side};
  for (int i = 0; i < texture_side * texture_side; ++i) {
    const int column = i % texture_side, row = i / texture_side;
    const double height = bark_height(column, row);
    if (image == bark_shades) {
      painted.pixels.push_back(grey(height, 1));
      continue;
    }
    // Green points up the image.
    const Vec3 normal =
        normalized({height - bark_height(column + 1, row), bark_height(column, row + 1) - height, 0.3});
    painted.pixels.push_back(
        {to_byte(0.5 + normal.x / 2), to_byte(0.5 + normal.y / 2), to_byte(0.5 + normal.z / 2), 255});
  }
  return painted;
}

/// Stamps small copies of a leaf all over it, until they cover enough.
std::vector<Rgba> paint_cloud(const LeafCanvas& leaf, double size) {
  constexpr int count = texture_side * texture_side;
  std::vector<Rgba> pixels(count, grey(0.72, 0));
  const int reach = static_cast<int>(0.52 * size * texture_side);
  for (int stamp = 0, covered = 0; covered < cloud_cover * count; ++stamp) {
    // Roberts's sequence, whose points keep apart.
    const auto place = [&](double step) {
      return reach + 2 + static_cast<int>((texture_side - 2 * reach - 4) * std::fmod(0.5 + step * stamp, 1));
    };
    const int middle_column = place(0.754878), middle_row = place(0.569840);
    const int middle = middle_row * texture_side + middle_column;
    const double heading = std::atan2(middle_row - texture_side / 2.0, middle_column - texture_side / 2.0) +
                           2 * scatter(3, stamp) - 1;
    const Vec3 along = Vec3{std::cos(heading), std::sin(heading)} / (size * texture_side);
    const double shade = 0.86 + 0.24 * scatter(4, stamp);
    for (int y = -reach; y <= reach; ++y) {
      for (int x = -reach; x <= reach; ++x) {
        const Rgba own = leaf.at({x * along.y - y * along.x, 0.5 + x * along.x + y * along.y});
        if (own[3] < 128) continue;
        Rgba& pixel = pixels[middle + y * texture_side + x];
        covered += pixel[3] == 0 ? 1 : 0;
        const std::uint8_t shaded = to_byte(shade * own[0] / 255);
        pixel = {shaded, shaded, shaded, 255};
      }
    }
  }
  return pixels;
}

/// Very wide needles merge, and then it stands for a whole bough.
LeafCanvas paint_leaf(LeafShape shape, double needle_width) {
  LeafCanvas canvas(habit_of(shape).half_width);
  if (shape == LeafShape::needle) {
    for (const double way : {-1, 1}) {
      canvas.shoot(0.08 + 0.03 * way, 0.62 * way, 0.5, needle_width);
      canvas.shoot(0.48 + 0.02 * way, 0.62 * way, 0.33, needle_width);
    }
    canvas.shoot(0, 0, 0.9, needle_width);
  } else if (shape == LeafShape::narrow) {
    canvas.blade(0.11, 0.04, 0.8);
  } else {
    canvas.blade(0.33, 0.12, 0.72);
  }
  return canvas;
}

PaintedImage paint_leaves(LeafShape shape) {
  const LeafCanvas canvas = paint_leaf(shape, 0.014);
  const std::vector<Rgba> cloud = shape == LeafShape::needle
                                      ? paint_leaf(shape, 0.075).pixels()
                                      : paint_cloud(canvas, shape == LeafShape::broad ? 0.27 : 0.36);
  PaintedImage painted{2 * texture_side};
  for (int first = 0; first < texture_side * texture_side; first += texture_side) {
    for (const std::vector<Rgba>* half : {&canvas.pixels(), &cloud})
      painted.pixels.insert(painted.pixels.end(), half->begin() + first,
                            half->begin() + first + texture_side);
  }
  return painted;
}

template <PlantImage image, LeafShape shape>
const PaintedImage& painted_once() {
  static const PaintedImage painted = image == leaf_shades ? paint_leaves(shape) : paint_bark(image);
  return painted;
}

Material plant_material(const char* name, Colour colour, PlantImage image, Wrap wrap) {
  Material material{.name = name};
  for (int i = 0; i < 3; ++i) material.base_colour[i] = static_cast<float>(srgb_to_linear(colour[i]));
  material.textures[Material::base_colour_map] = {.image = image, .wrap = {wrap, wrap}};
  return material;
}

}  // namespace

const PaintedImage& plant_image(PlantImage image, LeafShape shape) {
  if (image == bark_shades) return painted_once<bark_shades, LeafShape::none>();
  if (image == bark_normals) return painted_once<bark_normals, LeafShape::none>();
  if (shape == LeafShape::needle) return painted_once<leaf_shades, LeafShape::needle>();
  if (shape == LeafShape::narrow) return painted_once<leaf_shades, LeafShape::narrow>();
  return painted_once<leaf_shades, LeafShape::broad>();
}

std::array<Material, 2> plant_materials(const Species& species) {
  Material bark = plant_material("bark", species.bark_colour, bark_shades, Wrap::repeat);
  bark.textures[Material::normal_map].image = bark_normals;
  Material leaves = plant_material("leaves", species.leaf_colour, leaf_shades, Wrap::clamp);
  leaves.alpha_mode = AlphaMode::mask;
  leaves.alpha_cutoff = 0.25F;
  return {bark, leaves};
}

}  // namespace aspen

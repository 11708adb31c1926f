#include "animation/geometry/plant_cover.h"

#include <algorithm>
#include <numbers>

#include "animation/geometry/leaf_habit.h"
#include "animation/geometry/plant_textures.h"

namespace aspen {
namespace {

/// Of a tube in each of PlantGeometry's grades.
constexpr std::array<std::uint32_t, 3> sides_by_grade{16, 7, 3};
/// In pixels: the radius of the thinnest branch that is drawn, which doubles among leaves; and how far a tube
/// may cut a corner.
constexpr double thinnest_radius = 0.25, flattest_corner = 0.8;
/// A bound on what a file can make a renderer draw. The thinnest wood goes without.
constexpr std::size_t most_bark_vertices = 2'000'000;
/// With fewer, each would be as large as the crown.
constexpr double fewest_clouds = 24;

/// Three numbers from -1 to 1 that belong to a leaf.
Vec3 chance_of(const Anchor& leaf, std::uint32_t item) {
  const auto seed = static_cast<std::uint32_t>(leaf.pattern * 0x1p24F);
  return Vec3{scatter(seed, item), scatter(seed, item + 1), scatter(seed, item + 2)} * 2 - Vec3{1, 1, 1};
}

class CoverMaker {
 public:
  CoverMaker(const Header& header, const ControlPoints& controls, double grain)
      : controls_(controls),
        habit_(habit_of(header.species.leaf_shape)),
        up_(direction(header.up)),
        grain_(grain),
        has_needles_(header.species.leaf_shape == LeafShape::needle) {
    const Vec3 low = to_vec(header.low), high = to_vec(header.high);
    heart_ = lerp(low, high, 0.5) - up_ * (0.12 * dot(high - low, up_));
  }

  PlantCover make(const PlantGeometry& geometry) {
    is_leafy_ = !geometry.leaves.empty();
    if (grain_ == 0) reserve(geometry);
    for (std::size_t grade = 0; grade < sides_by_grade.size(); ++grade) {
      for (const std::vector<Anchor>& rings : geometry.limbs[grade]) add_limb(rings, sides_by_grade[grade]);
    }
    std::vector<std::uint32_t>& indices = cover_.mesh.indices;
    const std::size_t bark_end = indices.size();
    cover_.bark_vertices = cover_.anchors.size();
    add_foliage(geometry);
    for (std::size_t i = indices.size(); i > bark_end; --i) indices.push_back(indices[i - 1]);
    cover_.mesh.part_ends = {static_cast<std::uint32_t>(bark_end),
                             static_cast<std::uint32_t>(indices.size())};
    return std::move(cover_);
  }

 private:
  /// A module's memory never shrinks, so arrays that grew by doubling would cost it for good.
  void reserve(const PlantGeometry& geometry) {
    std::size_t rings = 0;
    for (std::size_t grade = 0; grade < sides_by_grade.size(); ++grade) {
      for (const std::vector<Anchor>& limb : geometry.limbs[grade])
        rings += limb.size() * (sides_by_grade[grade] + 1);
    }
    const std::size_t bark = std::min(rings, most_bark_vertices), count = bark + 4 * geometry.leaves.size();
    for (std::vector<Point>* points : {&cover_.mesh.positions, &cover_.mesh.normals, &cover_.flutters})
      points->reserve(count);
    cover_.mesh.uvs[0].reserve(count);
    cover_.mesh.colours.reserve(count);
    cover_.mesh.indices.reserve(6 * bark + 12 * geometry.leaves.size());
    cover_.anchors.reserve(count);
  }

  void add_vertex(const Anchor& anchor, Vec3 position, Vec3 normal, Uv uv, Vec3 tint, Vec3 flutter = {}) {
    FigureLevel& mesh = cover_.mesh;
    const Point colour = to_point(tint);
    if (anchor.is_stand_in) flutter = anchor.departure > 0 ? position - controls_.position(anchor) : Vec3{};
    if (anchor.departure > 0) position -= flutter;
    mesh.positions.push_back(to_point(position));
    mesh.normals.push_back(to_point(normal));
    mesh.uvs[0].push_back(uv);
    mesh.colours.push_back({colour.x, colour.y, colour.z, 1});
    cover_.anchors.push_back(&anchor);
    cover_.flutters.push_back(to_point(flutter));
  }

  void add_quad(std::uint32_t a, std::uint32_t b, std::uint32_t c, std::uint32_t d) {
    for (const std::uint32_t corner : {a, b, c, a, c, d}) cover_.mesh.indices.push_back(corner);
  }

  /// A tube from the first of `rings` to the last passes near enough to those between.
  [[nodiscard]] bool is_straight(std::span<const Anchor> rings) const {
    const Vec3 from = controls_.position(rings.front()), span = controls_.position(rings.back()) - from;
    return std::all_of(rings.begin() + 1, rings.end() - 1, [&](const Anchor& ring) {
      const Vec3 offset = controls_.position(ring) - from;
      const double share = dot(offset, span) / (dot(span, span) + 1e-18);
      const double radius = rings.front().size + (rings.back().size - rings.front().size) * share;
      return distance(offset, span * share) + std::abs(ring.size - radius) < flattest_corner * grain_;
    });
  }

  void add_limb(std::span<const Anchor> rings, std::uint32_t sides) {
    constexpr std::size_t longest_stride = 16;
    if (rings[0].branch > 0 && rings[0].size < thinnest_radius * grain_ * (is_leafy_ ? 2 : 1)) return;
    if (rings[0].size < 12 * grain_) sides = std::min(sides, rings[0].size < 2 * grain_ ? 3U : 7U);
    if (cover_.anchors.size() + rings.size() * (sides + 1) > most_bark_vertices) return;
    // Few sides are narrower than their circle.
    const double widening = grain_ > 0 && sides == 3 ? 1.2 : 1;
    add_ring(rings[0], sides, widening);
    for (std::size_t from = 0, to = 1; to < rings.size(); from = to++) {
      while (to + 1 < std::min(rings.size(), from + longest_stride) &&
             is_straight(rings.subspan(from, to + 2 - from)))
        ++to;
      const auto upper = static_cast<std::uint32_t>(cover_.anchors.size()), lower = upper - sides - 1;
      add_ring(rings[to], sides, widening);
      for (std::uint32_t i = 0; i < sides; ++i) add_quad(lower + i, lower + i + 1, upper + i + 1, upper + i);
    }
  }

  void add_ring(const Anchor& ring, std::uint32_t sides, double widening) {
    const Vec3 centre = controls_.position(ring), along = to_vec(ring.along), across = to_vec(ring.across);
    const double tint = 1.4 * (0.55 + 0.45 * ring.openness);
    for (std::uint32_t side = 0; side <= sides; ++side) {
      const double angle = 2 * std::numbers::pi * (side % sides) / sides;
      const Vec3 outward = across * std::cos(angle) + cross(along, across) * std::sin(angle);
      add_vertex(ring, centre + outward * (widening * ring.size), ring.size > 0 ? outward : along,
                 {static_cast<float>(side) / static_cast<float>(sides), ring.pattern}, {tint, tint, tint});
    }
  }

  /// Stochastic pruning, after Cook et al.: the cards that are kept grow to cover as much.
  void add_foliage(const PlantGeometry& geometry) {
    const auto count =
        static_cast<double>(std::count_if(geometry.leaves.begin(), geometry.leaves.end(),
                                          [](const Anchor& leaf) { return leaf.departure == 0; }));
    // Mipmaps fatten the leaves of a cloud.
    const double squares = 0.8 * count * geometry.leaf_area / cloud_cover;
    const double side = std::min(card_pixels * grain_, std::sqrt(squares / fewest_clouds));
    if (has_needles_) return add_boughs(geometry, 0.7 * side);
    const bool has_clouds = side > 2.5 * geometry.leaf_length;
    const double scale = std::max(1.0, 0.75 * side / geometry.leaf_length);
    const double kept = has_clouds ? squares / (side * side * count) : 1 / (scale * scale);
    for (const Anchor& leaf : geometry.leaves) {
      if (leaf.pattern < kept) has_clouds ? add_cloud(leaf, side) : add_leaf(leaf, scale);
    }
  }

  /// A conifer is known by its whorls and its spire, which clouds would blur. So its sprays only grow longer,
  /// and less so near the stem.
  void add_boughs(const PlantGeometry& geometry, double longest) {
    for (const Anchor& spray : geometry.leaves) {
      const double from_stem = length(cross(controls_.position(spray) - to_vec(controls_.rest()[0]), up_));
      const double scale = std::max(1.0, std::min(longest, 0.3 * longest + from_stem) / geometry.leaf_length);
      if (spray.pattern * scale * scale < 1) add_leaf(spray, scale);
    }
  }

  /// Leaves in the sun are yellower, and those inside the crown get less of the sky.
  static Vec3 tint_of(const Anchor& leaf, Vec3 chance) {
    return (Vec3{1, 1, 1} + Vec3{0.12, 0.03, -0.05} * (chance.y + 2 * leaf.openness - 1)) *
           (1.2 * (1 + 0.15 * chance.x) * (0.5 + 0.5 * leaf.openness));
  }

  /// Much of the crown's own roundness in the normal makes it read as one body.
  [[nodiscard]] Vec3 crown_normal(Vec3 face, Vec3 outward) const {
    return normalized(face * (dot(face, outward + up_) < 0 ? -0.7 : 0.7) + outward * 0.7 + up_ * 0.4);
  }

  /// A leaf leaves its twig at an angle, hangs by its weight and turns its face to the light.
  void add_leaf(const Anchor& leaf, double scale) {
    const Vec3 stalk = controls_.position(leaf), along = to_vec(leaf.along), across = to_vec(leaf.across);
    const Vec3 chance = chance_of(leaf, 0), more = chance_of(leaf, 3),
               outward = normalized(stalk - heart_, up_);
    const Vec3 midrib = normalized(normalized(along + (across + chance * 0.35) * habit_.spread) -
                                   up_ * (habit_.droop * (1 + 0.6 * more.x)));
    const Vec3 facing = (up_ + outward * 0.7) * habit_.skyward + more * 0.6 + cross(along, across) * 0.3;
    const Vec3 side = normalized(cross(midrib, facing)), face = cross(side, midrib);
    const double size = scale * leaf.size * (1 + 0.25 * more.z);
    const Vec3 tint = tint_of(leaf, chance);
    const auto first = static_cast<std::uint32_t>(cover_.anchors.size());
    constexpr double corners[4][2] = {{0, 0}, {1, kite_waist}, {0, kite_tip}, {-1, kite_waist}};
    for (const auto& [x, y] : corners) {
      const double fold = 0.3 * std::abs(x) * habit_.half_width, curl = 0.15 * habit_.spread * y * y;
      const Vec3 offset =
          midrib * (y - habit_.overlap) + side * (x * habit_.half_width) + face * (fold - curl);
      add_vertex(leaf, stalk + offset * size, crown_normal(face - side * (0.35 * x), outward),
                 {static_cast<float>((has_needles_ && scale > 2 ? 0.75 : 0.25) + 0.25 * x),
                  static_cast<float>(1 - y / kite_tip)},
                 tint, face * (habit_.flutter * size * (y + x * kite_waist)));
    }
    add_quad(first, first + 1, first + 2, first + 3);
  }

  void add_cloud(const Anchor& leaf, double side) {
    const Vec3 place = controls_.position(leaf), outward = normalized(place - heart_, up_);
    const Vec3 chance = chance_of(leaf, 0), tint = tint_of(leaf, chance * 0.6);
    const Frame axes = frame_along(normalized((up_ + outward) * (0.35 * habit_.skyward) + chance_of(leaf, 3)),
                                   normalized(chance));
    const auto first = static_cast<std::uint32_t>(cover_.anchors.size());
    constexpr double corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
    for (const auto& [x, y] : corners) {
      // It is drawn in a little, so that the crown does not swell.
      const Vec3 corner = place + (axes.to_world({x, y, 0}) - outward * 0.3) * (side / 2);
      add_vertex(leaf, corner, crown_normal(axes.z * 0.6, normalized(corner - heart_, up_)),
                 {static_cast<float>(0.75 + 0.25 * x), static_cast<float>(0.5 - 0.5 * y)}, tint);
    }
    add_quad(first, first + 1, first + 2, first + 3);
  }

  const ControlPoints& controls_;
  const LeafHabit& habit_;
  Vec3 up_, heart_;
  double grain_;
  bool has_needles_, is_leafy_ = false;
  PlantCover cover_;
};

}  // namespace

PlantCover cover_of(const Header& header, const ControlPoints& controls, const PlantGeometry& geometry,
                    double grain) {
  return CoverMaker(header, controls, grain).make(geometry);
}

}  // namespace aspen

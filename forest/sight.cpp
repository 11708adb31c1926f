#include "forest/sight.h"

#include <algorithm>

namespace aspen::forest {
namespace {

/// A plant that is fewer pixels tall is drawn as a crown.
constexpr double least_pixels = 60;
/// This bounds the work for a view, however sharp it is.
constexpr double most_heights = 10;

struct Box {
  Vec3 low, high;
};

Box box_of(const Square& square, const TileLink& link) {
  const Vec3 low{square.x * lattice_step, square.y * lattice_step, link.lowest};
  return {low, {low.x + square.side(), low.y + square.side(), link.highest + link.tallest}};
}

double distance_between(Vec3 point, const Box& box) {
  return distance(point, high_corner(box.low, low_corner(point, box.high)));
}

}  // namespace

double range_of(const Manifest& manifest, const Square& square, double height) {
  if (square.level == manifest.root_level) return farthest_sight;
  const double cell = square.side() / (1 << cell_levels);
  const double of_cells = std::min(sight_in_cells * cell, std::sqrt(far_field * sight_in_cells * cell));
  return std::min(farthest_sight, std::max({near_field, of_cells, most_heights * height}));
}

Sight::Sight(const Viewpoint& viewpoint) : eye_(viewpoint.eye) {
  const Frame camera = frame_along(normalized(viewpoint.direction), normalized(viewpoint.up));
  const double tall = std::tan(std::clamp(viewpoint.field_of_view, 0.01, 3.0) / 2);
  const double wide = tall * std::clamp(viewpoint.aspect, 0.01, 100.0);
  inward_ = {normalized(camera.z * tall + camera.x), normalized(camera.z * tall - camera.x),
             normalized(camera.z * wide + camera.y), normalized(camera.z * wide - camera.y)};
  focal_length_ = std::clamp(viewpoint.pixels, 1.0, 1e5) / (2 * tall);
  reach_in_heights_ = std::min(focal_length_ / least_pixels, most_heights);
}

bool Sight::sees(const Bounds& plant) const {
  const Vec3 offset = to_vec(plant.centre) - eye_;
  return std::all_of(inward_.begin(), inward_.end(),
                     [&](Vec3 inward) { return dot(inward, offset) > -plant.radius; });
}

bool Sight::sees(const Square& square, const TileLink& link) const {
  const auto [low, high] = box_of(square, link);
  return std::all_of(inward_.begin(), inward_.end(), [&, low = low, high = high](Vec3 inward) {
    const Vec3 deepest{(inward.x > 0 ? high : low).x, (inward.y > 0 ? high : low).y,
                       (inward.z > 0 ? high : low).z};
    // Crowns hang over the edge.
    return dot(inward, deepest - eye_) > -link.tallest;
  });
}

double Sight::distance_to(const Bounds& plant) const {
  return distance_between(eye_, {to_vec(plant.foot), to_vec(plant.foot) + Vec3{0, 0, plant.height}});
}

double Sight::distance_to(const Square& square, const TileLink& link) const {
  return distance_between(eye_, box_of(square, link));
}

}  // namespace aspen::forest

#include "viewer/wasm/forest/ground.h"

#include <algorithm>
#include <numbers>

namespace aspen::viewer {
namespace {

/// Weighted sums over the plants near a place.
struct Sums {
  float plants = 0, heights = 0, crowns = 0, crown_heights = 0;

  void add(const Sums& other, float weight) {
    plants += weight * other.plants;
    heights += weight * other.heights;
    crowns += weight * other.crowns;
    crown_heights += weight * other.crown_heights;
  }
};

/// Calls `visit(index, weight)` for the four places of a square grid around a point, or around the nearest
/// inside.
template <typename Visit>
void around(int side, double x, double y, Visit visit) {
  x = x > 0 ? std::min(x, side - 1.001) : 0;
  y = y > 0 ? std::min(y, side - 1.001) : 0;
  const int column = static_cast<int>(x), row = static_cast<int>(y);
  const auto u = static_cast<float>(x - column), v = static_cast<float>(y - row);
  visit(row * side + column, (1 - u) * (1 - v));
  visit(row * side + column + 1, u * (1 - v));
  visit((row + 1) * side + column, (1 - u) * v);
  visit((row + 1) * side + column + 1, u * v);
}

/// The mean height of the plants at each place. Gaps take that of a grid half as fine, and so on.
std::vector<float> heights_of(const std::vector<Sums>& sums, int side, float elsewhere) {
  std::vector<float> coarse(4, elsewhere), heights(sums.size());
  const int half = std::max(side / 2, 2);
  if (side > 2) {
    std::vector<Sums> merged(half * half);
    for (int i = 0; i < side * side; ++i) merged[i / side / 2 * half + i % side / 2].add(sums[i], 1);
    coarse = heights_of(merged, half, elsewhere);
  }
  constexpr float weight_of_coarse = 0.02F;
  for (int i = 0; i < side * side; ++i) {
    float guess = 0;
    const int row = i / side;
    around(half, (i % side - 0.5) / 2, (row - 0.5) / 2,
           [&](int j, float weight) { guess += weight * coarse[j]; });
    heights[i] = (sums[i].heights + weight_of_coarse * guess) / (sums[i].plants + weight_of_coarse);
  }
  return heights;
}

std::vector<Sums> blurred(const std::vector<Sums>& sums, int stride) {
  std::vector<Sums> result(sums.size());
  for (std::size_t i = stride; i + stride < sums.size(); ++i) {
    for (const std::size_t j : {i - stride, i, i + stride}) result[i].add(sums[j], 1.0F / 3);
  }
  return result;
}

}  // namespace

double crowding_of(const forest::Tile& tile) {
  double below = 0;
  for (const forest::TileLink& link : tile.quarters) below += link.plants;
  return 1 + below / static_cast<double>(tile.instances.size());
}

bool Ground::is_left_by(Vec3 eye) const {
  const Vec3 offset = (eye - corner_) / (spacing_ * side);
  return std::max(std::abs(offset.x - 0.5), std::abs(offset.y - 0.5)) > 0.1;
}

void Ground::survey(Vec3 eye, const forest::Manifest& manifest, std::span<const forest::Tile* const> tiles,
                    float elsewhere) {
  const auto corner = [&](double middle) {
    return (16 * std::round(middle / spacing_ / 16) - 0.5 * side) * spacing_;
  };
  corner_ = {corner(eye.x), corner(eye.y), 0};
  std::vector<Sums> sums(places_.size());
  for (const forest::Tile* tile : tiles) {
    // Where the tiles below may be absent, a plant covers the ground for them too.
    const double cell = tile->square.side() / (1 << forest::cell_levels);
    const double stands_for =
        cell > spacing_ / 4 && cell < 4 * spacing_ && spacing_ > 10 ? crowding_of(*tile) : 1;
    for (std::size_t i = 0; i < tile->bounds.size(); ++i) {
      const forest::Bounds& plant = tile->bounds[i];
      const Vec3 place = (to_vec(plant.foot) - corner_) / spacing_;
      if (std::min(place.x, place.y) < 0 || std::max(place.x, place.y) > side - 1) continue;
      const forest::Model& model = manifest.model_of(tile->instances[i].representative);
      const double radius = model.crown_radius * plant.height / model.height,
                   area = std::numbers::pi * radius * radius;
      const auto crown =
          static_cast<float>(std::clamp(stands_for * area, area, area + cell * cell) / (spacing_ * spacing_));
      around(side, place.x, place.y, [&](int j, float weight) {
        sums[j].add({1, plant.foot.z, crown, crown * plant.height}, weight);
      });
    }
  }
  const std::vector<float> heights = heights_of(sums, side, elsewhere);
  // A crown is wider than a place of the fine grid.
  for (int pass = 0; spacing_ < 10 && pass < 2; ++pass) sums = blurred(blurred(sums, 1), side);
  for (std::size_t i = 0; i < places_.size(); ++i)
    places_[i] = {heights[i], 1 - std::exp(-1.3F * sums[i].crowns),
                  sums[i].crown_heights / (sums[i].crowns + 1e-3F)};
}

Ground::Place Ground::at(Vec3 point) const {
  Place place;
  around(side, (point.x - corner_.x) / spacing_, (point.y - corner_.y) / spacing_, [&](int i, float weight) {
    place = {place.height + weight * places_[i].height, place.cover + weight * places_[i].cover,
             place.canopy + weight * places_[i].canopy};
  });
  return place;
}

std::vector<Texel> Ground::texels() const {
  std::vector<Texel> texels{texel_of(corner_.x, corner_.y, spacing_, side)};
  for (const Place& place : places_) texels.push_back(texel_of(place.height, place.cover, place.canopy, 0));
  return texels;
}

}  // namespace aspen::viewer

#include "forest/survey.h"

#include <algorithm>

namespace aspen::forest {
namespace {

/// So small that all that is in view comes first.
constexpr double share_out_of_view = 0x1p-24;
/// Metres around the viewer that are fetched even out of view. Their shadows may be in it.
constexpr double surroundings = 90;
/// A tile has no tolerance, so it is weighed as if it had this one, in metres.
constexpr double tile_tolerance = 0.1;
/// A byte that removes less squared error from the nearest plant, in pixels and over all tracks, is not
/// missed.
constexpr double least_gain = 0.25;
/// That of a byte which removes one squared tolerance.
constexpr int unit_importance = 128;

double squared(double value) { return value * value; }

void find_tiles(const Manifest& manifest, const Sight& sight, const TileFinder& find_tile,
                std::vector<TileNeed>& tiles) {
  const auto consider = [&](const TileLink& link, const Square& square) {
    if (link.plants == 0) return;
    const double distance = sight.distance_to(square, link);
    const bool in_view = sight.sees(square, link);
    if (!(distance < range_of(manifest, square, link.tallest)) || (!in_view && distance > surroundings))
      return;
    const double weight =
        squared(tile_tolerance * sight.pixels_per_metre(distance)) * (in_view ? 1 : share_out_of_view);
    const Tile* tile = find_tile(link.tile);
    // A tile belongs in one place only, so no links can lead to it twice.
    if (tile != nullptr && tile->square != square) return;
    tiles.push_back({{manifest.member_of_tile(link.tile), in_view, distance, weight}, link, square, tile});
  };
  consider(manifest.root, {0, 0, manifest.root_level});
  for (std::size_t next = 0; next < tiles.size();) {
    const Tile* tile = tiles[next++].tile;
    for (unsigned quarter = 0; tile != nullptr && tile->square.level > 0 && quarter < 4; ++quarter)
      consider(tile->quarters[quarter], tile->square.quarter(quarter));
  }
}

/// Of the plants of one model, on one side of the frustum.
struct Crowd {
  double nearest = farthest_sight;
  double sum = 0, largest = 0;  ///< Of the squares of their heights in pixels.
};

ModelNeed need_of(const Model& model, std::uint32_t index, const Crowd& seen, const Crowd& unseen) {
  const bool in_view = seen.sum > 0;
  const double to_tolerances = squared(model.tolerance / model.height);
  ModelNeed need{{Manifest::member_of_model(index), in_view, (in_view ? seen : unseen).nearest,
                  to_tolerances * (seen.sum + share_out_of_view * unseen.sum)}};
  const auto gain = [&](const Stretch& stretch) {
    return to_tolerances * std::max(seen.largest, unseen.largest) *
           std::exp2((stretch.importance - unit_importance) / 4.0);
  };
  while (need.stretches < model.stretches.size() && gain(model.stretches[need.stretches]) > least_gain)
    ++need.stretches;
  return need;
}

}  // namespace

Survey survey(const Manifest& manifest, const Sight& sight, const TileFinder& find_tile) {
  Survey found;
  find_tiles(manifest, sight, find_tile, found.tiles);
  std::vector<Crowd> seen(manifest.models.size()), unseen(manifest.models.size());
  for (const TileNeed& need : found.tiles) {
    for_near_plants(need, sight, [&](std::uint32_t i, double distance) {
      const Bounds& plant = need.tile->bounds[i];
      const bool in_view = sight.sees(plant);
      if (!in_view && distance > surroundings) return;
      Crowd& crowd =
          (in_view ? seen : unseen)[manifest.representatives[need.tile->instances[i].representative].model];
      const double size = squared(plant.height * sight.pixels_per_metre(distance));
      crowd = {std::min(crowd.nearest, distance), crowd.sum + size, std::max(crowd.largest, size)};
    });
  }
  for (std::uint32_t model = 0; model < seen.size(); ++model) {
    if (seen[model].sum + unseen[model].sum > 0)
      found.models.push_back(need_of(manifest.models[model], model, seen[model], unseen[model]));
  }
  return found;
}

}  // namespace aspen::forest

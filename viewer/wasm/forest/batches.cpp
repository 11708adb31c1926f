#include "viewer/wasm/forest/batches.h"

#include <algorithm>

#include "aspen/forest.h"

namespace aspen::viewer {
namespace {

/// In pixels of radius. A thinner branch needs only three sides, and then is not drawn at all.
constexpr double thinnest_limb = 3, thinnest_twig = 0.33;
/// In pixels, for the vertices of a mesh that are merged.
constexpr double coarsest_cell = 8;
/// An artist's card may be a single leaf, so it is merged only to this share of a spray's length.
constexpr double card_share = 0.7;
/// In texels of the shadow map, where twigs are lost among the leaves.
constexpr double shadow_spray = 22, shadow_twig = 1.2;
/// Of a plant's reach: over this last share it turns into a crown. shaders/crown.vert.glsl does the converse.
constexpr double fading_share = 0.15;

struct NearPlant {
  double distance;
  const forest::Tile* tile;
  const Scenery::Plot* plot;
  std::uint32_t index;
  bool is_seen, casts;
};

void add_run(Batches& batches, Part part, Batch batch, double first, double end) {
  const auto index = static_cast<std::size_t>(part);
  batch.end = static_cast<float>(end);
  for (auto next = static_cast<std::uint32_t>(first); next < end; next += batch_sizes[index]) {
    batch.first = static_cast<float>(next);
    batches[index].push_back(batch);
  }
}

/// How finely a picture shows a plant.
struct Grain {
  double pixels_per_metre, spray_pixels, twig_pixels;
};

void add_figure(Batches& batches, const Figure& figure, Batch batch, const Grain& grain) {
  const auto thicker_than = [&](double pixels) {
    const auto is_thicker = [&](float girth) { return girth * grain.pixels_per_metre > pixels; };
    return static_cast<double>(std::partition_point(figure.girths.begin(), figure.girths.end(), is_thicker) -
                               figure.girths.begin());
  };
  batch.figure = static_cast<float>(figure.address);
  batch.detail = static_cast<float>(grain.pixels_per_metre / grain.twig_pixels);
  const bool is_mesh = !figure.levels.empty();
  if (is_mesh) {
    const Figure::Level* level = &figure.levels.back();
    while (level->cell * grain.pixels_per_metre >
           coarsest_cell * std::sqrt(grain.twig_pixels / thinnest_twig))
      --level;
    add_run(batches, Part::faces, batch, level->first, level->end);
  } else {
    const double limbs = thicker_than(thinnest_limb);
    add_run(batches, Part::limbs, batch, 0, limbs);
    add_run(batches, Part::twigs, batch, limbs, thicker_than(grain.twig_pixels));
  }
  // Fewer and larger sprays cover as much. Above the full count, none is left dwindling.
  const double size =
      figure.spray_length * grain.pixels_per_metre / (grain.spray_pixels * (is_mesh ? card_share : 1));
  batch.detail = static_cast<float>(std::clamp<double>(figure.sprays * size * size, figure.fewest_sprays,
                                                       std::max(figure.fewest_sprays, 2.0F * figure.sprays)));
  add_run(batches, is_mesh ? Part::faces : Part::sprays, batch, 0,
          std::min<double>(std::ceil(batch.detail), figure.sprays));
}

bool shades(const ShadowBox& box, Vec3 centre, double radius) {
  return length(cross(centre - box.centre, box.sunward)) < box.radius + radius;
}

std::vector<NearPlant> add_crowns(const forest::StandClient& client, const Scenery& scenery,
                                  const Occasion& occasion, Batches& seen, Batches& casting) {
  std::vector<NearPlant> near;
  // The finest tiles are the nearest.
  for (std::size_t index = client.needs().tiles.size(); index-- > 0;) {
    const forest::TileNeed* need = &client.needs().tiles[index];
    const Scenery::Plot* plot = scenery.plot(need->link.tile);
    if (plot == nullptr || need->tile == nullptr) continue;
    const Batch batch{.plant = static_cast<float>(plot->address), .shown = static_cast<float>(plot->shown)};
    const auto count = static_cast<double>(need->tile->instances.size());
    const double side = need->square.side();
    const Vec3 middle{need->square.x * forest::lattice_step + side / 2,
                      need->square.y * forest::lattice_step + side / 2,
                      (need->link.lowest + need->link.highest) / 2};
    if (need->in_view) add_run(seen, Part::crowns, batch, 0, count);
    if (shades(occasion.shadows, middle, 0.75 * side + need->link.highest - middle.z + need->link.tallest))
      add_run(casting, Part::crowns, batch, 0, count);
    forest::for_near_plants(*need, occasion.sight, [&](std::uint32_t i, double distance) {
      const forest::Bounds& plant = need->tile->bounds[i];
      const bool is_seen = occasion.sight.sees(plant),
                 casts = shades(occasion.shadows, to_vec(plant.centre), plant.radius);
      if (is_seen || casts) near.push_back({distance, need->tile, plot, i, is_seen, casts});
    });
  }
  return near;
}

}  // namespace

void choose_batches(const forest::StandClient& client, const Scenery& scenery, const Occasion& occasion,
                    Batches& seen, Batches& casting) {
  for (Batches* batches : {&seen, &casting}) {
    for (std::vector<Batch>& part : *batches) part.clear();
  }
  std::vector<NearPlant> near = add_crowns(client, scenery, occasion, seen, casting);
  std::sort(near.begin(), near.end(),
            [](const NearPlant& a, const NearPlant& b) { return a.distance < b.distance; });
  const forest::Manifest& manifest = *client.manifest();
  for (const auto& [distance, tile, plot, index, is_seen, casts] : near) {
    const forest::Instance& plant = tile->instances[index];
    const forest::Bounds& bounds = tile->bounds[index];
    const forest::Representative& representative = manifest.representatives[plant.representative];
    const Scenery::Cast& cast = scenery.cast(representative.model);
    const Ground::Place place = scenery.ground_at(to_vec(bounds.foot));
    Batch batch{
        .plant = static_cast<float>(plot->address + 1 + Scenery::texels_in_plant * index),
        .frame = static_cast<float>(std::fmod(
            forest::loop_time(manifest, plant, occasion.seconds) * manifest.fps, manifest.frame_count)),
        .gust = static_cast<float>(forest::gust_at(occasion.gusts, to_vec(bounds.foot), 1)),
        .canopy = place.canopy,
        .cover = place.cover,
        .leaf_colour = static_cast<float>(word_of(representative.leaf_colour)),
        .chance = static_cast<float>(forest::loop_time(manifest, plant, 0) + forest::tempo_of(plant))};
    const double scale = bounds.height / manifest.models[representative.model].height;
    const double shown =
        plot->shown * std::min(1.0, (1 - distance / occasion.sight.reach_of(bounds.height)) / fading_share);
    // A crown is farther away than the nearest point of its stem.
    const double to_crown =
        std::max(distance, aspen::distance(occasion.sight.eye(), to_vec(bounds.centre)) - bounds.height / 4);
    for (const bool is_newer : {true, false}) {
      const std::optional<Figure>& figure = is_newer ? cast.newer : cast.older;
      batch.shown = static_cast<float>(shown * (is_newer ? cast.progress : 1 - cast.progress));
      if (!figure || batch.shown == 0) continue;
      if (is_seen)
        add_figure(seen, *figure, batch,
                   {scale * occasion.sight.pixels_per_metre(to_crown), occasion.spray_pixels, thinnest_twig});
      if (casts)
        add_figure(casting, *figure, batch,
                   {scale * occasion.shadows.pixels_per_metre, shadow_spray, shadow_twig});
    }
  }
}

}  // namespace aspen::viewer

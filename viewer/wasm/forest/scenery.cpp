#include "viewer/wasm/forest/scenery.h"

#include <algorithm>

#include "aspen/forest.h"
#include "forest/memory_cost.h"
#include "forest/sight.h"
#include "viewer/wasm/forest/mesh_figure.h"

namespace aspen::viewer {
namespace {

/// A frame stops baking once it has done so many control points, which take a few milliseconds. A slow frame
/// does more, so that loading takes no longer on a slow machine.
constexpr double points_in_second = 60'000;
constexpr double seconds_between_grounds = 0.5;
/// Addresses travel as floats, which count exactly to here.
constexpr std::size_t most_addresses = 1 << 24;

std::uint32_t fixed_texels(const forest::Manifest& manifest) {
  return Scenery::representatives_address + 2 * manifest.representatives.size();
}

/// No more than the whole stand could need while every model has two figures.
std::uint32_t texels_for(const forest::Manifest& manifest, std::size_t budget) {
  std::uint64_t bytes =
      sizeof(Texel) * (std::uint64_t{manifest.root.plants} * Scenery::texels_in_plant + manifest.tile_count);
  for (const forest::Model& model : manifest.models)
    bytes += 2 * std::uint64_t{forest::cost_of(manifest, model, model.stretches.back())};
  return std::min<std::uint64_t>(
      fixed_texels(manifest) + std::min<std::uint64_t>(bytes, budget) / sizeof(Texel), most_addresses);
}

}  // namespace

Scenery::Scenery(const forest::StandClient& client, std::size_t budget, std::uint32_t most_texels)
    : client_(client),
      manifest_(*client.manifest()),
      atlas_texels_(std::min(texels_for(manifest_, budget), most_texels)),
      atlas_(atlas_texels_),
      casts_(manifest_.models.size()) {
  atlas_.allocate(fixed_texels(manifest_));
  for (const forest::Model& model : manifest_.models)
    first_layers_.push_back(first_layers_.back() + model.images);
  write_representatives();
}

const Scenery::Plot* Scenery::plot(std::uint32_t tile) const {
  const auto found = plots_.find(tile);
  return found == plots_.end() ? nullptr : &found->second;
}

Ground::Place Scenery::ground_at(Vec3 point) const {
  constexpr double within_near = 200;
  return (std::max(std::abs(point.x - eye_.x), std::abs(point.y - eye_.y)) < within_near ? near_ : far_)
      .at(point);
}

void Scenery::update(Vec3 eye, double elapsed) {
  is_settled_ = true;
  update_plots(elapsed / fading_seconds);
  update_casts(elapsed / fading_seconds);
  update_ground(eye, elapsed);
}

void Scenery::update_plots(double step) {
  for (auto plot = plots_.begin(); plot != plots_.end();) {
    if (client_.tile(plot->first) == nullptr) {
      atlas_.release(plot->second.address);
      plot = plots_.erase(plot);
      continue;
    }
    plot->second.shown = std::min(plot->second.shown + step, 1.0);
    is_settled_ = is_settled_ && plot->second.shown == 1;
    ++plot;
  }
  for (const forest::TileNeed& need : client_.needs().tiles) {
    if (need.tile != nullptr && !plots_.contains(need.link.tile)) add_plot(need.link.tile, *need.tile);
  }
}

void Scenery::add_plot(std::uint32_t index, const forest::Tile& tile) {
  const std::optional<std::uint32_t> address = atlas_.allocate(1 + texels_in_plant * tile.instances.size());
  if (!address) return;
  std::vector<Texel> texels{texel_of(forest::range_of(manifest_, tile.square, 0), crowding_of(tile), 0, 0)};
  for (std::size_t i = 0; i < tile.instances.size(); ++i) {
    const forest::Instance& plant = tile.instances[i];
    const Frame axes = plant.axes();
    for (int row = 0; row < 3; ++row)
      texels.push_back(texel_of(axes.x[row], axes.y[row], axes.z[row], plant.position()[row]));
    texels.push_back(texel_of(representatives_address + 2 * plant.representative,
                              forest::loop_time(manifest_, plant, 0), forest::tempo_of(plant),
                              forest::range_of(manifest_, tile.square, tile.bounds[i].height)));
  }
  // The mark lets the page stand these plants on a terrain of its own.
  atlas_.write(*address, texels, 1);
  plots_[index] = {*address};
  ground_is_stale_ = true;
  is_settled_ = false;
}

void Scenery::update_casts(double step) {
  bool crowns_change = false;
  for (std::uint32_t model = 0; model < casts_.size(); ++model) {
    Cast& cast = casts_[model];
    crowns_change = crowns_change || (cast.progress < 1 && !(cast.newer && cast.older));
    cast.progress = std::min(cast.progress + step, 1.0);
    if (cast.progress == 1 && cast.older) atlas_.release(std::exchange(cast.older, std::nullopt)->address);
    if (cast.progress == 1 && cast.newer && client_.model(model) == nullptr) recast(model, nullptr);
    is_settled_ = is_settled_ && cast.progress == 1;
  }
  if (crowns_change) write_representatives();

  std::vector<std::tuple<bool, double, std::uint32_t>> due;
  for (const forest::ModelNeed& need : client_.needs().models) {
    const std::uint32_t model = need.member - 1;
    const Decoder* decoder = client_.model(model);
    if (decoder != nullptr && decoder->progress().chunks != casts_[model].chunks &&
        casts_[model].progress == 1)
      due.emplace_back(!casts_[model].newer, need.weight, model);
  }
  std::sort(due.rbegin(), due.rend());
  double allowance = points_in_second * step * fading_seconds;
  for (const auto& [is_first, weight, model] : due) {
    is_settled_ = false;
    if (allowance < 0) break;
    allowance -= manifest_.models[model].stretches.back().points;
    recast(model, client_.model(model));
  }
}

/// Without a decoder, the model goes back to being a crown.
void Scenery::recast(std::uint32_t model, const Decoder* decoder) {
  Cast& cast = casts_[model];
  cast.chunks = decoder == nullptr ? 0 : decoder->progress().chunks;
  std::optional<Figure> figure;
  if (decoder != nullptr) {
    const forest::Model& facts = manifest_.models[model];
    const std::vector<Texel> texels = facts.is_mesh()
                                          ? bake_mesh(*decoder, facts, first_layers_[model], figure.emplace())
                                          : bake(*decoder, facts, figure.emplace());
    const std::vector<Image>& images = decoder->mesh().appearance.images;
    for (std::uint32_t i = 0; !cast.has_layers && i < images.size(); ++i)
      new_layers_.push_back({first_layers_[model] + i, images[i]});
    cast.has_layers = true;
    const std::optional<std::uint32_t> address = atlas_.allocate(texels.size());
    // What is on show stays until some figure has shrunk away and left room.
    if (!address &&
        std::any_of(casts_.begin(), casts_.end(), [](const Cast& other) { return other.older.has_value(); }))
      cast.chunks = 0;
    if (!address) return;
    atlas_.write(figure->address = *address, texels);
  }
  cast.older = std::exchange(cast.newer, std::move(figure));
  cast.progress = 0;
}

void Scenery::write_representatives() {
  std::vector<Texel> texels;
  for (const forest::Representative& representative : manifest_.representatives) {
    const forest::Model& model = manifest_.models[representative.model];
    texels.push_back(texel_of(model.height, model.crown_base, model.leaf_area > 0 ? model.crown_radius : 0,
                              model.trunk_radius));
    texels.push_back({word_of(representative.leaf_colour), word_of(model.bark_colour),
                      static_cast<std::uint32_t>(model.leaf_shape),
                      word_of(casts_[representative.model].shown())});
  }
  atlas_.write(representatives_address, texels);
}

void Scenery::update_ground(Vec3 eye, double elapsed) {
  eye_ = eye;
  ground_age_ += elapsed;
  if (!near_.is_left_by(eye) && !(ground_is_stale_ && ground_age_ >= seconds_between_grounds)) {
    is_settled_ = is_settled_ && !ground_is_stale_;
    return;
  }
  std::vector<const forest::Tile*> tiles;
  tiles.reserve(plots_.size());
  for (const auto& [index, plot] : plots_) tiles.push_back(client_.tile(index));
  if (ground_is_stale_ || far_.is_left_by(eye)) {
    far_.survey(eye, manifest_, tiles, manifest_.start.z);
    atlas_.write(Ground::texel_count, far_.texels());
  }
  near_.survey(eye, manifest_, tiles, far_.at(eye).height);
  atlas_.write(0, near_.texels());
  ground_is_stale_ = false;
  ground_age_ = 0;
}

}  // namespace aspen::viewer

// The C interface of forest.wasm, which src/stand/stand_client.ts wraps. Each stand has an instance of its
// own.

#include <memory>
#include <string>

#include "aspen/forest.h"
#include "viewer/wasm/forest/batches.h"
#include "viewer/wasm/memory_view.h"

namespace aspen::viewer {
namespace {

struct Page {
  std::size_t budget;
  forest::StandClient client{budget};
  std::unique_ptr<Scenery> scenery;
  Viewpoint viewpoint;
  Batches seen, casting;
  std::vector<Texel> writes;
  std::string text;
  Scenery::Layer layer;
};

Page* page = nullptr;

}  // namespace

ASPEN_EXPORT(start) void forest_start(std::size_t budget) { page = new Page{budget}; }

/// The asset, its first byte and its end, or nothing.
ASPEN_EXPORT(nextFetch) const MemoryView* forest_next_fetch() {
  const std::optional<forest::Fetch> fetch = page->client.next_fetch();
  return fetch ? view_of_numbers(fetch->member, fetch->first, fetch->end) : view_of(std::string_view());
}

ASPEN_EXPORT(nameOf) const MemoryView* forest_name_of(std::uint32_t member) {
  return view_of(page->text =
                     member == 0 ? std::string(manifest_name) : page->client.manifest()->name_of(member));
}

/// Takes the inbox as the reply. Gives the text of an error, or nothing.
ASPEN_EXPORT(deliver)
const MemoryView* forest_deliver(std::uint32_t member, std::uint32_t first, std::uint32_t end) {
  page->text = page->client.deliver({member, first, end}, inbox()).value_or(Failure{}).message;
  if (page->scenery) page->client.look(page->viewpoint);
  return view_of(page->text);
}

ASPEN_EXPORT(cancel) void forest_cancel(std::uint32_t member, std::uint32_t first, std::uint32_t end) {
  page->client.cancel({member, first, end});
}

/// Nothing until the manifest has arrived. All that follows needs it.
ASPEN_EXPORT(facts) const MemoryView* forest_facts() {
  const forest::Manifest* stand = page->client.manifest();
  if (stand == nullptr) return view_of(std::string_view());
  std::uint32_t images = 0;
  for (const forest::Model& model : stand->models) images += model.images;
  const double side = forest::Square{0, 0, stand->root_level}.side();
  const auto& [limbs, twigs, sprays, crowns, faces] = batch_sizes;
  return view_of_numbers(stand->root.plants, stand->has_meshes(), images, forest::image_side,
                         stand->wind_speed, stand->wind_direction, stand->start.x, stand->start.y,
                         stand->start.z, stand->origin.x, stand->origin.y, stand->origin.z, 0, 0,
                         stand->root.lowest, side, side, stand->root.highest + stand->root.tallest,
                         forest::near_field, forest::far_field, forest::farthest_sight,
                         forest::sight_in_cells, limbs, twigs, sprays, crowns, faces);
}

/// Lays the atlas out, the first time, and gives its size. All that follows needs it.
ASPEN_EXPORT(open) std::uint32_t forest_open(std::uint32_t most_texels) {
  if (!page->scenery) page->scenery = std::make_unique<Scenery>(page->client, page->budget, most_texels);
  return page->scenery->atlas_texels();
}

ASPEN_EXPORT(look)
void forest_look(double x, double y, double z, double dx, double dy, double dz, double up_x, double up_y,
                 double up_z, double field_of_view, double aspect, double pixels) {
  const Viewpoint viewpoint{{x, y, z}, {dx, dy, dz}, {up_x, up_y, up_z}, field_of_view, aspect, pixels};
  if (std::exchange(page->viewpoint, viewpoint) != viewpoint) page->client.look(viewpoint);
}

/// Gives the writes to the atlas.
ASPEN_EXPORT(update) const MemoryView* forest_update(double elapsed) {
  page->scenery->update(page->viewpoint.eye, elapsed);
  return view_of(page->writes = std::exchange(page->scenery->writes(), {}));
}

/// Takes the next image that has come, and gives its layer, or -1 if there is none.
ASPEN_EXPORT(nextLayer) int forest_next_layer() {
  std::vector<Scenery::Layer>& layers = page->scenery->new_layers();
  if (layers.empty()) return -1;
  page->layer = std::move(layers.back());
  layers.pop_back();
  return static_cast<int>(page->layer.index);
}

ASPEN_EXPORT(layerImage) const MemoryView* forest_layer_image() { return view_of(page->layer.image); }

/// Gives four floats for each wave of the gusts, with its phase in place of its pace.
ASPEN_EXPORT(choose)
const MemoryView* forest_choose(double x, double y, double z, double sun_x, double sun_y, double sun_z,
                                double radius, double pixels_per_metre, double seconds, double spray_pixels,
                                double drift_x, double drift_y, double /*drift_z*/, double gustiness) {
  // The picture is drawn a frame later, when the camera may have turned.
  constexpr double widening = 1.15;
  Viewpoint wider = page->viewpoint;
  wider.field_of_view =
      2 * std::atan2(widening * std::sin(wider.field_of_view / 2), std::cos(wider.field_of_view / 2));
  wider.pixels *= widening;
  Occasion occasion{forest::Sight(wider),
                    {{x, y, z}, {sun_x, sun_y, sun_z}, radius, pixels_per_metre},
                    seconds,
                    spray_pixels,
                    forest::gusts_of(*page->client.manifest())};
  static std::vector<float> numbers;
  numbers.clear();
  for (auto& [along_x, along_y, phase, strength] : occasion.gusts) {
    phase = std::fmod(along_x * drift_x + along_y * drift_y, 2 * M_PI);
    // Any stronger, and a lull would sway the plants against the wind.
    strength *= std::clamp(gustiness, 0.0, 1.15);
    for (const double value : {along_x, along_y, phase, strength})
      numbers.push_back(static_cast<float>(value));
  }
  choose_batches(page->client, *page->scenery, occasion, page->seen, page->casting);
  return view_of(numbers);
}

ASPEN_EXPORT(batches) const MemoryView* forest_batches(std::size_t part, bool casting) {
  return view_of((casting ? page->casting : page->seen)[part]);
}

ASPEN_EXPORT(status) const MemoryView* forest_status() {
  const forest::Sight sight(page->viewpoint);
  const auto [height, cover, canopy] = page->scenery->ground_at(sight.eye());
  return view_of_numbers(page->scenery->is_settled(), page->client.memory(), page->client.evictions(), height,
                         cover, canopy, sight.reach_in_heights());
}

}  // namespace aspen::viewer

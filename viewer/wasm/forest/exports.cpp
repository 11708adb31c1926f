// The C interface of forest.wasm, which src/stand/stand_client.ts wraps. Each stand has an instance of its
// own.

#include <memory>
#include <string>

#include "aspen/forest.h"
#include "forest/stand_fetch.h"
#include "viewer/wasm/forest/batches.h"
#include "viewer/wasm/memory_view.h"

namespace aspen::viewer {
namespace {

struct Page {
  std::size_t budget;
  forest::StandClient client{budget};
  forest::StandFetch fetch{client};
  std::unique_ptr<Scenery> scenery;
  Viewpoint viewpoint;
  Batches seen, casting;
  std::vector<Texel> writes;
  std::string text, loss;
  Scenery::Layer layer;
};

Page* page = nullptr;

}  // namespace

ASPEN_EXPORT(start) void forest_start(std::size_t budget) { page = new Page{budget}; }

/// The id, first byte and size of a request to make now, and the file's name, or nothing. A size of zero is
/// the whole file.
ASPEN_EXPORT(nextRequest) const MemoryView* forest_next_request(double now) {
  if (const auto request = page->fetch.next_request(now)) {
    const ByteRange range = request->range.value_or(ByteRange{});
    for (const std::uint64_t number : {std::uint64_t{request->id}, range.first, range.count})
      put(static_cast<double>(number));
    put_text(request->name);
  }
  return view_of_numbers();
}

ASPEN_EXPORT(replyHead) bool forest_take_head(std::uint32_t id, unsigned status) {
  return page->fetch.head(id, reply_head(status));
}

ASPEN_EXPORT(replyBody) bool forest_take_body(std::uint32_t id) { return page->fetch.body(id, inbox()); }

ASPEN_EXPORT(replyEnd) void forest_take_end(std::uint32_t id, double now) {
  page->fetch.end(id, std::string(inbox_text()), now);
  if (const std::optional<Failure> loss = page->fetch.take_loss()) page->loss = loss->message;
  if (page->scenery) page->client.look(page->viewpoint);
}

ASPEN_EXPORT(arrival) const MemoryView* forest_arrival() {
  return view_of_numbers(page->fetch.received(), page->fetch.is_idle());
}

ASPEN_EXPORT(problem) const MemoryView* forest_problem() {
  const forest::StandFetch& fetch = page->fetch;
  const char* const outlook = !fetch.has_given_up() ? ". Trying again."
                              : page->scenery       ? ". Move to try again."
                                                    : ".";
  return view_of(page->text = fetch.setback().empty() ? page->loss : fetch.setback() + outlook);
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
  if (std::exchange(page->viewpoint, viewpoint) == viewpoint) return;
  page->client.look(viewpoint);
  page->fetch.resume();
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

// The C interface of the WebAssembly module, which src/stream.ts wraps. The page starts one instance of the
// module for each file, so there is one stream and no handle.

#include <string>
#include <vector>

#include "animation/player.h"
#include "codec/appearance_codec.h"
#include "dressing/dressing.h"
#include "dressing/surface.h"

#ifdef __wasm__
#define ASPEN_EXPORT(name) extern "C" __attribute__((export_name(#name), used))
#else
#define ASPEN_EXPORT(name) extern "C"
#endif

namespace aspen::viewer {
namespace {

/// An array in the module's memory. It is valid until the next call.
struct Bytes {
  const void* data;
  std::size_t size;
};

struct Stream {
  Decoder decoder;
  Player player{decoder};
  Rig rig;
  Dressing dressing;
  Surface surface;

  std::vector<std::byte> inbox;
  std::string error;
  std::vector<double> numbers;
  std::vector<Bytes> arrays;
  std::vector<Point> sample;
};

Stream& stream() {
  static auto* const only = new Stream;
  return *only;
}

template <typename Array>
const Bytes* lend(const Array& array) {
  static Bytes bytes;
  bytes = {array.data(), array.size() * sizeof(*array.data())};
  return &bytes;
}

template <typename... Numbers>
const Bytes* lend_numbers(Numbers... numbers) {
  return lend(stream().numbers = {static_cast<double>(numbers)...});
}

}  // namespace

/// Room for the next `size` bytes of the file.
ASPEN_EXPORT(inbox) const Bytes* aspen_inbox(std::size_t size) {
  stream().inbox.resize(size);
  return lend(stream().inbox);
}

/// Decodes the inbox. Gives the text of an error, or nothing.
ASPEN_EXPORT(feed) const Bytes* aspen_feed() {
  return lend(stream().error = stream().decoder.feed(stream().inbox).error());
}

/// Doubles, or nothing before the first chunk.
ASPEN_EXPORT(header) const Bytes* aspen_header() {
  const Header* header = stream().decoder.header();
  if (!header) return lend(std::string_view());
  const Species& species = header->species;
  const auto packed = [](Colour colour) { return colour[0] << 16 | colour[1] << 8 | colour[2]; };
  return lend_numbers(header->subject, header->up, header->low.x, header->low.y, header->low.z,
                      header->high.x, header->high.y, header->high.z, species.leaf_shape,
                      packed(species.leaf_colour), packed(species.bark_colour), header->branch_count,
                      header->track_count, header->frame_count, duration(*header), header->loop,
                      header->byte_count);
}

/// Doubles.
ASPEN_EXPORT(status) const Bytes* aspen_status() {
  const Stream& s = stream();
  return lend_numbers(s.decoder.progress().complete, s.decoder.shape_revision(), s.rig.branch_count(),
                      s.player.time(), s.player.stalled());
}

/// Four doubles for each segment.
ASPEN_EXPORT(segments) const Bytes* aspen_segments() {
  Stream& s = stream();
  s.numbers.clear();
  for (std::uint32_t i = 0; s.decoder.header() && i < segment_count(*s.decoder.header()); ++i) {
    const SegmentProgress segment = s.decoder.segment_progress(i);
    s.numbers.insert(s.numbers.end(), {1.0 * segment.first_frame, 1.0 * segment.frame_count,
                                       1.0 * segment.final_frames, segment.arrived});
  }
  return lend(s.numbers);
}

ASPEN_EXPORT(seek) void aspen_seek(double seconds) { stream().player.seek(seconds); }
ASPEN_EXPORT(setPaused) void aspen_set_paused(bool paused) { stream().player.set_paused(paused); }
ASPEN_EXPORT(setWaits) void aspen_set_waits(bool waits) {
  stream().player.set_policy(waits ? Policy::wait : Policy::play_on);
}

/// Moves the playhead, and with it the pose and the rig.
ASPEN_EXPORT(advance) void aspen_advance(double elapsed) {
  stream().player.advance(elapsed);
  stream().rig.pose(stream().player.pose(), elapsed);
}

/// Three floats for each track, at the playhead.
ASPEN_EXPORT(pose) const Bytes* aspen_pose() { return lend(stream().player.pose()); }

/// Three floats for each track, at any time and with no blending.
ASPEN_EXPORT(sample) const Bytes* aspen_sample(double seconds) {
  Stream& s = stream();
  if (const Header* header = s.decoder.header()) {
    s.sample.resize(header->track_count);
    s.player.sample(seconds, s.sample);
  }
  return lend(s.sample);
}

/// Brings the rig, the tubes and the leaves up to the plant that has arrived.
ASPEN_EXPORT(dress) void aspen_dress() {
  Stream& s = stream();
  if (!s.decoder.header()) return;
  s.rig.rebuild(s.decoder.plant());
  dress(*s.decoder.header(), s.decoder.plant(), s.rig, s.dressing);
}

ASPEN_EXPORT(rig) const Bytes* aspen_rig() { return lend(stream().rig.points()); }
ASPEN_EXPORT(leaves) const Bytes* aspen_leaves() { return lend(stream().dressing.leaves); }
/// `grade` is 0, 1 or 2, from the thickest wood.
ASPEN_EXPORT(tubes) const Bytes* aspen_tubes(std::size_t grade) {
  return lend(stream().dressing.tubes[grade]);
}

/// The address and size of each of a mesh's arrays, as src/mesh_shape.ts reads them.
ASPEN_EXPORT(mesh) const Bytes* aspen_mesh() {
  Stream& s = stream();
  const Mesh& mesh = s.decoder.mesh();
  const Appearance& look = mesh.appearance;
  const Surface& surface = s.surface = surface_of(mesh);
  s.numbers.clear();
  const auto put = [&](double number) { s.numbers.push_back(number); };
  put(mesh.vertices.size());
  put(surface.edge_ends.size());
  for (std::size_t part = 0; part < surface.edge_ends.size(); ++part) {
    put(look.parts.empty() ? 0 : look.parts[part].material);
    put(surface.triangle_ends[part]);
    put(surface.edge_ends[part]);
  }
  put(look.materials.size());
  for (const Material& material : look.materials) {
    for (const float field : fields_of(material)) put(field);
  }
  s.arrays = {*lend(s.numbers),      *lend(surface.tracks), *lend(surface.smoothing), *lend(surface.colours),
              *lend(surface.uvs[0]), *lend(surface.uvs[1]), *lend(surface.triangles), *lend(surface.edges)};
  for (const Image& image : look.images) s.arrays.push_back(*lend(image));
  return lend(s.arrays);
}

}  // namespace aspen::viewer

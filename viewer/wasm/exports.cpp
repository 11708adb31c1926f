// The C interface of the WebAssembly module, which src/decoder/stream.ts wraps. The page starts one instance
// of the module for each file, so there is one stream and no handle.

#include <string>
#include <vector>

#include "animation/player.h"
#include "codec/appearance_codec.h"
#include "dressing/dressing.h"
#include "dressing/surface.h"
#include "stream/file_fetch.h"
#include "stream/link_meter.h"
#include "viewer/wasm/lending.h"

namespace aspen::viewer {
namespace {

struct Stream {
  Decoder decoder;
  Player player{decoder};
  FileFetch fetch{decoder};
  LinkMeter meter;
  bool waits = false;
  Rig rig;
  Dressing dressing;
  Surface surface;

  std::string error;
  std::vector<Lent> arrays;
  std::vector<Point> sample;
};

Stream& stream() {
  static auto* const only = new Stream;
  return *only;
}

}  // namespace

ASPEN_EXPORT(limitMemory) void aspen_limit_memory(double bytes) {
  stream().decoder.set_memory_budget(static_cast<std::uint64_t>(bytes > 0 ? std::min(bytes, 0x1p32) : 0));
}

/// Decodes the inbox. Gives the text of an error, or nothing.
ASPEN_EXPORT(feed) const Lent* aspen_feed() {
  return lend(stream().error = stream().decoder.feed(inbox()).error());
}

/// The id, first byte and size of a request to make now, or nothing. A size of zero is the whole file.
ASPEN_EXPORT(nextRequest) const Lent* aspen_next_request(double now) {
  Stream& s = stream();
  const auto wish = s.fetch.wish(Playhead{s.player.time(), s.waits}, s.meter.bytes_per_second(), now);
  if (!wish) return lend_numbers();
  const FileFetch::Request request = s.fetch.begin(wish->range);
  const ByteRange range = request.range.value_or(ByteRange{});
  s.meter.begin_request(now);
  return lend_numbers(request.id, range.first, range.count);
}

ASPEN_EXPORT(replyHead) bool aspen_reply_head(std::uint32_t id, unsigned status) {
  return stream().fetch.head(id, reply_head(status));
}

ASPEN_EXPORT(replyBody) bool aspen_reply_body(std::uint32_t id, double now) {
  stream().meter.receive(inbox().size(), now);
  return stream().fetch.body(id, inbox());
}

ASPEN_EXPORT(replyEnd) void aspen_reply_end(std::uint32_t id, double now) {
  stream().meter.end_request(now);
  stream().fetch.end(id, std::string(inbox_text()), now);
}

ASPEN_EXPORT(arrival) const Lent* aspen_arrival() {
  return lend_numbers(stream().fetch.status(), stream().fetch.received());
}

ASPEN_EXPORT(problem) const Lent* aspen_problem() {
  const FileFetch& fetch = stream().fetch;
  return lend(fetch.problem().empty() ? fetch.damage() : fetch.problem());
}

/// Nothing before the first chunk.
ASPEN_EXPORT(header) const Lent* aspen_header() {
  const Header* header = stream().decoder.header();
  if (!header) return lend_numbers();
  const Species& species = header->species;
  const auto packed = [](Colour colour) { return colour[0] << 16 | colour[1] << 8 | colour[2]; };
  const auto& [x, y, z] = header->origin;
  return lend_numbers(true, header->subject, header->up, x, y, z, header->low.x, header->low.y, header->low.z,
                      header->high.x, header->high.y, header->high.z, species.leaf_shape,
                      packed(species.leaf_colour), packed(species.bark_colour), header->branch_count,
                      header->track_count, header->frame_count, header->fps, duration(*header), header->loop,
                      header->byte_count);
}

ASPEN_EXPORT(status) const Lent* aspen_status() {
  const Stream& s = stream();
  return lend_numbers(s.decoder.progress().complete, s.decoder.shape_revision(), s.rig.branch_count(),
                      s.player.time(), s.player.stalled());
}

ASPEN_EXPORT(segments) const Lent* aspen_segments() {
  const Decoder& decoder = stream().decoder;
  const std::uint32_t count = decoder.header() ? segment_count(*decoder.header()) : 0;
  put(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    const SegmentProgress segment = decoder.segment_progress(i);
    put(segment.first_frame);
    put(segment.frame_count);
    put(segment.final_frames);
    put(segment.arrived);
  }
  return lend_numbers();
}

ASPEN_EXPORT(seek) void aspen_seek(double seconds) { stream().player.seek(seconds); }

/// Moves the playhead, and with it the pose and the rig.
ASPEN_EXPORT(advance) void aspen_advance(double elapsed, bool paused, bool waits) {
  Stream& s = stream();
  s.waits = paused || waits;
  s.player.set_paused(paused);
  s.player.set_policy(waits ? Policy::wait : Policy::play_on);
  s.player.advance(elapsed);
  s.rig.pose(s.player.pose(), elapsed);
}

/// Three floats for each track, at the playhead.
ASPEN_EXPORT(pose) const Lent* aspen_pose() { return lend(stream().player.pose()); }

/// Three floats for each track, at any time and with no blending.
ASPEN_EXPORT(sample) const Lent* aspen_sample(double seconds) {
  Stream& s = stream();
  if (const Header* header = s.decoder.header()) {
    s.sample.resize(header->track_count);
    s.player.sample(seconds, s.sample);
  }
  return lend(s.sample);
}

/// Each list is its length, and then its items.
ASPEN_EXPORT(branches) const Lent* aspen_branches() {
  const std::vector<Branch>& branches = stream().decoder.plant().branches;
  put(branches.size());
  for (const Branch& branch : branches) {
    put(branch.parent);
    put(branch.attachment);
    put(branch.degrees.size());
    for (const std::uint8_t degree : branch.degrees) put(degree);
    put(branch.tracks.size());
    for (const std::uint32_t track : branch.tracks) put(static_cast<std::int32_t>(track));
    put(branch.radii.size());
    for (const RadiusKnot& knot : branch.radii) {
      put(knot.parameter);
      put(knot.radius);
    }
  }
  return lend_numbers();
}

/// Brings the rig, the tubes and the leaves up to the plant that has arrived.
ASPEN_EXPORT(dress) void aspen_dress() {
  Stream& s = stream();
  if (!s.decoder.header()) return;
  s.rig.rebuild(s.decoder.plant());
  dress(*s.decoder.header(), s.decoder.plant(), s.rig, s.dressing);
}

ASPEN_EXPORT(rig) const Lent* aspen_rig() { return lend(stream().rig.points()); }
ASPEN_EXPORT(leaves) const Lent* aspen_leaves() { return lend(stream().dressing.leaves); }
/// `grade` is 0, 1 or 2, from the thickest wood.
ASPEN_EXPORT(tubes) const Lent* aspen_tubes(std::size_t grade) {
  return lend(stream().dressing.tubes[grade]);
}

/// The address and size of each of a mesh's arrays, as src/decoder/mesh_shape.ts reads them.
ASPEN_EXPORT(mesh) const Lent* aspen_mesh() {
  Stream& s = stream();
  const Mesh& mesh = s.decoder.mesh();
  const Appearance& look = mesh.appearance;
  const Surface& surface = s.surface = surface_of(mesh);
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
  s.arrays = {*lend_numbers(),       *lend(surface.tracks), *lend(surface.smoothing), *lend(surface.colours),
              *lend(surface.uvs[0]), *lend(surface.uvs[1]), *lend(surface.triangles), *lend(surface.edges)};
  for (const Image& image : look.images) s.arrays.push_back(*lend(image));
  return lend(s.arrays);
}

}  // namespace aspen::viewer

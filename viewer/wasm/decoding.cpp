// The decoder's interface in WebAssembly, which src/decoder/decoding.ts wraps.

#include <string>
#include <vector>

#include "aspen/shape.h"
#include "viewer/wasm/memory_view.h"
#include "viewer/wasm/the_decoder.h"

namespace aspen::viewer {
namespace {

// What the memory views point into.
std::string error;
std::vector<Point> sample;
std::vector<std::uint32_t> stand_ins;

std::uint64_t byte_count(double bytes) {
  return static_cast<std::uint64_t>(bytes > 0 ? std::min(bytes, 0x1p32) : 0);
}

}  // namespace

Decoder& the_decoder() {
  static Decoder decoder;
  return decoder;
}

Player& the_player() {
  static Player player(the_decoder());
  return player;
}

ASPEN_EXPORT(limitMemory) void aspen_limit_memory(double bytes) {
  the_decoder().set_memory_budget(byte_count(bytes));
}

ASPEN_EXPORT(keepFrames) void aspen_keep_frames(double bytes) {
  the_decoder().keep_frames(byte_count(bytes));
}

/// Decodes the inbox. Gives the text of an error, or nothing.
ASPEN_EXPORT(feed) const MemoryView* aspen_feed() {
  return view_of(error = the_decoder().feed(inbox()).error());
}

/// Nothing before the first chunk.
ASPEN_EXPORT(header) const MemoryView* aspen_header() {
  const Header* header = the_decoder().header();
  if (!header) return view_of_numbers();
  const Species& species = header->species;
  const auto packed = [](Colour colour) { return colour[0] << 16 | colour[1] << 8 | colour[2]; };
  const auto& [x, y, z] = header->origin;
  return view_of_numbers(true, header->subject, header->up, x, y, z, header->low.x, header->low.y,
                         header->low.z, header->high.x, header->high.y, header->high.z, species.leaf_shape,
                         packed(species.leaf_colour), packed(species.bark_colour), header->branch_count,
                         header->track_count, header->frame_count, header->fps, duration(*header),
                         header->loop, header->byte_count, header->version, header->clip_count,
                         header->joint_count, header->morph_target_count);
}

ASPEN_EXPORT(isComplete) bool aspen_is_complete() { return the_decoder().progress().complete; }

/// Any clip that the file lacks stands for the one that is played.
ASPEN_EXPORT(segments) const MemoryView* aspen_segments(std::uint32_t clip) {
  const Decoder& decoder = the_decoder();
  if (clip >= decoder.clips().size()) clip = the_player().clip();
  const std::uint32_t count = decoder.clips().empty() ? 0 : segment_count(decoder.clips()[clip].header);
  put(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    const SegmentProgress segment = decoder.clip_progress(clip, i);
    put(segment.first_frame);
    put(segment.frame_count);
    put(segment.final_frames);
    put(segment.arrived);
  }
  return view_of_numbers();
}

ASPEN_EXPORT(detail) const MemoryView* aspen_detail(std::uint32_t tiers) {
  const Detail detail = the_decoder().detail(tiers);
  return view_of_numbers(detail.tiers, detail.branch_count, detail.track_count);
}

ASPEN_EXPORT(standIns) const MemoryView* aspen_stand_ins(std::uint32_t tiers) {
  return view_of(stand_ins = the_decoder().stand_ins(tiers));
}

ASPEN_EXPORT(setTiers) void aspen_set_tiers(std::uint32_t tiers) { the_player().set_tiers(tiers); }

/// Three floats for each track, at any time and with no blending.
ASPEN_EXPORT(sample) const MemoryView* aspen_sample(double seconds) {
  if (const Header* header = the_decoder().header()) {
    sample.resize(header->track_count);
    the_player().sample(seconds, sample);
  }
  return view_of(sample);
}

/// Each list is its length, and then its items.
ASPEN_EXPORT(branches) const MemoryView* aspen_branches() {
  const std::vector<Branch>& branches = the_decoder().plant().branches;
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
  return view_of_numbers();
}

/// The number of clips, and for each its frames, rate, length, loop, wind and the bytes of its name.
ASPEN_EXPORT(clips) const MemoryView* aspen_clips() {
  put(the_decoder().clips().size());
  for (const auto& [name, header] : the_decoder().clips()) {
    put(header.frame_count);
    put(header.fps);
    put(duration(header));
    put(header.loop ? 1 : 0);
    put(header.wind_speed);
    put(header.wind_direction);
    put_text(name);
  }
  return view_of_numbers();
}

ASPEN_EXPORT(play) bool aspen_play(std::uint32_t clip, double fade_seconds) {
  return the_player().play(clip, fade_seconds);
}

}  // namespace aspen::viewer

#include "codec/container/clip_table.h"

#include "codec/container/fields.h"

namespace aspen {

Bytes write_clip_table(std::span<const StoredClip> clips) {
  BitWriter writer;
  for (const auto& [clip, coded_tolerance] : clips) {
    const std::string name = clip.name.substr(0, longest_name);
    writer.put(name.size(), 8);
    for (const char letter : name) writer.put(static_cast<unsigned char>(letter), 8);
    writer.put(__builtin_bit_cast(std::uint32_t, coded_tolerance), 32);
    const Header& header = clip.header;
    if (header.clip == 0) continue;
    for (const std::uint32_t count : {header.frame_count, header.segment_frames, header.reel_segments})
      put_varint(writer, count);
    if (!header.has_drafts) put_varint(writer, header.cuts);
    writer.put(__builtin_bit_cast(std::uint32_t, header.fps), 32);
    writer.put((header.loop ? 1 : 0) | (header.wind_speed > 0 ? 2 : 0), 8);
    if (!(header.wind_speed > 0)) continue;
    for (const float real : {header.wind_speed, header.wind_direction})
      writer.put(__builtin_bit_cast(std::uint32_t, real), 32);
  }
  return writer.finish();
}

std::optional<std::vector<StoredClip>> read_clip_table(const Header& header,
                                                       std::span<const std::byte> bytes) {
  FieldReader fields{bytes};
  const auto real = [&] {
    std::uint32_t word = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) word |= fields.byte() << shift;
    return __builtin_bit_cast(float, word);
  };
  std::vector<StoredClip> clips(header.clip_count);
  std::uint64_t segments = 0;
  for (std::uint32_t index = 0; index < clips.size(); ++index) {
    auto& [clip, coded_tolerance] = clips[index];
    clip.name.resize(fields.byte());
    for (char& letter : clip.name) letter = static_cast<char>(fields.byte());
    coded_tolerance = real();
    Header& own = clip.header = header;
    own.clip = index;
    if (index > 0) {
      own.frame_count = fields.varint();
      own.segment_frames = fields.varint();
      own.reel_segments = fields.varint();
      if (!own.has_drafts) own.cuts = fields.varint();
      own.fps = real();
      const std::uint32_t flags = fields.byte();
      own.loop = (flags & 1) != 0;
      own.wind_speed = (flags & 2) != 0 ? real() : 0;
      own.wind_direction = (flags & 2) != 0 ? real() : 0;
    }
    const bool is_tolerance = header.channel_count > 0 ? std::isfinite(coded_tolerance) && coded_tolerance > 0
                                                       : coded_tolerance == header.motion_tolerance;
    if (fields.overrun || !is_tolerance || own.frame_count == 0 || !motion_is_sound(own) ||
        !within_limits(own))
      return std::nullopt;
    segments += segment_count(own);
  }
  // As in the header, a short file cannot claim long clips.
  if (segments * header.tier_count >= header.chunk_count) return std::nullopt;
  return clips;
}

}  // namespace aspen

#include "animation/segment_group_layout.h"

namespace aspen {

Bytes write_segment_group_start(const SegmentGroupStart& start, const SymbolWriter& classes,
                                const Codebook* pooled) {
  BitWriter writer;
  for (const std::uint32_t size : start.segment_bytes) writer.put(size, 32);
  for (const std::int8_t value : start.lean) writer.put(static_cast<std::uint8_t>(value), 8);
  write_codebook(start.codebook, writer, pooled);
  classes.write(start.codebook, writer);
  return writer.finish();
}

bool read_segment_group_start(const Header& header, std::uint32_t segment_group, const Bytes& bytes,
                              const Codebook* pooled, SegmentGroupStart& start) {
  BitReader bits(bytes);
  start.segment_bytes.reserve(header.reel_segments);
  start.segment_bytes.resize(segments_in_group(header, segment_group));
  for (std::uint32_t& size : start.segment_bytes) size = bits.get(32);
  for (std::int8_t& value : start.lean) value = static_cast<std::int8_t>(bits.get(8));
  start.codebook.resize(motion_table_count(header));
  if (!read_codebook_in_place(bits, pooled, start.codebook)) return false;
  SymbolReader reader(start.codebook, bits);
  return code_group_classes(reader, header, 0, start.classes) && !reader.overrun();
}

std::uint32_t read_segment_bytes(const Bytes& bytes, std::uint32_t segment_in_group) {
  BitReader bits(bytes);
  bits.skip(32 * segment_in_group);
  return bits.get(32);
}

}  // namespace aspen

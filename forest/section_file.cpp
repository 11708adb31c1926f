#include "forest/section_file.h"

#include <string>

#include "codec/container/section_store.h"

namespace aspen::forest {

Bytes write_section(SectionId id, std::span<const std::byte> section, std::uint8_t importance) {
  Bytes file;
  for (Chunk chunk{.section = id, .importance = importance}; !chunk.last; ++chunk.part) {
    chunk.payload = section.first(std::min(section.size(), largest_payload));
    section = section.subspan(chunk.payload.size());
    chunk.last = section.empty();
    append_chunk(chunk, file);
  }
  return file;
}

Result<Bytes> read_section(SectionId id, std::span<const std::byte> file) {
  SectionStore sections;
  for (std::size_t offset = 0; offset < file.size();) {
    const ParsedChunk parsed = parse_chunk(file.subspan(offset));
    if (parsed.status == ParsedChunk::Status::needs_more) break;
    if (parsed.status == ParsedChunk::Status::damaged) {
      return Failure{offset == 0 ? "this is not part of an Aspen stand, or its first chunk is corrupt"
                                 : "the chunk at byte " + std::to_string(offset) + " is corrupt"};
    }
    if (parsed.chunk.section == id) sections.add(parsed.chunk);
    offset += parsed.size;
  }
  if (const Bytes* whole = sections.whole(id)) return *whole;
  return Failure{"the file is cut off, or is not that part of a stand"};
}

}  // namespace aspen::forest

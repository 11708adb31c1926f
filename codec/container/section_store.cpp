#include "codec/container/section_store.h"

namespace aspen {
namespace {

void append(std::span<const std::byte> part, std::uint32_t final_frames, bool is_last,
            SectionStore::Prefix& prefix) {
  if (is_last) prefix.bytes.reserve(prefix.bytes.size() + part.size());
  prefix.bytes.insert(prefix.bytes.end(), part.begin(), part.end());
  ++prefix.parts;
  prefix.final_frames = final_frames;
  prefix.whole = is_last;
}

}  // namespace

bool SectionStore::add(const Chunk& chunk) {
  auto& [prefix, early_parts] = sections_[chunk.section];
  if (prefix.whole || chunk.part < prefix.parts || early_parts.contains(chunk.part)) return false;
  if (chunk.part > prefix.parts) {
    early_parts[chunk.part] = {
        {chunk.payload.begin(), chunk.payload.end()}, 1, chunk.final_frames, chunk.last};
    return true;
  }
  append(chunk.payload, chunk.final_frames, chunk.last, prefix);
  while (!prefix.whole && early_parts.contains(prefix.parts)) {
    const Prefix part = std::move(early_parts.extract(prefix.parts).mapped());
    append(part.bytes, part.final_frames, part.whole, prefix);
  }
  return true;
}

const SectionStore::Prefix& SectionStore::prefix(SectionId id) const {
  const auto found = sections_.find(id);
  return found == sections_.end() ? nothing_ : found->second.prefix;
}

const Bytes* SectionStore::whole(SectionId id) const {
  const Prefix& found = prefix(id);
  return found.whole ? &found.bytes : nullptr;
}

}  // namespace aspen

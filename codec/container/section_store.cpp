#include "codec/container/section_store.h"

namespace aspen {

bool SectionStore::add(const Chunk& chunk) {
  auto& [prefix, early_parts] = sections_[chunk.section];
  if (prefix.whole || chunk.part < prefix.parts || early_parts.contains(chunk.part)) return false;
  early_parts[chunk.part] = {{chunk.payload.begin(), chunk.payload.end()}, 1, chunk.final_frames, chunk.last};
  while (!prefix.whole && early_parts.contains(prefix.parts)) {
    const Prefix part = std::move(early_parts.extract(prefix.parts++).mapped());
    prefix.bytes.insert(prefix.bytes.end(), part.bytes.begin(), part.bytes.end());
    prefix.final_frames = part.final_frames;
    prefix.whole = part.whole;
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

#include "codec/container/chunk_scanner.h"

#include <utility>

namespace aspen {

void ChunkScanner::push(std::span<const std::byte> bytes) {
  end_ += bytes.size();
  if (!pending_.empty()) pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  rest_ = pending_.empty() ? bytes : pending_;
}

ParsedChunk ChunkScanner::next(bool is_end) {
  for (;; rest_ = rest_.subspan(1)) {
    offset_ = end_ - rest_.size();
    ParsedChunk parsed = parse_chunk(rest_);
    if (parsed.status == ParsedChunk::Status::whole) {
      found_ = rest_.first(parsed.size);
      rest_ = rest_.subspan(parsed.size);
      is_lost_ = false;
      return parsed;
    }
    if (parsed.status == ParsedChunk::Status::needs_more && (!is_end || rest_.empty())) {
      if (rest_.size() != pending_.size() || rest_.data() != pending_.data())
        pending_ = Bytes(rest_.begin(), rest_.end());
      rest_ = {};
      return parsed;
    }
    if (!std::exchange(is_lost_, true)) return {};
  }
}

std::string ChunkScanner::damage() const {
  return offset_ == 0 ? "this is not an Aspen stream, or its first chunk is corrupt"
                      : "the chunk at byte " + std::to_string(offset_) + " is corrupt";
}

}  // namespace aspen

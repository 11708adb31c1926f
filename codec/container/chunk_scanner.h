#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "codec/container/chunk.h"

namespace aspen {

/// Finds the chunks in bytes that come split anywhere, and finds them again after damage.
class ChunkScanner {
 public:
  /// `offset` is the place of the first byte in its file.
  explicit ChunkScanner(std::uint64_t offset = 0) : offset_(offset), end_(offset) {}

  /// Takes the next bytes. They must stay valid until `next` has asked for more.
  void push(std::span<const std::byte> bytes);

  /// The next chunk, valid until the next call. A stretch of damage is reported once. With `is_end` no more
  /// bytes will come, so a chunk that asks for more has a damaged size.
  ParsedChunk next(bool is_end);

  /// The bytes of the whole chunk that `next` gave last.
  [[nodiscard]] std::span<const std::byte> found() const { return found_; }
  /// Where what `next` gave last starts.
  [[nodiscard]] std::uint64_t offset() const { return offset_; }
  /// Where the bytes so far end.
  [[nodiscard]] std::uint64_t end() const { return end_; }
  /// Describes the damage that `next` reported last.
  [[nodiscard]] std::string damage() const;

 private:
  Bytes pending_;  ///< The start of a chunk whose end has yet to come.
  std::span<const std::byte> rest_, found_;
  std::uint64_t offset_, end_;
  bool is_lost_ = false;
};

}  // namespace aspen

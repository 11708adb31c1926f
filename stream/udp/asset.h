#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "aspen/authoring/scene.h"
#include "codec/container/header.h"
#include "codec/entropy/bits.h"

namespace aspen {

inline constexpr std::uint64_t largest_asset = 1 << 28;
inline constexpr std::uint32_t most_asset_chunks = 1 << 20;
/// What a datagram has room for. No chunk of `largest_payload` is larger.
inline constexpr std::size_t largest_chunk = 1170;

/// A file of chunks in memory, with all that a scheduler asks of them. Its clients share it.
/// It needs no header: without one, or without motion, its chunks have no deadlines.
class Asset {
 public:
  /// One chunk. They are numbered in the file's order.
  struct Entry {
    std::uint32_t offset = 0;
    /// The frame by which a waiting player must have it.
    std::uint32_t due = 0;
    /// Earlier chunks that it cannot be used without.
    std::array<std::uint32_t, 3> needed{};
    std::uint16_t size = 0;
    std::uint8_t need_count = 0;
    std::uint8_t importance = 0;
    /// The highest importance from here to the end of `by_rank`, so that the opening ranks first.
    std::uint8_t rank = 0;

    [[nodiscard]] std::span<const std::uint32_t> needs() const { return {needed.data(), need_count}; }
  };

  /// The chunks that serve the same frames.
  struct Lane {
    std::vector<std::uint32_t> by_rank, by_due;
  };

  /// Leaves out a last chunk that is cut off. Throws Error if one is damaged, or a limit is passed.
  explicit Asset(Bytes file);

  [[nodiscard]] std::span<const std::byte> file() const { return file_; }
  [[nodiscard]] const std::optional<Header>& header() const { return header_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  /// With its envelope.
  [[nodiscard]] std::span<const std::byte> chunk(std::uint32_t number) const {
    return file().subspan(entries_[number].offset, entries_[number].size);
  }

  /// The opening, the rest by importance, and last the index. A file with no index keeps its own order.
  [[nodiscard]] const std::vector<std::uint32_t>& by_rank() const { return by_rank_; }
  /// Every chunk, section by section, with no regard to importance.
  [[nodiscard]] const std::vector<std::uint32_t>& by_section() const { return by_section_; }
  /// So many from the start of `by_rank` get something standing and moving.
  [[nodiscard]] std::uint32_t opening() const { return opening_; }
  /// The first holds what all frames need. One for each segment follows.
  [[nodiscard]] const std::vector<Lane>& lanes() const { return lanes_; }

 private:
  void rank(std::span<const std::uint32_t> used);

  Bytes file_;
  std::optional<Header> header_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> by_rank_, by_section_;
  std::uint32_t opening_ = 0;
  std::vector<Lane> lanes_;
};

}  // namespace aspen

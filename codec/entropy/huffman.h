#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "codec/entropy/bits.h"

namespace aspen {

/// A canonical Huffman code, short enough to decode with one look-up.
/// A code of one symbol takes no bits, and the default code holds symbol 0 alone.
class HuffmanCode {
 public:
  static constexpr unsigned most_symbols = 128;
  static constexpr unsigned longest_code = 10;

  HuffmanCode() = default;

  /// A code for symbols that occur so often each. There are at most `most_symbols` counts.
  static HuffmanCode from_counts(std::span<const std::uint32_t> counts);

  /// Reads what `write` wrote, into this code's own memory. Unless the lengths make a complete code, it
  /// returns false and leaves the default one.
  bool read(BitReader& reader);
  void write(BitWriter& writer) const;

  /// Makes room for any code, so that reading allocates nothing.
  void reserve();

  /// `symbol` had a count above zero.
  void put(BitWriter& writer, unsigned symbol) const { writer.put(codes_[symbol], lengths_[symbol]); }

  /// The bits that symbols with these counts take. Nothing if one of them has no code.
  [[nodiscard]] std::optional<std::uint64_t> cost(std::span<const std::uint32_t> counts) const;

  bool operator==(const HuffmanCode& other) const { return lengths_ == other.lengths_; }

  struct Entry {
    std::uint8_t symbol = 0, length = 0;
  };

  /// The symbol that `bits` starts with.
  [[nodiscard]] Entry look_up(std::uint64_t bits) const { return lookup_[bits & mask_]; }

  /// The same, for a loop that keeps it in registers.
  struct Table {
    const Entry* entries;
    std::uint64_t mask;
  };
  [[nodiscard]] Table table() const { return {lookup_.data(), mask_}; }

  unsigned get(BitReader& reader) const {
    const Entry entry = look_up(reader.peek());
    reader.skip(entry.length);
    return entry.symbol;
  }

 private:
  /// The last symbol is in use. Where all lengths are zero it is the only one.
  explicit HuffmanCode(std::vector<std::uint8_t> lengths);

  bool read_lengths(BitReader& reader);
  void make_tables();

  std::vector<std::uint8_t> lengths_{0};
  std::vector<std::uint16_t> codes_{0};
  std::vector<Entry> lookup_{Entry{}};
  std::uint32_t mask_ = 0;
};

}  // namespace aspen

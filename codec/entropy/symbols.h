#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <vector>

#include "codec/entropy/bits.h"
#include "codec/entropy/huffman.h"

namespace aspen {

/// The Huffman codes that some sections share, by table number.
using Codebook = std::vector<HuffmanCode>;

/// With `pooled`, a bit before each table says whether it is that codebook's, and so left out.
void write_codebook(const Codebook& codebook, BitWriter& writer, const Codebook* pooled = nullptr);
std::optional<Codebook> read_codebook(BitReader& reader, unsigned table_count,
                                      const Codebook* pooled = nullptr);
/// The same, into the memory of a codebook that has the right number of tables.
bool read_codebook_in_place(BitReader& reader, const Codebook* pooled, Codebook& codebook);

/// How often each symbol occurs, by table number.
using SymbolCounts = std::vector<std::array<std::uint32_t, HuffmanCode::most_symbols>>;

/// A number is a Huffman symbol for its size, two to an octave, and then plain bits. Small ones are exact.
struct NumberClass {
  static constexpr unsigned exact = 8;
  /// The class of the largest signed magnitude, which is below 2³⁰.
  static constexpr unsigned last_signed = 61;
  static constexpr unsigned last = 65;

  static constexpr unsigned of(std::uint32_t value) {
    if (value < exact) return value;
    const unsigned extra = std::bit_width(value) - 2;
    return 2 * extra + 2 + (value >> extra);
  }
  static constexpr unsigned extra_bits(unsigned size) { return size < exact ? 0 : size / 2 - 2; }
  static constexpr std::uint32_t lowest(unsigned size) {
    return size < exact ? size : (2 + size % 2) << extra_bits(size);
  }
};

/// Records symbols until a codebook has been made for them.
/// Its methods mirror SymbolReader's and return their argument, so one template describes a layout for both.
class SymbolWriter {
 public:
  static constexpr bool reading = false;

  unsigned symbol(unsigned table, unsigned value) {
    tokens_.push_back({static_cast<std::uint16_t>(value), static_cast<std::uint8_t>(table), 0});
    return value;
  }
  std::uint32_t bits(unsigned count, std::uint32_t value);
  /// A value below `count`, all being about as likely.
  std::uint32_t uniform(std::uint32_t count, std::uint32_t value);
  std::uint32_t number(unsigned table, std::uint32_t value);
  std::int32_t signed_number(unsigned table, std::int32_t value);

  /// Notes this place, for `write` to tell where it fell.
  void mark() { marks_.push_back(tokens_.size()); }

  /// Returns the writer's size at each mark.
  std::vector<std::size_t> write(const Codebook& codebook, BitWriter& writer) const;

  friend SymbolCounts count_symbols(std::span<const SymbolWriter> sections, unsigned table_count);

 private:
  struct Token {
    std::uint16_t value = 0;
    std::uint8_t table = 0;
    std::uint8_t plain_bits = 0;  ///< Zero for a Huffman symbol.
  };

  std::vector<Token> tokens_;
  std::vector<std::size_t> marks_;
};

SymbolCounts count_symbols(std::span<const SymbolWriter> sections, unsigned table_count);
void add_counts(const SymbolCounts& counts, SymbolCounts& total);

/// Takes a table from `pooled` wherever that is shorter than sending a better one.
Codebook make_codebook(const SymbolCounts& counts, const Codebook* pooled = nullptr);

/// A section that starts with its own codebook.
Bytes with_own_codebook(const SymbolWriter& symbols, unsigned table_count);

/// Reads symbols from any bytes. The methods ignore their last argument.
class SymbolReader {
 public:
  static constexpr bool reading = true;

  SymbolReader(const Codebook& codebook, BitReader reader) : codes_(codebook.data()), reader_(reader) {}

  unsigned symbol(unsigned table, unsigned /*value*/ = 0) { return codes_[table].get(reader_); }
  std::uint32_t bits(unsigned count, std::uint32_t /*value*/ = 0) { return reader_.get(count); }

  std::uint32_t uniform(std::uint32_t count, std::uint32_t /*value*/ = 0) {
    const unsigned width = std::bit_width(count | 1) - 1;
    const std::uint64_t short_codes = (std::uint64_t{2} << width) - count;
    const std::uint64_t word = reader_.peek();
    const std::uint64_t head = word & ((std::uint64_t{1} << width) - 1);
    const bool is_long = head >= short_codes;
    reader_.skip(width + (is_long ? 1 : 0));
    return is_long ? 2 * head - short_codes + (word >> width & 1) : head;
  }

  std::uint32_t number(unsigned table, std::uint32_t /*value*/ = 0) {
    const unsigned size = symbol(table);
    return size < NumberClass::exact ? size : within(std::min(size, NumberClass::last));
  }

  std::int32_t signed_number(unsigned table, std::int32_t /*value*/ = 0) {
    const unsigned code = symbol(table);
    const auto magnitude =
        static_cast<std::int32_t>(within(std::min((code + 1) / 2, NumberClass::last_signed)));
    return code % 2 == 1 ? magnitude : -magnitude;
  }

  /// The plain bits of a number in that NumberClass.
  std::uint32_t within(unsigned size) {
    return NumberClass::lowest(size) + bits(NumberClass::extra_bits(size));
  }

  // For a caller that takes several symbols from one look at the bits.
  [[nodiscard]] const HuffmanCode& code(unsigned table) const { return codes_[table]; }
  BitReader& raw() { return reader_; }

  /// The last value ran past the end of the bytes, and so means nothing.
  [[nodiscard]] bool overrun() const { return reader_.overrun(); }

 private:
  const HuffmanCode* codes_;
  BitReader reader_;
};

template <typename Coder>
void code_float(Coder& coder, float& value) {
  // Emscripten 3.1.6 lacks std::bit_cast.
  value = __builtin_bit_cast(float, coder.bits(32, __builtin_bit_cast(std::uint32_t, value)));
}

}  // namespace aspen

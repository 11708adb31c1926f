#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <vector>

#include "aspen/types.h"

namespace aspen {

static_assert(std::endian::native == std::endian::little, "BitReader loads whole little-endian words");

/// Packs values into bytes, lowest bit first.
class BitWriter {
 public:
  /// `count` is at most 32, and `value` fits in it.
  void put(std::uint32_t value, unsigned count) {
    pending_ |= static_cast<std::uint64_t>(value) << pending_count_;
    for (pending_count_ += count; pending_count_ >= 8; pending_count_ -= 8, pending_ >>= 8) {
      bytes_.push_back(static_cast<std::byte>(pending_));
    }
  }

  /// Elias's gamma code of `value + 1`, for values below 65,535.
  void put_gamma(std::uint32_t value) {
    const unsigned extra = std::bit_width(value + 1) - 1;
    put(1U << extra, extra + 1);
    put(value + 1 - (1U << extra), extra);
  }

  /// The bytes that hold everything so far.
  [[nodiscard]] std::size_t size() const { return bytes_.size() + (pending_count_ > 0 ? 1 : 0); }
  [[nodiscard]] std::size_t bit_count() const { return 8 * bytes_.size() + pending_count_; }

  Bytes finish() {
    put(0, 7);
    return std::move(bytes_);
  }

 private:
  Bytes bytes_;
  std::uint64_t pending_ = 0;
  unsigned pending_count_ = 0;
};

/// Reads what BitWriter wrote. Past the end it reads zeros, and `overrun` says so.
class BitReader {
 public:
  /// It starts at bit `position`.
  explicit BitReader(std::span<const std::byte> bytes, std::uint64_t position = 0)
      : bytes_(bytes), position_(position) {}

  /// At least the next 57 bits.
  [[nodiscard]] std::uint64_t peek() const {
    const std::size_t first = position_ / 8;
    std::uint64_t word = 0;
    if (first + 8 <= bytes_.size()) [[likely]] {
      std::memcpy(&word, bytes_.data() + first, 8);
    } else {
      for (std::size_t i = bytes_.size(); i > first; --i)
        word = word << 8 | static_cast<unsigned>(bytes_[i - 1]);
    }
    return word >> (position_ % 8);
  }

  void skip(unsigned count) { position_ += count; }

  /// `count` is at most 32.
  std::uint32_t get(unsigned count) {
    const std::uint64_t value = peek() & ((std::uint64_t{1} << count) - 1);
    skip(count);
    return static_cast<std::uint32_t>(value);
  }

  std::uint32_t get_gamma() {
    const unsigned extra = std::min(std::countr_zero(peek()), 15);
    skip(extra + 1);
    return (1U << extra) - 1 + get(extra);
  }

  /// In bits.
  [[nodiscard]] std::uint64_t position() const { return position_; }
  [[nodiscard]] bool overrun() const { return position_ > 8 * std::uint64_t{bytes_.size()}; }

 private:
  std::span<const std::byte> bytes_;
  std::uint64_t position_ = 0;
};

}  // namespace aspen

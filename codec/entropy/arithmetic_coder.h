#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "aspen/types.h"

namespace aspen {

/// The odds of a 1. They follow the bits quickly at first, and then steadily.
struct BitModel {
  std::uint16_t ones = 1 << 15;  ///< In 65,536ths.
  std::uint8_t seen = 0;
};

/// A number goes as its count of bits, found by stepping away from the count that is expected, and then as
/// those bits.
struct NumberModel {
  static constexpr unsigned levels = 12, reach = 8;

  std::array<BitModel, levels> is_longer;
  std::array<std::array<BitModel, 2 * reach>, levels> goes_on;
  /// The two that follow the leading 1, by the count.
  std::array<std::array<BitModel, 4>, 16> leading;
  BitModel sign;
};

/// An adaptive binary arithmetic coder that runs either way, so that one function defines a layout for both.
/// When it writes, each call codes the value given and returns it. When it reads, it returns what it reads.
/// Geometry uses it, because a regular mesh needs far less than the bit a symbol that a Huffman code takes.
class ArithmeticCoder {
 public:
  /// An expected size counts in these parts of 1.
  static constexpr std::uint32_t size_unit = 16;

  /// Writes.
  ArithmeticCoder() = default;
  /// Reads any bytes. Past their end it reads zeros, and `overrun` says so.
  explicit ArithmeticCoder(std::span<const std::byte> bytes);
  /// Only adds up what it is given, and changes no model.
  static ArithmeticCoder scales();

  [[nodiscard]] bool reads() const { return mode_ == Mode::reads; }

  bool bit(BitModel& model, bool value);
  /// `count` bits at even odds, up to 32.
  std::uint32_t plain(unsigned count, std::uint32_t value);
  float real(float value);
  /// Below 2³⁰.
  std::uint32_t number(NumberModel& model, std::uint32_t value, std::uint64_t expected = 0);
  std::int32_t signed_number(NumberModel& model, std::int32_t value, std::uint64_t expected = 0);

  /// What the scales hold, in 256ths of a bit.
  [[nodiscard]] std::uint32_t weight() const { return weight_; }
  [[nodiscard]] bool overrun() const { return next_ > input_.size(); }
  Bytes finish();

 private:
  enum class Mode : std::uint8_t { writes, reads, weighs };

  bool code(std::uint32_t ones, bool value);
  void shift();

  Mode mode_ = Mode::writes;
  std::uint32_t low_ = 0, high_ = UINT32_MAX, value_ = 0, weight_ = 0;
  std::span<const std::byte> input_;
  std::size_t next_ = 0;
  Bytes output_;
};

}  // namespace aspen

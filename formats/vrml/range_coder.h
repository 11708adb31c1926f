#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/entropy/bits.h"

namespace aspen::vrml {

/// The first letter of every code.
inline constexpr char code_version = '1';

/// A code holds digits of six bits between its version and a check digit. Each reader throws Error if the
/// code is damaged or of another version.
std::string code_of_bytes(std::span<const std::byte> bytes);
Bytes bytes_of_code(std::string_view code);

/// The families of adaptive models. decoders/range_coder.js has the same numbers.
enum class Model : std::uint8_t {
  flag = 1,
  count,
  gate,
  face_size,
  turn,
  behind,
  ahead,
  fresh,
  distance,
  recent,
  rank,
  residual,
  residual_after_hit,
};

/// An adaptive binary range coder that runs either way, so that one function can define a layout for both.
/// When it writes, each call codes the value given and returns it. When it reads, it returns what it reads.
class RangeCoder {
 public:
  /// Writes.
  RangeCoder() { forget(); }
  /// Reads. Every call may throw Error.
  explicit RangeCoder(std::string_view code);

  [[nodiscard]] bool reads() const { return reads_; }

  /// `context` is below 64.
  bool bit(Model model, unsigned context, bool value);
  /// Below 2^31.
  std::uint32_t number(Model model, std::uint32_t value);
  std::int64_t signed_number(Model model, std::int64_t value);

  /// Sets every model back to even odds.
  void forget();

  /// The bits written so far.
  [[nodiscard]] double size() const;
  std::string finish();

 private:
  bool code(unsigned zeros, unsigned ones, bool value);
  void add(std::uint64_t amount);

  bool reads_ = false;
  std::vector<std::uint8_t> digits_;
  std::size_t next_ = 0;
  std::uint64_t range_ = 1, value_ = 0;
  std::array<std::array<std::uint16_t, 2>, 64 * 14> counts_{};
};

[[noreturn]] void fail_damaged();

}  // namespace aspen::vrml

#include "formats/vrml/range_coder.h"

#include <fmt/format.h>

#include <cmath>

#include "aspen/authoring/error.h"
#include "formats/io/text_file.h"

namespace aspen::vrml {
namespace {

constexpr unsigned radix = 64;
constexpr std::uint64_t least_range = 1 << 24;
constexpr unsigned most_counts = 255;
/// `finish` drops at most this many digits.
constexpr std::size_t most_padding = 5;

/// With odd weights, any one wrong digit shows.
std::uint8_t check_digit(std::span<const std::uint8_t> digits) {
  unsigned sum = 1;
  for (const std::uint8_t digit : digits) sum = (5 * sum + digit + 1) % radix;
  return sum;
}

/// The letters from `>` to `~`, but for the backslash.
std::string code_of_digits(std::vector<std::uint8_t> digits) {
  digits.push_back(check_digit(digits));
  std::string code(1, code_version);
  for (const std::uint8_t digit : digits)
    code += static_cast<char>('>' + digit + ('>' + digit >= '\\' ? 1 : 0));
  return code;
}

std::vector<std::uint8_t> digits_of_code(std::string_view code) {
  if (code.size() < 2) fail_damaged();
  if (code[0] != code_version) {
    throw Error(fmt::format("its code is of version {}, and this Aspen reads version {}",
                            excerpt(code.substr(0, 1)), code_version));
  }
  std::vector<std::uint8_t> digits;
  for (const char letter : code.substr(1)) {
    if (letter < '>' || letter > '~' || letter == '\\') fail_damaged();
    digits.push_back(letter - '>' - (letter > '\\' ? 1 : 0));
  }
  const std::uint8_t check = digits.back();
  digits.pop_back();
  if (check != check_digit(digits)) fail_damaged();
  return digits;
}

}  // namespace

void fail_damaged() { throw Error("its code is damaged; pack the scene again"); }

std::string code_of_bytes(std::span<const std::byte> bytes) {
  BitReader bits(bytes);
  std::vector<std::uint8_t> digits((8 * bytes.size() + 5) / 6);
  for (std::uint8_t& digit : digits) digit = bits.get(6);
  return code_of_digits(std::move(digits));
}

Bytes bytes_of_code(std::string_view code) {
  const std::vector<std::uint8_t> digits = digits_of_code(code);
  BitWriter bits;
  for (const std::uint8_t digit : digits) bits.put(digit, 6);
  Bytes bytes = bits.finish();
  bytes.resize(6 * digits.size() / 8);
  return bytes;
}

RangeCoder::RangeCoder(std::string_view code) : reads_(true), digits_(digits_of_code(code)) { forget(); }

void RangeCoder::forget() { counts_.fill({1, 1}); }

void RangeCoder::add(std::uint64_t amount) {
  for (std::size_t i = digits_.size(); amount > 0; amount /= radix) {
    amount += digits_[--i];
    digits_[i] = amount % radix;
  }
}

bool RangeCoder::code(unsigned zeros, unsigned ones, bool value) {
  for (; range_ < least_range; range_ *= radix, ++next_) {
    if (!reads_) digits_.push_back(0);
    if (next_ >= digits_.size() + most_padding) fail_damaged();
    if (reads_) value_ = value_ * radix + (next_ < digits_.size() ? digits_[next_] : 0);
  }
  const std::uint64_t split = range_ * zeros / (zeros + ones);
  if (reads_) value = value_ >= split;
  if (value && reads_) value_ -= split;
  if (value && !reads_) add(split);
  range_ = value ? range_ - split : split;
  return value;
}

bool RangeCoder::bit(Model model, unsigned context, bool value) {
  auto& counts = counts_[64 * static_cast<unsigned>(model) + context];
  value = code(counts[0], counts[1], value);
  counts[value ? 1 : 0] += 2;
  if (counts[0] + counts[1] > most_counts) {
    for (std::uint16_t& count : counts) count = (count + 1) / 2;
  }
  return value;
}

std::uint32_t RangeCoder::number(Model model, std::uint32_t value) {
  const std::uint64_t wanted = std::uint64_t{value} + 1;
  unsigned length = 0;
  while (bit(model, length, wanted >> (length + 1) != 0)) {
    if (++length == 32) fail_damaged();
  }
  std::uint32_t result = 1;
  for (unsigned i = length; i-- > 0;) {
    const bool one = (wanted >> i & 1) != 0;
    result = 2 * result + ((result == 1 ? bit(model, 32 + length, one) : code(1, 1, one)) ? 1 : 0);
  }
  return result - 1;
}

std::int64_t RangeCoder::signed_number(Model model, std::int64_t value) {
  const std::int64_t size = number(model, std::abs(value));
  return size != 0 && code(1, 1, value < 0) ? -size : size;
}

double RangeCoder::size() const { return 6.0 * digits_.size() - std::log2(range_); }

std::string RangeCoder::finish() {
  // Drop as many last digits as leave the number within the range, whatever is read in their place.
  std::uint64_t unit = 1, tail = 0, rise = 0;
  std::size_t dropped = 0;
  while (dropped < std::min(digits_.size(), most_padding)) {
    tail += unit * digits_[digits_.size() - 1 - dropped];
    unit *= radix;
    const std::uint64_t to_round = (unit - tail) % unit;
    if (to_round + unit > range_) break;
    rise = to_round;
    ++dropped;
  }
  add(rise);
  digits_.resize(digits_.size() - dropped);
  return code_of_digits(std::move(digits_));
}

}  // namespace aspen::vrml

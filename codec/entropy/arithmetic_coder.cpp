#include "codec/entropy/arithmetic_coder.h"

#include <bit>
#include <cstdlib>

namespace aspen {
namespace {

constexpr unsigned most_bits = 30;
constexpr std::uint32_t even = 1 << 15, certain = 1 << 16;

unsigned width_of(std::uint64_t value) { return 64 - std::countl_zero(value); }

/// Of something that has these odds, in 256ths of a bit. It is linear between powers of two.
std::uint32_t cost_of(std::uint32_t odds) {
  const unsigned width = width_of(odds);
  return 256 * (18 - width) - (odds << 9 >> width);
}

}  // namespace

ArithmeticCoder::ArithmeticCoder(std::span<const std::byte> bytes) : mode_(Mode::reads), input_(bytes) {
  for (int i = 0; i < 4; ++i) shift();
}

ArithmeticCoder ArithmeticCoder::scales() {
  ArithmeticCoder coder;
  coder.mode_ = Mode::weighs;
  return coder;
}

void ArithmeticCoder::shift() {
  if (reads()) {
    value_ = value_ << 8 | (next_ < input_.size() ? static_cast<unsigned>(input_[next_]) : 0);
    ++next_;
  } else {
    output_.push_back(static_cast<std::byte>(low_ >> 24));
  }
  low_ <<= 8;
  high_ = high_ << 8 | 255;
}

bool ArithmeticCoder::code(std::uint32_t ones, bool value) {
  if (mode_ == Mode::weighs) {
    weight_ += cost_of(value ? ones : certain - ones);
    return value;
  }
  const auto middle = static_cast<std::uint32_t>(low_ + (std::uint64_t{high_ - low_} * ones >> 16));
  if (reads()) value = value_ <= middle;
  value ? high_ = middle : low_ = middle + 1;
  while ((low_ ^ high_) >> 24 == 0) shift();
  return value;
}

bool ArithmeticCoder::bit(BitModel& model, bool value) {
  constexpr unsigned longest_memory = 63;
  value = code(model.ones, value);
  if (mode_ == Mode::weighs) return value;
  const unsigned rate = width_of(model.seen + 2U) - 1;
  model.ones = value ? model.ones + ((certain - model.ones) >> rate) : model.ones - (model.ones >> rate);
  if (model.seen < longest_memory) ++model.seen;
  return value;
}

std::uint32_t ArithmeticCoder::plain(unsigned count, std::uint32_t value) {
  std::uint32_t coded = 0;
  while (count-- > 0) coded = 2 * coded + (code(even, (value >> count) % 2 == 1) ? 1 : 0);
  return coded;
}

float ArithmeticCoder::real(float value) {
  // Emscripten 3.1.6 lacks std::bit_cast.
  return __builtin_bit_cast(float, plain(32, __builtin_bit_cast(std::uint32_t, value)));
}

std::uint32_t ArithmeticCoder::number(NumberModel& model, std::uint32_t value, std::uint64_t expected) {
  expected = std::min(expected, std::uint64_t{size_unit} << (most_bits - 3));
  const unsigned start = width_of(expected / size_unit), wanted = width_of(value);
  // Half octaves. Beyond the first few, sizes differ only in their start.
  const unsigned half_octaves = width_of(expected * expected / 32);
  const unsigned level = std::min(half_octaves, NumberModel::levels - 2 + half_octaves % 2);
  const bool rises = bit(model.is_longer[level], wanted > start);
  unsigned count = start + (rises ? 1 : 0);
  for (unsigned step = 0; count != (rises ? most_bits : 0); ++step, rises ? ++count : --count) {
    const unsigned place = std::min(step, NumberModel::reach - 1) + (rises ? NumberModel::reach : 0);
    if (!bit(model.goes_on[level][place], wanted != count)) break;
  }
  if (count == 0) return 0;
  std::uint32_t coded = 1;
  auto& leading = model.leading[std::min<std::size_t>(count, model.leading.size() - 1)];
  for (--count; count > 0 && coded < leading.size(); --count)
    coded = 2 * coded + (bit(leading[coded], (value >> (count - 1)) % 2 == 1) ? 1 : 0);
  return coded << count | plain(count, value);
}

std::int32_t ArithmeticCoder::signed_number(NumberModel& model, std::int32_t value, std::uint64_t expected) {
  const auto size = static_cast<std::int32_t>(number(model, std::abs(value), expected));
  return size != 0 && bit(model.sign, value < 0) ? -size : size;
}

Bytes ArithmeticCoder::finish() {
  for (int i = 0; i < 4; ++i) shift();
  return std::move(output_);
}

}  // namespace aspen

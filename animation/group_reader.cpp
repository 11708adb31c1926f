// Much of decoding's time goes here, so small groups are taken from tables, with no branch on their values.

#include "animation/group_reader.h"

#include <hwy/base.h>

#include <array>
#include <cstring>

namespace aspen {
namespace {

std::uint32_t float_bits(std::uint32_t magnitude) {
  return __builtin_bit_cast(std::uint32_t, static_cast<float>(magnitude));
}

/// Sums below this are shared out by table.
constexpr std::uint32_t tabled_sums = 64;
/// Runs of zeros below this lie within the bits that were loaded for the group before them.
constexpr std::uint32_t tabled_zeros = 1024;

struct Tables {
  struct Size {
    std::uint16_t lowest = 0;
    std::uint8_t extra_bits = 0, mask = 0;
  };
  struct Part {
    std::uint8_t value = 0, length = 0;
  };
  static constexpr std::size_t most_patterns = HuffmanCode::most_symbols;

  /// By sum and symbol: the words of the magnitudes that are not zero, and their number. Symbols that name no
  /// pattern have none.
  std::array<GroupValues, most_patterns*(motion_table::largest_pattern + 1)> patterns{};
  std::array<std::uint8_t, most_patterns*(motion_table::largest_pattern + 1)> pattern_sizes{};
  /// The same by mask.
  std::array<GroupValues, motion_table::masks> ones{};
  std::array<std::uint8_t, motion_table::masks> mask_sizes{};
  /// The sign bits of four words, by the next four bits.
  std::array<GroupValues, 1 << group_size> signs{};
  std::array<Size, NumberClass::of(tabled_zeros)> sizes{};
  /// By the sum that is split, and the next bits.
  std::array<std::array<Part, tabled_sums>, tabled_sums> parts{};
  /// Each magnitude as a float's bits.
  std::array<std::uint32_t, tabled_sums> values{};

  static std::size_t pattern_at(std::size_t sum, std::size_t symbol) { return sum * most_patterns + symbol; }

  Tables() {
    for (std::uint32_t sum = 0; sum <= motion_table::largest_pattern; ++sum) {
      std::size_t at = pattern_at(sum, 0);
      visit_patterns(sum, [&](const GroupValues& magnitudes) {
        for (std::uint32_t i = 0; i < group_size; ++i) {
          if (magnitudes[i] != 0) patterns[at][pattern_sizes[at]++] = float_bits(magnitudes[i]) + i;
        }
        ++at;
      });
    }
    for (std::uint32_t bits = 0; bits < signs.size(); ++bits) {
      for (std::uint32_t i = 0; i < group_size; ++i) {
        signs[bits][i] = bits >> i << 31;
        if (bits >> i & 1) ones[bits][mask_sizes[bits]++] = float_bits(1) + i;
      }
    }
    for (unsigned size = 0; size < sizes.size(); ++size) {
      const unsigned extra_bits = NumberClass::extra_bits(size);
      sizes[size] = {static_cast<std::uint16_t>(NumberClass::lowest(size)),
                     static_cast<std::uint8_t>(extra_bits),
                     static_cast<std::uint8_t>((1U << extra_bits) - 1)};
    }
    const Codebook no_codes;
    for (std::uint32_t sum = 0; sum < tabled_sums; ++sum) {
      values[sum] = float_bits(sum);
      for (std::uint64_t bits = 0; bits < tabled_sums; ++bits) {
        SymbolReader reader(no_codes, BitReader(std::as_bytes(std::span(&bits, 1))));
        const std::uint32_t value = code_part(reader, sum, 0);
        parts[sum][bits] = {static_cast<std::uint8_t>(value),
                            static_cast<std::uint8_t>(reader.raw().position())};
      }
    }
  }
};

/// Reads the rest of a group whose sum is in this NumberClass, and returns that sum.
HWY_NOINLINE std::uint32_t read_large(GroupReader& groups, unsigned size, std::uint32_t stem) {
  SymbolReader reader(groups.codebook, BitReader(groups.bytes, groups.position));
  const std::uint32_t sum = std::min<std::uint32_t>(reader.within(std::min(size, NumberClass::last)),
                                                    group_size * TrackHeader::largest_value);
  GroupValues magnitudes{};
  code_magnitudes(reader, groups.count, sum, magnitudes);
  for (std::uint32_t i = 0; i < groups.count; ++i) {
    const std::uint32_t sign = reader.bits(magnitudes[i] != 0 ? 1 : 0) << 31;
    groups.words = TierResiduals::add_words(magnitudes[i], sign + stem + i, groups.words);
  }
  groups.position = reader.raw().position();
  return sum;
}

/// The next 57 bits or more, as they are used up.
struct Bits {
  std::uint64_t position = 0, word = 0;

  void load(const std::byte* bytes) {
    std::memcpy(&word, bytes + position / 8, sizeof word);
    word >>= position % 8;
  }
  void skip(std::uint64_t count) {
    word >>= count;
    position += count;
  }
  std::size_t symbol(HuffmanCode::Table code) {
    const HuffmanCode::Entry& entry = code.entries[word & code.mask];
    skip(entry.length);
    return entry.symbol;
  }
  std::size_t number(const Tables::Size& size) {
    const std::size_t value = size.lowest + (word & size.mask);
    skip(size.extra_bits);
    return value;
  }
};

HWY_INLINE std::uint32_t* read_parts(const Tables& tables, Bits& bits, std::uint32_t count, std::size_t sum,
                                     std::uint32_t stem, std::uint32_t* words) {
  const auto part_of = [&](std::size_t whole) -> std::size_t {
    const Tables::Part& part = tables.parts[whole][bits.word % tabled_sums];
    bits.skip(part.length);
    return part.value;
  };
  const auto add = [&](std::uint32_t index, std::size_t magnitude) {
    const std::size_t is_kept = magnitude != 0 ? 1 : 0;
    *words = tables.values[magnitude] + static_cast<std::uint32_t>(bits.word << 31) + stem + index;
    words += is_kept;
    bits.skip(is_kept);
  };
  if (count == 1) {
    add(0, sum);
    return words;
  }
  const std::size_t front = count > 2 ? part_of(sum) : sum;
  const std::size_t first = part_of(front);
  const std::size_t third = count > 3 ? part_of(sum - front) : sum - front;
  add(0, first);
  add(1, front - first);
  if (count > 2) {
    add(2, third);
    add(3, sum - front - third);
  }
  return words;
}

/// The loop is made twice, since few values are then alive in each and they stay in registers.
template <bool is_whole>
std::uint64_t read_class(GroupReader& groups, const Tables& tables, unsigned group_class,
                         std::span<const std::uint32_t> signals, std::uint64_t next) {
  const bool is_sparse = motion_table::is_sparse(group_class);
  const HuffmanCode::Table sums = groups.codebook[motion_table::sum_of(group_class, groups.count)].table();
  const HuffmanCode::Table runs = groups.codebook[motion_table::run_of(is_sparse ? group_class : 0)].table();
  std::array<HuffmanCode::Table, motion_table::largest_pattern + 1> patterns;
  for (std::size_t sum = 0; is_whole && sum < patterns.size(); ++sum)
    patterns[sum] = groups.codebook[motion_table::pattern + sum].table();
  const std::uint64_t end = 8 * std::uint64_t{groups.bytes.size()};
  const std::size_t masks = group_class < motion_table::group_classes ? 0 : motion_table::masks;
  Bits bits{groups.position};
  std::uint32_t* words = groups.words;
  while (next < signals.size()) {
    const std::size_t signal = signals[next++];
    const std::uint32_t stem = groups.stems[signal];
    bits.load(groups.bytes.data());
    std::uint32_t* after = words;
    const auto add_signed = [&](const GroupValues& magnitudes, std::size_t size) {
      GroupValues whole;
      for (std::uint32_t i = 0; i < group_size; ++i)
        whole[i] = magnitudes[i] + tables.signs[bits.word % tables.signs.size()][i] + stem;
      std::memcpy(words, &whole, sizeof whole);
      after += size;
      bits.skip(size);
    };
    const std::size_t symbol = bits.symbol(sums);
    std::size_t sum = symbol - masks;
    if (symbol < masks) {
      const std::size_t mask = is_whole ? symbol : symbol % (1U << groups.count);
      add_signed(tables.ones[mask], sum = tables.mask_sizes[mask]);
    } else if (is_whole && sum <= motion_table::largest_pattern) {
      const std::size_t at = Tables::pattern_at(sum, bits.symbol(patterns[sum]));
      add_signed(tables.patterns[at], tables.pattern_sizes[at]);
    } else if (sum < NumberClass::of(tabled_sums)) [[likely]] {
      sum = bits.number(tables.sizes[sum]);
      after = read_parts(tables, bits, is_whole ? group_size : std::min(groups.count, group_size - 1), sum,
                         stem, words);
    } else {
      groups.position = bits.position;
      groups.words = words;
      sum = std::min<std::uint32_t>(read_large(groups, sum, stem), UINT8_MAX);
      after = groups.words;
      bits.position = groups.position;
      if (bits.position <= end) bits.load(groups.bytes.data());
    }
    if (bits.position > end) [[unlikely]]
      break;
    words = after;
    groups.group_sums[signal] = sum;
    if (!is_sparse) continue;
    if (runs.entries[bits.word & runs.mask].symbol < tables.sizes.size()) [[likely]] {
      next += bits.number(tables.sizes[bits.symbol(runs)]);
    } else {
      groups.position = bits.position;
      next += groups.read_zeros(group_class);
      bits.position = groups.position;
    }
  }
  groups.position = bits.position;
  groups.words = words;
  return next - std::min<std::uint64_t>(next, signals.size());
}

}  // namespace

std::uint64_t GroupReader::read_zeros(unsigned group_class) {
  SymbolReader reader(codebook, BitReader(bytes, position));
  const std::uint32_t zeros = reader.number(motion_table::run_of(group_class));
  position = reader.raw().position();
  return zeros;
}

std::uint64_t GroupReader::read(unsigned group_class, std::span<const std::uint32_t> signals,
                                std::uint64_t zeros) {
  if (zeros >= signals.size()) return zeros - signals.size();
  if (overrun()) return 0;
  static const Tables tables;
  return (count == group_size ? read_class<true> : read_class<false>)(*this, tables, group_class, signals,
                                                                      zeros);
}

}  // namespace aspen

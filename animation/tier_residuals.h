#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace aspen {

/// The coefficients of one tier's residuals over one segment that are not zero, in the order that they came.
struct TierResiduals {
  /// Each coefficient is a word. Its upper half is that of a float, which counts steps. That leaves 8
  /// significant bits, so a larger number is the sum of a few words. Its lower half names a signal, and in
  /// its last two bits a coefficient of the group.
  static constexpr std::uint32_t value_mask = 0xFFFF0000;
  static constexpr unsigned significant_bits = 8;
  static constexpr unsigned signal_shift = 2;
  static constexpr std::uint32_t signals_per_run = 1 << (16 - signal_shift);

  static float value_of(std::uint32_t word) { return __builtin_bit_cast(float, word& value_mask); }
  static std::size_t signal_of(std::size_t word) { return (word & ~value_mask) >> signal_shift; }
  static std::size_t coefficient_of(std::size_t word) { return word % (1 << signal_shift); }

  /// Writes up to four words for a magnitude, and returns their end. `stem` has their sign and lower half.
  static std::uint32_t* add_words(std::uint32_t magnitude, std::uint32_t stem, std::uint32_t* words) {
    if (magnitude >> significant_bits == 0) [[likely]] {
      *words = __builtin_bit_cast(std::uint32_t, static_cast<float>(magnitude)) + stem;
      return words + (magnitude != 0 ? 1 : 0);
    }
    while (magnitude != 0) {
      const unsigned dropped = std::bit_width(magnitude >> significant_bits);
      const std::uint32_t leading = magnitude >> dropped << dropped;
      *words++ = __builtin_bit_cast(std::uint32_t, static_cast<float>(leading)) + stem;
      magnitude -= leading;
    }
    return words;
  }

  /// Words of one coefficient group. The tier's node `n` has the signals from `3 * n`.
  struct Run {
    std::uint32_t place = 0;         ///< Of the group, in the plan.
    std::uint32_t first_signal = 0;  ///< The one that the words count from.
    std::uint32_t first_word = 0, end_word = 0;
  };

  std::vector<std::uint32_t> words;
  std::vector<Run> runs;
  /// For each of the tier's nodes, its quantiser's step in metres.
  std::vector<float> steps;

  [[nodiscard]] std::size_t bytes() const {
    return (words.capacity() + steps.capacity()) * sizeof(float) + runs.capacity() * sizeof(Run);
  }
};

}  // namespace aspen

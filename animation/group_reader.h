#pragma once

#include <cstdint>
#include <span>

#include "animation/residual_layout.h"
#include "animation/tier_residuals.h"

namespace aspen {

/// Reads a layer's coefficient groups into the words of TierResiduals, a class at a time.
struct GroupReader {
  /// A group writes no more than this, though it may keep fewer.
  static constexpr std::size_t most_words = 4 * group_size;
  /// So many bytes past the layer's end must be readable.
  static constexpr std::size_t padding = 16;

  const Codebook& codebook;
  std::span<const std::byte> bytes;
  std::uint64_t position = 0;  ///< In bits.
  /// For each signal, what makes a value its word.
  const std::uint32_t* stems = nullptr;

  // Of the coefficient group that is being read.
  std::uint32_t count = 0;
  std::uint8_t* group_sums = nullptr;
  std::uint32_t* words = nullptr;  ///< Where the next one goes.

  [[nodiscard]] bool overrun() const { return position > 8 * std::uint64_t{bytes.size()}; }

  /// Reads the number of zeros that a sparse class starts with.
  std::uint64_t read_zeros(unsigned group_class);

  /// Reads the group for these signals of one class, but for the first `zeros`. Returns the zeros that are
  /// left for the class's next signals. At the layer's end it stops, and keeps only whole groups.
  std::uint64_t read(unsigned group_class, std::span<const std::uint32_t> signals, std::uint64_t zeros);
};

}  // namespace aspen

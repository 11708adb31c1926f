#pragma once

#include <array>
#include <cstdint>

#include "codec/entropy/arithmetic_coder.h"
#include "codec/geometry/topology.h"
#include "codec/mesh/corner_values.h"

namespace aspen {

/// The ways to guess a corner's value. The first eight take values at corners nearby.
enum Guess : std::uint8_t {
  from_twin,
  from_parallelogram,
  from_parallelogram_before,  ///< Of the face across the edge that leads to the corner.
  from_parallelogram_after,
  from_line_before,  ///< Carries on straight through the corner before.
  from_line_after,
  from_corner_before,
  from_corner_after,
  from_successor,  ///< What followed the last value when that was met before.
  from_last,
  from_last_two,
  from_echo,
  from_unfolding,      ///< Carries the texture on across an edge, by the shapes of the two faces.
  from_shape,          ///< Draws the face in the texture without distortion,
  from_shape_flipped,  ///< or the same on the other side of its edge.
  guess_count
};

inline std::uint32_t hash_of(const Steps& value) {
  std::uint32_t hash = 0;
  for (const std::int32_t channel : value) hash = (hash + static_cast<std::uint32_t>(channel)) * 0x9E3779B1;
  return hash;
}

/// A value for each guess that can be made.
template <typename Value>
struct Guesses {
  std::array<Value, guess_count> values{};
  std::uint32_t mask = 0;

  [[nodiscard]] bool has(unsigned guess) const { return (mask >> guess) % 2 == 1; }
  void set(unsigned guess, const Value& value) {
    values[guess] = value;
    mask |= 1U << guess;
  }
};

/// A guess as three corners: the first two less the third.
using Triple = std::array<std::uint32_t, 3>;

/// The guesses around a corner whose value has the number `ids[corner]`, from those with lower numbers.
/// Its twin is `lag` corners back, unless that is zero.
Guesses<Triple> stencil_at(const Topology& topology, std::span<const std::uint32_t> ids, std::uint32_t corner,
                           std::uint32_t lag);

/// Codes which guess serves, and what it misses.
class ResidualCoder {
 public:
  explicit ResidualCoder(ArithmeticCoder& coder) : coder_(coder) {}

  /// A writer gives what each guess misses, and the cheapest is taken. `misses` has at least one guess.
  /// Returns the guess, and leaves its miss there.
  unsigned code(Guesses<Steps>& misses, unsigned channels) { return code(misses, channels, misses.mask); }
  /// A writer takes only those in `allowed`.
  unsigned code(Guesses<Steps>& misses, unsigned channels, std::uint32_t allowed);

 private:
  /// Of one guess's last misses on one channel.
  struct History {
    std::uint64_t size = 2 * ArithmeticCoder::size_unit;  ///< A running mean of those that were not zero.
    bool was_zero = false;
    /// By whether the last was zero, whether the channels before it are, and how large they run.
    std::array<BitModel, 12> is_zero;
  };

  unsigned cheapest(Guesses<Steps>& misses, unsigned channels, std::uint32_t allowed);
  unsigned code_choice(ArithmeticCoder& coder, std::uint32_t mask, unsigned choice);
  void code_miss(ArithmeticCoder& coder, unsigned choice, unsigned channels, Steps& miss);

  ArithmeticCoder& coder_;
  unsigned last_choice_ = from_last;
  std::array<std::array<std::array<BitModel, guess_count>, guess_count>, 4> choices_;
  std::array<std::array<History, 4>, guess_count> histories_;
  std::array<NumberModel, 2> sizes_;
};

}  // namespace aspen

#pragma once

#include <optional>

#include "codec/geometry/echo_table.h"

namespace aspen {

/// Codes whole numbers, each from the best of several guesses. They lie within `most_steps` of zero.
class ValueCoder {
 public:
  ValueCoder(ArithmeticCoder& coder, unsigned channels) : channels_(channels), residuals_(coder) {}

  /// It adds its own guesses, from the values before.
  Steps code(Guesses<Steps> guesses, const Steps& value) { return code(guesses, value, channels_); }
  Steps code(Guesses<Steps>& guesses, const Steps& value, unsigned channels);

  /// Codes the values that a piece's corners are the first to have, which are numbered from `first`. A
  /// writer gives them in `values`. With `uses_twin`, the twin's values are in the same steps.
  void code_piece(const Topology& topology, std::size_t piece, std::span<const std::uint32_t> ids,
                  std::uint32_t first, bool uses_twin, std::vector<Steps>& values);

  // Further guesses for `code_piece`.
  std::optional<EchoTable> echoes;
  /// The topology's vertices, where the values are texture coordinates.
  std::span<const Vec3> places;

  /// Sets what counts as the last value.
  void restart(const Steps& value) { last_ = second_last_ = value; }

 private:
  unsigned channels_;
  ResidualCoder residuals_;
  Steps last_{}, second_last_{};
  struct Successor {
    Steps before{INT32_MAX}, after{};
  };
  /// By a hash of the value before.
  std::vector<Successor> successors_ = std::vector<Successor>(1 << 12);
};

/// The guesses of a stencil, given each corner's value.
template <typename ValueAt>
Guesses<Steps> guesses_from(const Guesses<Triple>& stencil, ValueAt value_at) {
  Guesses<Steps> guesses{.mask = stencil.mask};
  for (unsigned guess = 0; guess < guess_count; ++guess) {
    if (!stencil.has(guess)) continue;
    const auto [a, b, less] = stencil.values[guess];
    const Steps first = value_at(a), second = value_at(b), third = value_at(less);
    for (std::size_t i = 0; i < first.size(); ++i) guesses.values[guess][i] = first[i] + second[i] - third[i];
  }
  return guesses;
}

}  // namespace aspen

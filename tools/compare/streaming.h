#pragma once

#include "tools/compare/trial.h"

namespace aspen::comparison {

/// What the start of a stream shows.
struct Prefix {
  std::size_t bytes = 0;
  std::vector<Errors> frames;
};

/// How one stream plays while it arrives.
struct Arrival {
  Method method;
  Order order = Order::layers;
  std::size_t bytes = 0;
  /// With so many bytes the first second is within the tolerance, and with one fewer it is not.
  std::size_t first_second_within = 0;
  /// The fewest bytes with which the decoder can tell that it is.
  std::size_t first_second_final = 0;
  std::vector<Prefix> prefixes;
};

/// Decodes prefixes of the trial's stream, among them one for each of `budgets`, which count bytes.
Arrival study_arrival(const Trial& trial, const Recording& truth, std::span<const std::size_t> budgets);

}  // namespace aspen::comparison

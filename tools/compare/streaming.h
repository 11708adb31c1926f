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

/// What a stream pays for playing while it arrives.
struct StreamingCost {
  /// A stream that was made for a coarser tolerance.
  Trial coarse;
  /// With so many bytes the fine stream has no more RMS error than that, and with one fewer it has more.
  std::size_t prefix_bytes = 0;
};

StreamingCost streaming_cost(const Trial& fine, Trial coarse, const Recording& truth);

}  // namespace aspen::comparison

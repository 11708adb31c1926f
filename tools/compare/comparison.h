#pragma once

#include <string>

#include "tools/compare/dropping.h"
#include "tools/compare/streaming.h"

namespace aspen::comparison {

/// Everything that `aspen compare` measures. Each list goes basis by basis.
struct Comparison {
  std::string name;
  Header header;
  int effort = 0;
  /// The shape at rest. One of the two is empty.
  Plant plant;
  Mesh mesh;

  /// Every basis after every prefilter, at the tolerance.
  std::vector<Trial> filters;
  /// Aspen's own method, and the smallest trial of each other basis. The lists below use their methods.
  std::vector<Trial> finalists;
  /// By rising tolerance.
  std::vector<Trial> rates;
  std::vector<Remnant> remnants;
  Remnant original;
  Signal shown;  ///< In the remnants' trajectories.
  /// One for each order.
  std::vector<Arrival> arrivals;
  /// The sizes of their prefixes, where the stream is that long.
  std::vector<std::size_t> budgets;
  /// By rising tolerance.
  std::vector<StreamingCost> costs;
};

/// Takes what `encode_source` takes, but for `options.transform`. Throws Error.
/// With a `budget`, the tolerance is the finest at which Aspen's own stream takes at most so many bytes.
Comparison compare(Source source, const Animator& animate, EncodeOptions options,
                   std::optional<std::uint64_t> budget, Notes& notes);

}  // namespace aspen::comparison

#pragma once

#include "formats/io/text_file.h"
#include "tools/link_test/channel.h"

namespace aspen::links {

inline constexpr std::size_t most_intervals = 1 << 22;

/// Reads a recorded link, in either of two forms. What it does not state is as in `usual`. Throws Error.
/// - Rows of seconds, kbit/s, and if wished the round trip in ms and the loss in percent.
///   A heading may give another order, and ms or Mbit/s.
/// - Mahimahi's: on each line, a millisecond at which 1,500 bytes can pass. It repeats.
Trace read_trace(TextFile& file, const Conditions& usual, Notes& notes);

}  // namespace aspen::links

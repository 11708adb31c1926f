#pragma once

#include <vector>

#include "codec/plant/plant_layout.h"

// What the many small plants of a stand have in common, so that it is sent once.

namespace aspen {

/// A pooled stream takes from these each Huffman table, and its branch models, where that is shorter.
struct Pool {
  Codebook shape, motion;
  std::vector<BranchModel> groups;
};

/// What an encoder has written, to make a pool from.
struct Tally {
  SymbolCounts shape, motion;
  std::vector<BranchCode> branches;
};

/// Either may be null.
struct Pooling {
  const Pool* pool = nullptr;
  Tally* tally = nullptr;
};

/// That part of a pool, or null where there is none.
template <typename Part>
const Part* part_of(const Pool* pool, Part Pool::*part) {
  return pool != nullptr ? &(pool->*part) : nullptr;
}

}  // namespace aspen

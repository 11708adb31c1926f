#pragma once

#include <optional>

#include "codec/plant/pool.h"

namespace aspen::forest {

/// Its Huffman tables can write its branch models.
void write_pool(Pool pool, BitWriter& writer);
/// Safe on any input.
std::optional<Pool> read_pool(BitReader& reader);

}  // namespace aspen::forest

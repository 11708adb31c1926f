#pragma once

#include <span>

#include "codec/plant/pool.h"

namespace aspen::forest {

/// The tables and the branch models that suit all of these plants together.
Pool make_pool(std::span<const Tally> tallies);

}  // namespace aspen::forest

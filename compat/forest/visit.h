#pragma once

// Release 1.0's path and names for what is now in aspen/forest.h.

#include <map>

#include "aspen/forest.h"
#include "codec/container/header.h"
#include "forest/memory_cost.h"
#include "forest/survey.h"

namespace aspen::forest {

using Visit = StandClient;

}  // namespace aspen::forest

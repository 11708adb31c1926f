#pragma once

// Release 1.0's path and names for what is now in aspen/authoring/scene.h.

#include "aspen/authoring/scene.h"

namespace aspen {

using Member = Asset;
using Shelf = FileCache;

}  // namespace aspen

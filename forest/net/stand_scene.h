#pragma once

#include "stream/scene.h"

namespace aspen::forest {

/// For a UDP server: it finds a stand by the name of its manifest or of its folder, and otherwise a plain
/// file. A stand's viewpoints are relative to its origin. Until a client reports one, it gets only the
/// manifest.
SceneFinder stand_finder();

}  // namespace aspen::forest

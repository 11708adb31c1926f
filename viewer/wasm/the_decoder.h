#pragma once

#include "aspen/player.h"

namespace aspen::viewer {

// The page starts one instance of a module for each file, so there is one of each, and no handle.
Decoder& the_decoder();
Player& the_player();

}  // namespace aspen::viewer

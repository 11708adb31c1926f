#pragma once

// All that this header declared in release 1.0. New programs take aspen/player.h and aspen/fetch.h.

#include "aspen/fetch.h"
#include "aspen/player.h"
#include "codec/container/header.h"
#include "stream/client/range_planner.h"

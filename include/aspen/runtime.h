#pragma once

// The C++ interface of aspen::runtime. What these headers declare keeps working in later versions.

#include "animation/decoder.h"
#include "animation/geometry/surface.h"
#include "animation/geometry/tube_mesh.h"
#include "animation/player.h"
#include "stream/client/file_fetch.h"
#include "stream/client/link_meter.h"

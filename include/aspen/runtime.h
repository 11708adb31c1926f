#pragma once

// The C++ interface of aspen::runtime. What these headers declare keeps working in later versions.

#include "animation/decoder.h"
#include "animation/player.h"
#include "dressing/surface.h"
#include "dressing/tube_mesh.h"
#include "stream/file_fetch.h"
#include "stream/link_meter.h"

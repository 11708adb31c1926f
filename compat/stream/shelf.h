#pragma once

// Release 1.0's path to FileCache, which is now in aspen/authoring/scene.h.

#include "stream/member.h"
#include "stream/site.h"

#pragma once

// Release 1.0's path to Hub, which is now in aspen/authoring/scene.h.

#include "stream/member.h"
#include "stream/udp/wire.h"

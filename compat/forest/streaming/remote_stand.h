#pragma once

// Release 1.0's path to RemoteStand, which is now in aspen/authoring/clients.h.

#include "aspen/authoring/clients.h"
#include "forest/visit.h"

#pragma once

// Release 1.0's path to what is now in aspen/authoring/plants.h.

#include "aspen/authoring/plants.h"
#include "codec/container/header.h"

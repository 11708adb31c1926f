#pragma once

// Release 1.0's path to what is now in aspen/authoring/files.h.

#include "aspen/authoring/files.h"

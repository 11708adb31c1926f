#pragma once

// A server of release 1.0 took its folder as a Site. New programs pass the path.

#include "stream/http/site.h"

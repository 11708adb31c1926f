#pragma once

// All that this header declared in release 1.0. New programs take the headers in aspen/authoring/.

#include <deque>

#include "aspen/authoring/clients.h"
#include "aspen/runtime.h"
#include "formats/aspen_file.h"
#include "plants/growth/expression.h"
#include "stream/http/byte_range.h"
#include "stream/udp/socket.h"

#pragma once

// Release 1.0's path to UdpServer, which is now in aspen/authoring/scene.h.

#include "stream/datagram/hub.h"
#include "stream/shelf.h"
#include "stream/udp/socket.h"

#pragma once

// The C++ interface of aspen::authoring. What these headers declare keeps working in later versions.

#include "animation/decoded_clip.h"
#include "animation/encoder.h"
#include "aspen/runtime.h"
#include "codec/error.h"
#include "formats/aspen_file.h"
#include "formats/export.h"
#include "formats/recording.h"
#include "formats/source.h"
#include "growth/grow.h"
#include "stream/datagram/udp_client.h"
#include "stream/download.h"
#include "stream/http_stream.h"
#include "sway/sway.h"

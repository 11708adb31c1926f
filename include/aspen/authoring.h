#pragma once

// The C++ interface of aspen::authoring. What these headers declare keeps working in later versions.

#include "animation/encode/decoded_clip.h"
#include "animation/encode/encoder.h"
#include "animation/encode/recording.h"
#include "aspen/runtime.h"
#include "codec/error.h"
#include "formats/aspen_file.h"
#include "formats/export.h"
#include "formats/source.h"
#include "formats/text/recipe_reader.h"
#include "plants/growth/grow.h"
#include "plants/sway/sway.h"
#include "stream/http/download.h"
#include "stream/http/http_stream.h"
#include "stream/udp/udp_client.h"

#pragma once

#include "codec/encode/packing.h"

namespace aspen {

/// A small copy of each image that is large, and that a material looks wrong without.
std::vector<Section> thumbnails_of(const Appearance& appearance);

}  // namespace aspen

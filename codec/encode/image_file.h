#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "aspen/shape.h"

namespace aspen {

/// `image/png`, `image/jpeg` or `image/webp`, by the first bytes. Empty for anything else.
std::string_view media_type(const Image& image);

/// `pixels` has rows of `width`, from the top.
Image png_of(std::span<const Rgba> pixels, std::uint32_t width);

}  // namespace aspen

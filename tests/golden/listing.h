#pragma once

#include <filesystem>
#include <string>

#include "aspen/decoder.h"

// All that a file holds, as the lines of words and numbers that README.md describes.

namespace aspen {

std::string listing_of(const Decoder& decoder);
/// Throws unless it is sound and whole.
std::string listing_of_stream(std::span<const std::byte> bytes);
std::string listing_of_stand(const std::filesystem::path& folder);

/// The first place where words differ, or numbers by more than rounding. Empty if there is none.
std::string first_difference(const std::string& listing, const std::string& expected);

}  // namespace aspen

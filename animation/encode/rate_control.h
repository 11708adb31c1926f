#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "aspen/authoring/encoder.h"

namespace aspen {

/// Finds the finest tolerances at which a file takes at most `budget` bytes. A tolerance that `options` gives
/// is kept, and the others are scaled together from their defaults. `encode` is called several times, and
/// must code the same input each time. Throws Error if nothing fits.
Encoded encode_within(std::uint64_t budget, const EncodeOptions& options,
                      const std::function<Encoded(const EncodeOptions&)>& encode);

/// A stream's tolerances in words.
std::string tolerances_of(const Header& header);

}  // namespace aspen

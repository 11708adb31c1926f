#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace aspen {

/// A stream within a section goes with every bit inverted, and comes back the same way. Otherwise a search
/// for the next chunk, after a damaged one, would find its chunks and take them for the outer stream's.
inline std::vector<std::byte> inverted(std::span<const std::byte> bytes) {
  std::vector<std::byte> result(bytes.begin(), bytes.end());
  for (std::byte& byte : result) byte = ~byte;
  return result;
}

}  // namespace aspen

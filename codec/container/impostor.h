#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace aspen {

/// How much of a file's start `impostor` looks at.
inline constexpr std::size_t impostor_bytes = 256;

/// Says so, with the way out, if a file starts as a web page or a Git LFS pointer does. Hosts and clones give
/// those in place of the real one. Empty for any other.
std::string_view impostor(std::span<const std::byte> start);

}  // namespace aspen

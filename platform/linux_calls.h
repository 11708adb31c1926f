#pragma once

// Only this folder uses what Linux has beyond POSIX. Each such call has a fallback in plain POSIX, which is
// compiled everywhere, so that the tests can run it on Linux too.

#include <cstdlib>

namespace aspen::platform {

/// False on other systems, and where ASPEN_PORTABLE is set in the environment.
inline bool uses_linux_calls() {
#ifdef __linux__
  static const bool is_allowed = std::getenv("ASPEN_PORTABLE") == nullptr;
  return is_allowed;
#else
  return false;
#endif
}

}  // namespace aspen::platform

#pragma once

#include <fmt/format.h>

#include <string>

namespace aspen {

/// A length to three figures, in millimetres or metres as suits it.
inline std::string format_length(double metres) {
  if (metres < 0.9995) return fmt::format("{:.3g} mm", metres * 1000);
  return metres < 100 ? fmt::format("{:.3g} m", metres) : fmt::format("{:.0f} m", metres);
}

}  // namespace aspen

#pragma once

#include <filesystem>
#include <optional>

#include "formats/read_options.h"
#include "plants/sway/wind_record.h"

namespace aspen {

/// Which part of an anemometer's record to take.
struct WindSpan {
  double start = 0;  ///< In seconds from its first row.
  double seconds = 10;
  bool may_be_shorter = false;
  std::optional<double> rate;  ///< Rows a second, in place of the file's own times.
};

/// Reads a TOA5 or CSV record of wind as evenly spaced samples, bridging short gaps. Throws Error.
WindRecord read_wind(const std::filesystem::path& path, const WindSpan& span, Notes& notes);

}  // namespace aspen

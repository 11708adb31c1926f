#pragma once

#include <vector>

#include "aspen/authoring/files.h"
#include "formats/io/text_file.h"

namespace aspen {

struct WindSample {
  double time = 0;  ///< In seconds from the earliest row.
  Vec3 velocity;
  std::size_t line = 0;
  std::size_t row = 0;  ///< Counting those that failed.
};

/// The sound samples of an anemometer's table by rising time, at least up to the end of `span` if it goes so
/// far. Throws Error.
std::vector<WindSample> read_wind_rows(TextFile& file, const WindSpan& span, Notes& notes);

}  // namespace aspen

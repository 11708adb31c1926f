#pragma once

#include <fmt/format.h>

#include <ctime>
#include <string>

namespace aspen {

/// As in `Sun, 06 Nov 1994 08:49:37 GMT`, in any locale.
inline std::string http_date(std::time_t time) {
  std::tm utc{};
  gmtime_r(&time, &utc);
  return fmt::format("{:.3}, {:02} {:.3} {} {:02}:{:02}:{:02} GMT", &"SunMonTueWedThuFriSat"[3 * utc.tm_wday],
                     utc.tm_mday, &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * utc.tm_mon], utc.tm_year + 1900,
                     utc.tm_hour, utc.tm_min, utc.tm_sec);
}

}  // namespace aspen

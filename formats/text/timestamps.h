#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/text/table.h"

namespace aspen {

/// Turns a column of times into seconds from some start, however a logger writes them.
class Timestamps {
 public:
  /// `sample` is the column's first cells.
  Timestamps(const Heading& heading, std::span<const std::string> sample);

  /// Of each row in turn. A date only tells that midnight has passed, so it may be in any order and language.
  /// Throws an Error at the file's latest line if `text` is no time.
  double seconds(std::string_view text, std::string_view date, TextFile& file);

  /// What was assumed that the column does not say, for a note. It may be empty.
  [[nodiscard]] const std::string& assumption() const { return assumption_; }

 private:
  void settle_numbers(const Heading& heading, std::span<const std::string> sample);
  double continued(double time, double period, std::string date);

  double unit_ = 1;                   ///< The seconds in a plain number.
  std::size_t clock_digits_ = 0;      ///< Of a number that is a time of day, as 1230 or 123000 is.
  bool starts_with_minutes_ = false;  ///< Two fields are minutes and seconds, and not hours and minutes.
  std::string assumption_;

  std::optional<double> before_;
  std::string date_;
  double passed_ = 0;  ///< The days or hours that have gone by, in seconds.
};

}  // namespace aspen

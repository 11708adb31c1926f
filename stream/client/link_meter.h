#pragma once

#include <cstddef>

namespace aspen {

/// Measures the rate at which replies arrive, over the last second or so in which any was awaited.
/// Times are in seconds, from any start.
class LinkMeter {
 public:
  void begin_request(double now);
  void receive(std::size_t bytes, double now);
  void end_request(double now);

  /// Zero until something has arrived.
  [[nodiscard]] double bytes_per_second() const { return seconds_ > 0 ? bytes_ / seconds_ : 0; }

 private:
  void pass_time(double now);

  double bytes_ = 0, seconds_ = 0, last_ = 0;
  unsigned open_requests_ = 0;
};

}  // namespace aspen

#include "aspen/fetch.h"

namespace aspen {

void LinkMeter::pass_time(double now) {
  constexpr double memory_seconds = 1;
  const double elapsed = open_requests_ > 0 && now > last_ ? now - last_ : 0;
  const double kept = memory_seconds / (memory_seconds + elapsed);
  bytes_ *= kept;
  seconds_ = seconds_ * kept + elapsed;
  last_ = now;
}

void LinkMeter::begin_request(double now) {
  pass_time(now);
  ++open_requests_;
}

void LinkMeter::receive(std::size_t bytes, double now) {
  pass_time(now);
  bytes_ += static_cast<double>(bytes);
}

void LinkMeter::end_request(double now) {
  pass_time(now);
  --open_requests_;
}

}  // namespace aspen

#include "stream/udp/congestion.h"

#include <utility>

namespace aspen::datagram {
namespace {

constexpr double full = largest_datagram;
/// The first is RFC 3390's. Ten would overflow a slow link's queue with the very chunks that matter most.
constexpr double first_window = 4 * full, least_window = 2 * full;
/// These bound a client's memory.
constexpr std::size_t most_flying = 256, most_remembered = 512;
/// Timers are no finer than this, so the pacer lets as much go at once.
constexpr double granularity = 0.002;
constexpr double least_slack = 0.01;
/// Timeouts double up to this, so that a client hears from a living server well before it gives up.
constexpr double longest_backoff = 2;
/// So many timeouts in a row mean that the link has all but gone.
constexpr unsigned persistent_timeouts = 3;
/// The loss rate is a running mean over about so many datagrams.
constexpr double loss_memory = 32;

}  // namespace

Congestion::Congestion(double round_trip)
    : round_trip_(round_trip),
      variation_(round_trip / 2),
      latest_round_trip_(round_trip),
      window_(first_window) {}

double Congestion::send_time() const {
  if (wants_probe()) return -never;
  return flying_ < most_flying && flying_bytes_ + full / 2 <= window_ ? paced_time_ : never;
}

void Congestion::sent(double now, std::size_t size, std::vector<ChunkId> chunks) {
  flights_.push_back({now, std::move(chunks), static_cast<std::uint16_t>(size)});
  ++flying_;
  flying_bytes_ += size;
  last_sent_ = now;
  if (probes_ > 0) --probes_;
  // A little faster than the window a round trip, so that the window and not the pacer sets the rate.
  const double pacing_gain = window_ < slow_start_end_ ? 2 : 1.25;
  paced_time_ = std::max(paced_time_, now - granularity) + size * round_trip_ / (pacing_gain * window_);
}

Congestion::Fates Congestion::acknowledge(double now, const Acknowledgement& received) {
  Fates fates;
  const bool fills_window = 2.0 * flying_bytes_ + full >= window_;
  for (std::uint32_t back = acknowledged_history + 1; back-- > 0;) {
    if (received.newest < std::uint64_t{first_number_} + back) continue;
    if (back > 0 && (received.history >> (back - 1) & 1) == 0) continue;
    const std::uint32_t number = received.newest - back;
    Flight& flight = flights_[number - first_number_];
    if (flight.state == Flight::State::arrived) continue;
    if (back == 0) measure(now - flight.time - received.delay);
    if (flight.state == Flight::State::lost) {
      // It was only late, so this link reorders.
      reordering_threshold_ = std::min(reordering_threshold_ + 1, acknowledged_history / 2);
      lateness_ = std::min(lateness_ + 1.0 / 8, 2.0);
    } else if (flight.time > recovery_start_ && fills_window) {
      window_ += window_ < slow_start_end_ ? flight.size : flight.size * full / window_;
      window_ = std::min(window_, most_flying * full);
    }
    fates.arrived.insert(fates.arrived.end(), flight.chunks.begin(), flight.chunks.end());
    land(flight, Flight::State::arrived);
    arrived_bytes_ += flight.size;
    newest_arrived_ = std::max(newest_arrived_, number);
    timeouts_ = 0;
  }
  find_losses(now, fates);
  return fates;
}

double Congestion::expiry_time() const {
  if (loss_time_ < never || flying_ == 0 || wants_probe()) return loss_time_;
  const double timeout = round_trip_ + std::max(4 * variation_, least_slack);
  return last_sent_ + std::max(timeout, std::min(std::ldexp(timeout, timeouts_), longest_backoff));
}

Congestion::Fates Congestion::expire(double now) {
  Fates fates;
  if (now < expiry_time()) return fates;
  if (loss_time_ < never) {
    find_losses(now, fates);
    return fates;
  }
  // Perhaps only acknowledgements were lost, so the window waits for what the probes find.
  probes_ = std::min<std::size_t>(flying_, 2);
  unsigned wanted = probes_;
  for (Flight& flight : flights_) {
    if (wanted == 0 || flight.state != Flight::State::flying || flight.is_resent) continue;
    resend(flight, fates);
    --wanted;
  }
  if (++timeouts_ >= persistent_timeouts) window_ = least_window;
  return fates;
}

void Congestion::forget(std::uint32_t member) {
  for (Flight& flight : flights_)
    std::erase_if(flight.chunks, [&](ChunkId id) { return id.member == member; });
}

Network Congestion::network() const { return {round_trip_, loss_, round_trip_ * full / window_}; }

void Congestion::measure(double round_trip) {
  latest_round_trip_ = std::max(round_trip, granularity / 20);
  if (!std::exchange(is_measured_, true)) {
    round_trip_ = latest_round_trip_;
    variation_ = round_trip_ / 2;
  }
  variation_ = std::lerp(variation_, std::abs(round_trip_ - latest_round_trip_), 1.0 / 4);
  round_trip_ = std::lerp(round_trip_, latest_round_trip_, 1.0 / 8);
}

void Congestion::land(Flight& flight, Flight::State state) {
  if (std::exchange(flight.state, state) != Flight::State::flying) return;
  --flying_;
  flying_bytes_ -= flight.size;
  loss_ = std::lerp(loss_, state == Flight::State::lost ? 1.0 : 0.0, 1 / loss_memory);
}

void Congestion::find_losses(double now, Fates& fates) {
  const double wait = std::max(lateness_ * std::max(round_trip_, latest_round_trip_), granularity);
  loss_time_ = never;
  for (std::uint32_t number = first_number_; number < newest_arrived_; ++number) {
    Flight& flight = flights_[number - first_number_];
    if (flight.state != Flight::State::flying) continue;
    if (newest_arrived_ - number < reordering_threshold_ && now < flight.time + wait) {
      loss_time_ = flight.time + wait;
      break;
    }
    land(flight, Flight::State::lost);
    resend(flight, fates);
    // The losses of one round trip are one sign of congestion.
    if (flight.time <= recovery_start_) continue;
    recovery_start_ = now;
    window_ = slow_start_end_ = std::max(window_ / 2, least_window);
  }
  // A lost one is remembered for as long as it could yet be acknowledged.
  while (!flights_.empty() && flights_.front().state != Flight::State::flying &&
         (flights_.front().state == Flight::State::arrived || flights_.size() > most_remembered ||
          first_number_ + acknowledged_history < newest_arrived_)) {
    flights_.pop_front();
    ++first_number_;
  }
}

void Congestion::resend(Flight& flight, Fates& fates) {
  if (!std::exchange(flight.is_resent, true))
    fates.to_resend.insert(fates.to_resend.end(), flight.chunks.begin(), flight.chunks.end());
}

}  // namespace aspen::datagram

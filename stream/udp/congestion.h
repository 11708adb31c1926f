#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "stream/udp/wire.h"

namespace aspen::datagram {

/// Names a chunk of a scene.
struct ChunkId {
  std::uint32_t member = 0, number = 0;
};

/// What a sender has measured of the way to its client.
struct Network {
  double round_trip = 0.1;
  double loss = 0;      ///< The share of datagrams.
  double interval = 0;  ///< Between two full datagrams.
};

/// Follows the datagrams in flight, finds those that are lost, and says when the next may go.
/// Loss detection, the NewReno window and pacing follow RFC 9002.
class Congestion {
 public:
  /// What became of chunks that were sent.
  struct Fates {
    std::vector<ChunkId> arrived, to_resend;
  };

  explicit Congestion(double round_trip);

  [[nodiscard]] std::uint32_t next_number() const { return first_number_ + flights_.size(); }
  /// When the next datagram may go: `never` while the window is full.
  [[nodiscard]] double send_time() const;
  /// A datagram must go now, even an empty one, to find out what became of the others.
  [[nodiscard]] bool wants_probe() const { return probes_ > 0; }
  void sent(double now, std::size_t size, std::vector<ChunkId> chunks);

  /// `received.newest` is below `next_number()`.
  Fates acknowledge(double now, const Acknowledgement& received);

  /// When `expire` has something to do.
  [[nodiscard]] double expiry_time() const;
  Fates expire(double now);

  /// Says no more about that asset's chunks in flight.
  void forget(std::uint32_t member);

  [[nodiscard]] Network network() const;
  [[nodiscard]] std::uint64_t arrived_bytes() const { return arrived_bytes_; }

 private:
  struct Flight {
    enum class State : std::uint8_t { flying, arrived, lost };

    double time = 0;
    std::vector<ChunkId> chunks;
    std::uint16_t size = 0;
    State state = State::flying;
    bool is_resent = false;
  };

  void measure(double round_trip);
  void land(Flight& flight, Flight::State state);
  void find_losses(double now, Fates& fates);
  static void resend(Flight& flight, Fates& fates);

  std::deque<Flight> flights_;
  std::uint32_t first_number_ = 1, newest_arrived_ = 0;
  std::size_t flying_ = 0, flying_bytes_ = 0;
  std::uint64_t arrived_bytes_ = 0;

  double round_trip_, variation_, latest_round_trip_;
  bool is_measured_ = false;
  double loss_ = 0;
  /// How far a datagram may fall behind before it counts as lost, in datagrams and in round trips.
  std::uint32_t reordering_threshold_ = 3;
  double lateness_ = 9.0 / 8;
  double loss_time_ = never;

  double window_, slow_start_end_ = never;  ///< In bytes.
  double recovery_start_ = -never, last_sent_ = 0, paced_time_ = -never;
  unsigned timeouts_ = 0, probes_ = 0;
};

}  // namespace aspen::datagram

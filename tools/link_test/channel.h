#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <random>
#include <vector>

#include "stream/udp/wire.h"

namespace aspen::links {

using datagram::never;

/// IPv4's and UDP's.
inline constexpr std::size_t header_bytes = 28;

/// What a link is like for a while.
struct Conditions {
  double rate = 256'000;    ///< In bits a second, counting the IP and UDP headers.
  double round_trip = 0.1;  ///< In seconds, with empty queues.
  double loss = 0;          ///< The share of datagrams, apart from those that find the queue full.
};

/// Conditions that change.
struct Trace {
  struct Interval {
    double start = 0;
    Conditions conditions;
  };

  /// By rising start, the first at 0.
  std::vector<Interval> intervals{Interval{}};
  /// It starts again after so many seconds. Until then the last interval holds.
  double period = never;
};

/// A link that is the same in both directions.
struct Link {
  Trace trace;
  /// Each datagram takes up to so many seconds longer, but keeps its place.
  double jitter = 0;
  /// The mean number of datagrams that are lost in a row. At 1, losses are independent.
  double burst = 1;
  /// The shares of datagrams that are held back behind later ones, and that arrive twice.
  double reordering = 0, duplication = 0;
  /// The bottleneck holds so many seconds of traffic, and at least four datagrams.
  double queue = 0.2;
};

inline Link steady(const Conditions& conditions) { return {{{{0, conditions}}}}; }

/// One direction of a link. A seed gives the nth datagram the same luck, whatever it holds.
class Channel {
 public:
  struct Packet {
    datagram::Address client;
    Bytes bytes;
  };

  Channel(Link link, std::uint64_t seed) : link_(std::move(link)), random_(seed) {}

  /// `now` never falls.
  void send(double now, Packet packet);

  [[nodiscard]] double arrival_time() const { return flying_.empty() ? never : flying_.begin()->first; }
  /// The next that has arrived by `now`.
  std::optional<Packet> receive(double now);

 private:
  struct Moment {
    Conditions conditions;
    double end = never;
  };
  struct Queued {
    double departure = 0, bits = 0;
  };

  [[nodiscard]] Moment moment_at(double time) const;
  [[nodiscard]] double departure(double start, double bits) const;
  bool draw_loss(double loss);
  /// From 0 to 1, and the same with any standard library.
  double draw() { return std::ldexp(random_() >> 11, -53); }

  Link link_;
  std::mt19937_64 random_;
  bool was_lost_ = false;
  std::deque<Queued> queue_;
  double queued_bits_ = 0, last_arrival_ = 0;
  std::multimap<double, Packet> flying_;
};

}  // namespace aspen::links

#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "stream/udp/wire.h"

namespace aspen::datagram {

/// Is handed each chunk as it arrives. The bytes last only for the call.
using ParcelHandler = std::function<void(const Parcel&)>;

/// The client's side of a session. It has no socket and no clock.
class Receiver {
 public:
  /// `session` must be hard to guess. It gives up after `patience` seconds of the server's silence.
  /// Throws Error for a name that no request can hold.
  Receiver(std::string name, std::uint64_t session, double patience = 10);

  /// Both ignore numbers that are not finite.
  void set_playhead(const Playhead& playhead);
  void set_viewpoint(const Viewpoint& viewpoint);
  /// Says that the caller has thrown an asset away. It is sent again from its start when it is next wanted.
  void drop(std::uint32_t member);

  /// Hands each chunk over once, until its asset is dropped. Safe on any input.
  void receive(double now, std::span<const std::byte> bytes, const ParcelHandler& take);

  /// The datagram that is due, if there is one. Ask again after any other call, and at `wake_time`.
  std::optional<Bytes> send(double now);
  [[nodiscard]] double wake_time() const;
  /// Lets the server forget this client at once.
  [[nodiscard]] Bytes goodbye() const { return write(session_, Goodbye{}); }

  /// The server has accepted the request.
  [[nodiscard]] bool is_open() const { return is_open_; }
  /// Everything that is wanted from the latest viewpoint is here.
  [[nodiscard]] bool is_caught_up() const { return rested_report_ >= needed_report_ && drops_.empty(); }
  /// Why the session is over, in words for a user. Empty while it lasts.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  void take_data(double now, const Data& data, const ParcelHandler& take);
  void confirm_drops(std::uint32_t heard);
  [[nodiscard]] double send_time() const;

  std::uint64_t session_;
  double patience_;
  Request request_;
  unsigned requests_ = 0;
  bool has_cookie_ = false, is_open_ = false;
  std::string failure_;
  std::optional<double> heard_time_;
  double sent_time_ = 0;

  Acknowledgement received_;
  double newest_time_ = 0;
  bool is_urgent_ = true, has_news_ = false;
  std::uint32_t reports_ = 0;
  std::int64_t rested_report_ = -1, needed_report_ = 0;

  /// A bit for each chunk that was handed over, by asset and by its number over 64.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint64_t> handed_;
  /// Those that the server is not known to have heard.
  std::deque<std::uint32_t> drops_;
  std::uint32_t confirmed_drops_ = 0;
  /// For each asset ever dropped, the drops that the server must have heard for its chunks to count.
  std::map<std::uint32_t, std::uint32_t> fresh_after_;
};

}  // namespace aspen::datagram

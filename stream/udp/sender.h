#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "stream/udp/congestion.h"
#include "stream/udp/packer.h"

namespace aspen::datagram {

/// The server's side of one session. It has no socket and no clock.
class Sender {
 public:
  struct Start {
    std::uint64_t session = 0;
    Wish wish;
    double time = 0;
    double round_trip = 0.1;  ///< A first guess.
  };

  Sender(std::shared_ptr<const Scene> scene, Scheduler scheduler, const Patience& patience,
         const Start& start);

  /// Takes any datagram of this session.
  void receive(double now, const Datagram& datagram);

  /// The datagram that is due, if there is one. Ask again after `receive`, and at `wake_time`.
  std::optional<Bytes> send(double now);
  [[nodiscard]] double wake_time() const;

  /// The client has left, or has been told why it was dropped.
  [[nodiscard]] bool has_ended() const { return has_ended_; }

 private:
  /// False if it makes no sense.
  bool take_report(double now, const Report& report);
  void follow_wish(double now);
  [[nodiscard]] double wish_time() const;
  [[nodiscard]] bool can_rest() const { return owes_answer_ && !view_changed_ && packer_.is_idle(); }
  [[nodiscard]] std::optional<Reason> complaint(double now);
  std::optional<Bytes> next_datagram(double now);

  std::uint64_t session_;
  Patience patience_;
  Packer packer_;
  Congestion congestion_;

  Wish wish_;
  bool view_changed_ = true, playhead_changed_ = true;
  double followed_time_ = -never;
  std::uint32_t newest_report_ = 0, drops_heard_ = 0;
  bool owes_answer_ = true, has_ended_ = false;

  double heard_time_, progress_time_;
  std::uint64_t progress_bytes_ = 0;  ///< What had arrived by `progress_time_`.
  unsigned nonsense_ = 0;
};

}  // namespace aspen::datagram

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "stream/udp/wire.h"

namespace aspen::datagram {

/// Seconds since this program first asked.
double clock_time();

/// A UDP socket that never blocks, except in `wait`. It keeps Boost.Asio in one file.
class Socket {
 public:
  enum class Role : std::uint8_t { listens, connects };

  struct Incoming {
    Address from;
    std::span<const std::byte> bytes;  ///< They last until the next call of `receive`.
  };

  /// To listen, port 0 takes any that is free. Throws Error.
  Socket(Role role, const std::string& host, std::uint16_t port);
  ~Socket();

  /// Its own.
  [[nodiscard]] std::uint16_t port() const;

  /// What cannot be sent at once is lost, as it might be further on.
  void send(std::span<const std::byte> bytes);
  void send_to(const Address& to, std::span<const std::byte> bytes);
  std::optional<Incoming> receive();

  /// Returns once there is something to receive, at that `clock_time`, or when interrupted.
  void wait(double until);
  /// Ends every `wait` from now on. It may be called from any thread.
  void interrupt();
  [[nodiscard]] bool is_interrupted() const;

  /// The other machine has said that nothing listens on the port.
  [[nodiscard]] bool is_refused() const;
  /// Connects to the next of the host's addresses, if it has another.
  bool try_next_address();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace aspen::datagram

#pragma once

#include <atomic>
#include <thread>

#include "stream/udp/socket.h"
#include "tools/link_test/channel.h"

namespace aspen::links {

/// Puts a seeded link between one real client and a real server on loopback, for as long as it exists.
class Relay {
 public:
  Relay(std::uint16_t server_port, const Link& link, std::uint64_t seed)
      : down_(link, 2 * seed), up_(link, 2 * seed + 1), server_{loopback, 0, server_port}, thread_([this] {
          run();
        }) {}
  ~Relay() {
    socket_.interrupt();
    thread_.join();
  }

  /// For the client to use.
  [[nodiscard]] std::uint16_t port() const { return port_; }
  /// Of datagrams, in both directions.
  [[nodiscard]] std::size_t taken_count() const { return taken_; }
  [[nodiscard]] std::size_t passed_count() const { return passed_; }

 private:
  static constexpr std::array<std::uint8_t, 16> loopback{0, 0, 0,   0,   0,   0, 0, 0,
                                                         0, 0, 255, 255, 127, 0, 0, 1};

  void run() {
    using datagram::clock_time;
    datagram::Address client;
    while (!socket_.is_interrupted()) {
      for (; const auto incoming = socket_.receive(); ++taken_) {
        const bool goes_down = incoming->from == server_;
        if (!goes_down) client = incoming->from;
        (goes_down ? down_ : up_)
            .send(clock_time(), {client, {incoming->bytes.begin(), incoming->bytes.end()}});
      }
      for (; const auto packet = down_.receive(clock_time()); ++passed_)
        socket_.send_to(packet->client, packet->bytes);
      for (; const auto packet = up_.receive(clock_time()); ++passed_)
        socket_.send_to(server_, packet->bytes);
      socket_.wait(std::min(down_.arrival_time(), up_.arrival_time()));
    }
  }

  Channel down_, up_;
  datagram::Address server_;
  datagram::Socket socket_{datagram::Socket::Role::listens, "127.0.0.1", 0};
  std::uint16_t port_ = socket_.port();
  std::atomic<std::size_t> taken_ = 0, passed_ = 0;
  std::thread thread_;
};

}  // namespace aspen::links
